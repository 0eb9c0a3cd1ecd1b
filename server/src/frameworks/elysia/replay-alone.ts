import { ts } from 'ts-morph'
import type { Module } from '../../evaluate/module'
import { sourcesOf } from '../../evaluate/sources'
import type { Workspace } from '../../workspace/workspace'
import { Creation, type Recorder } from '../common/recorder'
import { invocationsIn } from '../common/survey'
import { type Entry, type Instance, Instances, type Lift } from './instance'
import { ELYSIA } from './library'

/** A file's instance as the root would have it. */
type Replayed = Pick<Instance, 'entries' | 'models' | 'macros' | 'gap'>

const isOf = ({ creation }: Recorder, file: string): boolean => creation.scope.module.file === file

/** Replays one file's instances. Those of other files give their guards and models, and no routes. */
class InstancesOfFile extends Instances {
  constructor(
    private readonly file: string,
    private readonly earlier: Instances,
  ) {
    super((recorder) => invocationsIn(recorder.creation.run).filter(({ target }) => target === recorder))
  }

  override get(recorder: Recorder): Instance | undefined {
    return (isOf(recorder, this.file) ? undefined : this.earlier.existing(recorder)) ?? super.get(recorder)
  }

  override entriesOf({ recorder, entries }: Instance): Entry[] {
    return isOf(recorder, this.file) ? entries : []
  }
}

/** The outermost instances of the file under `instance`, each with the way of its entries up to there. */
function mountsOf(file: string, instance: Instance, lift: Lift, found: [Instance, Lift][]): [Instance, Lift][] {
  if (isOf(instance.recorder, file)) found.push([instance, lift])
  else
    for (const member of instance.members)
      if (member.inner.entries.length > 0) mountsOf(file, member.inner, (entry) => lift(member.lift(entry)), found)
  return found
}

function namesOf(recorders: Recorder[]): string {
  return recorders
    .map(({ creation }) => ts.findAncestor(creation.node, ts.isVariableDeclaration)?.name.getText())
    .join()
}

/** The root's definitions with an instance's new ones. A name that another plugin had won stays that one's. */
function updated<T>(ofRoot: Map<string, T>, before: Map<string, T>, now: Map<string, T>): Map<string, T> {
  return new Map([
    ...ofRoot,
    ...[...now].filter(([name]) => !ofRoot.has(name) || ofRoot.get(name) === before.get(name)),
  ])
}

/**
 * The instances of a later evaluation of a file, and their entries as the `earlier` ones reached the `root`.
 * The file's instances are told apart by their order and names, so there are none when those have changed.
 */
export function replayAlone(module: Module, root: Instance, earlier: Instances, created: Recorder[]): Replayed[] {
  const { file, run } = module
  const now = run.facts.flatMap((fact) =>
    fact instanceof Creation && fact.recorder.kind === ELYSIA ? [fact.recorder] : [],
  )
  const own = now.filter((recorder) => isOf(recorder, file))
  const before = own.length > 0 ? created.filter((recorder) => isOf(recorder, file)) : []
  if (own.length === 0 || own.length !== before.length || namesOf(own) !== namesOf(before)) return []
  const instances = new InstancesOfFile(file, earlier)
  return mountsOf(file, root, (entry) => entry, []).flatMap(([old, lift]) => {
    const successor = own[before.indexOf(old.recorder)]
    const instance = successor && instances.get(successor)
    if (!instance) return []
    return {
      entries: instance.entries.map(lift),
      models: updated(root.models, old.models, instance.models),
      macros: updated(root.macros, old.macros, instance.macros),
      gap: instance.gap,
    }
  })
}

/** False when a guard, model or macro is from an older text, where its findings would have the wrong place. */
export function isOfCurrentTexts({ entries, models, macros }: Replayed, workspace: Workspace): boolean {
  const guards = entries.flatMap(({ overriding, yielding, standalone }) => [...overriding, ...yielding, ...standalone])
  const schemas = [...models.values()].map(({ schema, node }) => ({ value: schema, node }))
  const sources = [...new Set(guards), ...macros.values(), ...schemas].flatMap(({ value, node }) => [
    node.getSourceFile(),
    ...sourcesOf(value),
  ])
  return [...new Set(sources)].every((source) => workspace.isCurrent(source))
}
