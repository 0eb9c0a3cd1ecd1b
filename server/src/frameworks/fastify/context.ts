import type { PathPart } from '../../contract/path'
import { type Registration, registryOf } from '../../contract/references'
import type { Unknown, Value } from '../../evaluate/values'
import { withInputHook, withValidatorCompiler } from './profile'
import type { Surroundings } from './route'

/** What the options of the root and of its swagger plugin say. */
export type RootSettings = Omit<Surroundings, 'registry'>

/** What plugins can set in their context. */
interface SetUp {
  schemas: Registration[]
  /** Code that was not evaluated may have added schemas. */
  gap?: Unknown
  validatorCompiler?: Value
  hasOwnSerializer?: boolean
  hasInputHook?: boolean
}

/** An encapsulation context, as Fastify makes one for each plugin. */
export class PluginContext {
  setUp: SetUp = { schemas: [] }
  private surroundings: Surroundings | undefined

  /** `routeHooks` are the `onRoute` hooks that are in place, those of the contexts around it too. */
  constructor(
    readonly parent: PluginContext | undefined,
    readonly prefix: PathPart[],
    public routeHooks: Value[] = [],
  ) {}

  /** Those around it, outermost first, then itself. */
  get ancestry(): PluginContext[] {
    return [...(this.parent?.ancestry ?? []), this]
  }

  child(prefix: PathPart[]): PluginContext {
    return new PluginContext(this, [...this.prefix, ...prefix], this.routeHooks)
  }

  change(changes: Partial<SetUp>): void {
    Object.assign(this.setUp, changes)
    this.surroundings = undefined
  }

  /** To be asked when all plugins have loaded, as a route also gets what its context is given after it. */
  surroundingsIn(root: () => RootSettings): Surroundings {
    const { schemas, ...others } = this.setUp
    if (this.parent && schemas.length + Object.keys(others).length === 0) return this.parent.surroundingsIn(root)
    return (this.surroundings ??= surroundingsOf(
      this.ancestry.map(({ setUp }) => setUp),
      root(),
    ))
  }

  /** Its registrations of an id that it could see already. */
  repeatedRegistrations(): [first: Registration, second: Registration][] {
    const isCertain = ({ isConditional }: Registration): boolean => !isConditional
    const visible = this.ancestry.flatMap(({ setUp }) => setUp.schemas).filter(isCertain)
    const firsts = new Map(visible.toReversed().map((registration) => [registration.id, registration]))
    return this.setUp.schemas.filter(isCertain).flatMap((second): [Registration, Registration][] => {
      const first = firsts.get(second.id) ?? second
      return first === second ? [] : [[first, second]]
    })
  }
}

function surroundingsOf(setUps: SetUp[], root: RootSettings): Surroundings {
  const compiler = setUps.findLast(({ validatorCompiler }) => validatorCompiler !== undefined)?.validatorCompiler
  let { profile } = root
  if (compiler !== undefined) profile = withValidatorCompiler(profile, compiler)
  if (setUps.some(({ hasInputHook }) => hasInputHook)) profile = withInputHook(profile)
  if (setUps.some(({ hasOwnSerializer }) => hasOwnSerializer)) profile = { ...profile, responses: 'unknown' }
  const registrations = setUps.flatMap(({ schemas }) => schemas)
  const entries = new Map(registrations.map((registration) => [registration.id, registration]))
  return { ...root, profile, registry: registryOf(entries, setUps.find(({ gap }) => gap)?.gap) }
}
