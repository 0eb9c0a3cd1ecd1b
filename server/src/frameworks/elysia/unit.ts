import { Recorder } from '../../composition/recorder'
import type { Survey } from '../../composition/survey'
import { declaration, type Member, Unit } from '../../composition/units'
import type { PathPart } from '../../contract/path'
import { registryOf } from '../../contract/references'
import { Unknown } from '../../evaluate/values'
import { type Instance, Instances } from './instance'
import { type Layer, sizeOf, within } from './layer'
import { readRoute, type Surroundings } from './route'

/** What all the instances of an application have in common. */
interface Root {
  instances: Instances
  surroundings: Surroundings
  /** An unknown part, when the application's own mount point was not found. */
  prefix: PathPart[]
}

/** Prefixes and guards around one route. */
const MAX_LAYER_SIZE = 1000

export function instanceUnit(recorder: Recorder, outer: Layer | undefined, first: Root): Unit {
  return new Unit(recorder, (current, survey) => {
    const root = survey === first.instances.survey ? first : withSuccessor(first, recorder, current, survey)
    const { instances, surroundings, prefix } = root
    return (instances.get(current) as Instance).members.map(({ subject, layer: own }): Member => {
      const layer = within(outer, own)
      if (!(subject instanceof Recorder))
        return declaration(readRoute, subject, () => ({
          layer: { ...layer, parts: [...prefix, ...layer.parts] },
          surroundings,
        }))
      return sizeOf(layer) > MAX_LAYER_SIZE
        ? Unknown.about(subject.creation.node, 'nests too deeply')
        : instanceUnit(subject, layer, root)
    })
  })
}

/** Models and macros hold for the whole application, so a successor's take the place of the earlier instance's. */
function withSuccessor(root: Root, earlier: Recorder, successor: Recorder, survey: Survey): Root {
  const instances = new Instances(survey, root.instances.program)
  const [before, now] = [root.instances.get(earlier), instances.get(successor)] as [Instance, Instance]
  const { registry, macros } = root.surroundings
  const own = registryOf(updated(registry.entries, before.models, now.models), now.gap)
  const surroundings = {
    ...root.surroundings,
    registry: { ...own, gap: registry.gap ?? own.gap },
    macros: updated(macros, before.macros, now.macros),
  }
  return { ...root, instances, surroundings }
}

/** A name that another plugin had won stays that one's. */
function updated<T>(ofRoot: ReadonlyMap<string, T>, before: Map<string, T>, now: Map<string, T>): Map<string, T> {
  const ofOthers = [...ofRoot].filter(([name, value]) => before.get(name) !== value)
  return new Map([...now, ...ofOthers])
}
