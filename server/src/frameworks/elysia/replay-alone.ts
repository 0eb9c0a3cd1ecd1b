import type { Module } from '../../evaluate/module'
import { sourcesOf } from '../../evaluate/sources'
import type { Workspace } from '../../workspace/workspace'
import { Creation, type Recorder } from '../common/recorder'
import { invocationsIn } from '../common/survey'
import { type Entry, type Instance, Instances, type Lift } from './instance'
import { ELYSIA } from './library'
import type { Surroundings } from './route'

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

/**
 * The instances of a later evaluation of a file, and their entries as the `earlier` ones reached the `root`.
 * The file's instances are told apart by their order, so there are none when it has gained or lost one.
 */
export function replayAlone(
  module: Module,
  root: Instance,
  earlier: Instances,
  created: Recorder[],
): { instance: Instance; entries: Entry[] }[] {
  const { file, run } = module
  const now = run.facts.flatMap((fact) =>
    fact instanceof Creation && fact.recorder.kind === ELYSIA ? [fact.recorder] : [],
  )
  const own = now.filter((recorder) => isOf(recorder, file))
  const before = own.length > 0 ? created.filter((recorder) => isOf(recorder, file)) : []
  if (own.length === 0 || own.length !== before.length) return []
  const instances = new InstancesOfFile(file, earlier)
  return mountsOf(file, root, (entry) => entry, []).flatMap(([{ recorder }, lift]) => {
    const successor = own[before.indexOf(recorder)]
    const instance = successor && instances.get(successor)
    return instance ? [{ instance, entries: instance.entries.map(lift) }] : []
  })
}

/** False when a guard, model or macro is from an older text, where its findings would have the wrong place. */
export function isUpToDate(entries: Entry[], { registry, macros }: Surroundings, workspace: Workspace): boolean {
  const guards = entries.flatMap(({ overriding, yielding, standalone }) => [...overriding, ...yielding, ...standalone])
  const models = [...registry.entries.values()].map(({ schema, node }) => ({ value: schema, node }))
  const sources = [...new Set(guards), ...macros.values(), ...models].flatMap(({ value, node }) => [
    node.getSourceFile(),
    ...sourcesOf(value),
  ])
  return [...new Set(sources)].every((source) => workspace.isCurrent(source))
}
