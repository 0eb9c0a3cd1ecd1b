import type { ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'

/** What a definition is made from: a declared type, or an unnamed one that contains itself. */
export type Subject = ts.Symbol | ts.Type

/** Who uses whom, once for each use. */
export type Uses = ReadonlyMap<Subject, Subject[]>

/**
 * Decisions that depend on the whole graph of types. A pass of generation finds them out, and is repeated until they
 * no longer change. They only ever grow.
 */
export class Plan {
  /** Generics that cannot be a factory. Each of their instances is written out. */
  readonly expanded = new Set<Subject>()
  /** Unnamed types that need a definition, because they contain themselves. */
  readonly named = new Set<Subject>()
  /** Definitions that embed a recursive one, and so must not be copied or taken apart. */
  readonly recursive = new Set<Subject>()
  private readonly groups = new Map<Subject, Set<Subject>>()
  private merges = 0

  get revision(): number {
    return this.expanded.size + this.named.size + this.recursive.size + this.merges
  }

  /** The definitions that refer to each other by name, if this is one of them. */
  groupOf(subject: Subject): ReadonlySet<Subject> | undefined {
    return this.groups.get(subject)
  }

  learn(uses: Uses, isFactory: (subject: Subject) => boolean): void {
    const reach = reachability(uses)
    const reaches = (from: Subject, to: Subject): boolean => reach.get(from)?.has(to) ?? false
    const subjects = [...uses.keys()]
    for (const subject of subjects.filter((candidate) => reaches(candidate, candidate))) {
      const cycle = [...(reach.get(subject) ?? [])].filter((other) => reaches(other, subject))
      const factories = cycle.length > 1 ? cycle.filter(isFactory) : []
      for (const factory of factories) this.expanded.add(factory)
      if (factories.length === 0) this.merge(cycle)
    }
    for (const subject of subjects) {
      if ([subject, ...(reach.get(subject) ?? [])].some((other) => this.groups.has(other))) this.recursive.add(subject)
    }
    // A validator refuses a schema in which one `$id` occurs twice, so whatever embeds a group twice joins it.
    for (const subject of subjects) {
      for (const [group, count] of this.embeddings(subject, uses, new Map())) {
        if (count < 2) continue
        const between = [subject, ...(reach.get(subject) ?? [])].filter((other) =>
          [...group].some((member) => member === other || reaches(other, member)),
        )
        if (!between.some(isFactory)) this.merge(between)
      }
    }
  }

  private merge(subjects: Subject[]): void {
    const merged = new Set(subjects.flatMap((subject) => [...(this.groups.get(subject) ?? [subject])]))
    if (subjects.every((subject) => this.groups.get(subject)?.size === merged.size)) return
    for (const subject of merged) this.groups.set(subject, merged)
    this.merges++
  }

  /** How often each other group is written out inside the subject. */
  private embeddings(
    subject: Subject,
    uses: Uses,
    known: Map<object, Map<Set<Subject>, number>>,
  ): Map<Set<Subject>, number> {
    const own = this.groups.get(subject)
    return getOrCreate(known, own ?? subject, () => {
      const counts = new Map<Set<Subject>, number>()
      known.set(own ?? subject, counts)
      for (const used of [...(own ?? [subject])].flatMap((member) => uses.get(member) ?? [])) {
        if (own?.has(used) || !this.recursive.has(used)) continue
        const group = this.groups.get(used)
        for (const [inner, count] of [...(group ? [[group, 1] as const] : []), ...this.embeddings(used, uses, known)])
          counts.set(inner, (counts.get(inner) ?? 0) + count)
      }
      return counts
    })
  }
}

function reachability(uses: Uses): Map<Subject, Set<Subject>> {
  const entries = [...uses].map(([subject, direct]): [Subject, Set<Subject>] => {
    const reached = new Set(direct)
    for (const next of reached) for (const further of uses.get(next) ?? []) reached.add(further)
    return [subject, reached]
  })
  return new Map(entries)
}
