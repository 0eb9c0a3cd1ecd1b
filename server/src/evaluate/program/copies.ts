import type { Run } from '../run'
import { Variable } from '../scope'
import { restore, snapshot } from '../uncertainty/snapshot'
import { GAP, isArray, isPlainObject, type PlainObject, type Value } from '../values'
import { provenanceOf, stamp } from '../values/provenance'
import type { Moment, SharedState } from './shared-state'

interface Copy {
  content: object
  /** One more than that of the copy it was made from, so the latest of several has the highest. */
  generation: number
}

export function ownerOf(object: object): Run | undefined {
  return (object instanceof Variable ? object : provenanceOf(object))?.epoch.run
}

export const originalOf = (object: object): object => provenanceOf(object)?.original ?? object

/** One run's versions of the objects that others made. Those are cached and shared, so a change goes to a copy. */
export class Copies {
  /** The runs whose objects were read. */
  readonly readFrom = new Set<Run>()
  readonly wroteTo = new Set<Run>()
  private readonly own = new Map<object, Copy>()
  /** The files that the run has loaded by a call. */
  private readonly loaded: string[] = []
  private readonly writers = new Map<Run, Run[]>()

  /** `earlier` are functions that ran before this one, apart from the modules. */
  constructor(
    private readonly run: Run,
    private readonly shared: SharedState,
    readonly earlier: readonly Run[],
  ) {}

  /** The object as it is by now. */
  view(object: object): object {
    const owner = ownerOf(object)
    if (!owner || (owner === this.run && this.loaded.length === 0)) return object
    const original = originalOf(object)
    this.readFrom.add(owner)
    return (this.own.get(original) ?? this.inherited(original, owner))?.content ?? original
  }

  /** The object to write to: this run's private copy if another run owns it, made on the first write. */
  target(object: object): object {
    const owner = ownerOf(object)
    const current = this.view(object)
    const original = originalOf(object)
    if (!owner || (owner === this.run && current === original) || this.own.has(original)) return current
    const content = snapshot(current)
    const provenance = provenanceOf(current)
    if (provenance) stamp(content, { ...provenance, keys: undefined, sources: [current], original })
    this.own.set(original, { content, generation: (this.inherited(original, owner)?.generation ?? 0) + 1 })
    this.wroteTo.add(owner)
    if (this.run.isTopLevel && owner.isTopLevel) this.shared.noteWrite(owner.file, this.run.file)
    return content
  }

  /** From here on, the run sees what the file and its imports have changed. */
  afterLoading(file: string): void {
    if (this.loaded.includes(file)) return
    this.loaded.push(file)
    this.shared.noteLoad(this.run, file)
    this.writers.clear()
    for (const [original, copy] of this.own) {
      const latest = this.inherited(original, ownerOf(original) as Run)
      if (!latest || latest.generation <= copy.generation) continue
      restore(copy.content, latest.content)
      copy.generation = latest.generation + 1
    }
  }

  /** Whether the other run changed an object of an owner that this one read from. */
  isAffectedBy({ copies }: Run): boolean {
    for (const owner of copies.wroteTo) if (this.readFrom.has(owner)) return true
    return false
  }

  /** The value with the changes at any depth. Where there are none, it is the value itself. */
  deepView(value: Value): Value {
    if (this.own.size === 0 && this.earlier.length === 0 && this.shared.isEmpty) return value
    const results = new Map<Value, Value>()
    const visit = (part: Value): Value => {
      if (!isPlainObject(part) && !isArray(part)) return part
      if (results.has(part)) return results.get(part)
      const current = this.view(part) as PlainObject
      let result = current
      results.set(part, current)
      for (const key of Object.keys(current)) {
        const member = key === GAP ? current[key] : visit(current[key])
        if (Object.is(member, current[key])) continue
        if (result === current) result = this.detached(current)
        result[key] = member
      }
      results.set(part, result)
      return result
    }
    return visit(value)
  }

  private detached(object: PlainObject): PlainObject {
    const provenance = provenanceOf(object)
    const copy = snapshot(object)
    const changed = { epoch: this.run.epoch, keys: undefined, sources: [object], original: undefined }
    return provenance ? stamp(copy, { ...provenance, ...changed }) : copy
  }

  private inherited(original: object, owner: Run): Copy | undefined {
    if (this.shared.isEmpty && this.earlier.length === 0) return undefined
    let latest: Copy | undefined
    for (const { copies } of this.writersTo(owner)) {
      const copy = copies === this ? undefined : copies.own.get(original)
      if (copy && copy.generation >= (latest?.generation ?? 0)) latest = copy
    }
    return latest
  }

  private writersTo(owner: Run): Run[] {
    let writers = this.writers.get(owner)
    if (writers) return writers
    const at = (file: string, moment: Moment): Run[] =>
      owner.isTopLevel ? this.shared.writersTo(owner.file, file, moment) : []
    const { file, isTopLevel } = this.run
    const before = owner === this.run ? [] : at(file, isTopLevel ? 'start' : 'finish')
    writers = [...new Set([...before, ...this.loaded.flatMap((loaded) => at(loaded, 'end')), ...this.earlier])]
    this.writers.set(owner, writers)
    return writers
  }
}
