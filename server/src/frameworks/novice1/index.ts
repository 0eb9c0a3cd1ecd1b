import { type Framework, PartialLibrary } from '../../composition/framework'
import { Recorder } from '../../composition/recorder'
import { argumentOf, type Written } from '../../composition/written'
import { AJV_FORMATS, ALL_SLOTS, type Profile, TEXT_SLOTS } from '../../contract/profile'
import type { Input, Oddity, Slot } from '../../contract/route'
import { isBarePropertyMap } from '../../contract/schema'
import { type Call, isPlainObject, Native, type Value } from '../../evaluate/values'
import { isBuiltSchema } from '../../libraries/typebox/common-exports'
import { typeBoxLineOf } from '../../libraries/typebox/markers'
import { declared, strayKeys } from '../common/routes'
import { type Contract, ContractMiddleware, REQUEST_SLOTS, type RouteCall } from '../express/library'
import { NOVICE_PROFILE, NOVICE_ROUTER } from './router'

const SLOTS: Record<string, Slot> = { ...REQUEST_SLOTS, files: 'files' }

/** `validatorTypebox(…)` or `validatorJson(…)`, which finds each route's schemas in its `parameters`. */
class Validator extends ContractMiddleware {
  constructor(
    private readonly kind: 'Typebox' | 'Json',
    private readonly creation: Call,
  ) {
    super()
  }

  contractOf({ target }: RouteCall): Contract {
    const parameters = target.at('parameters')
    const property = argumentOf(this.creation, 2)
    if (property.unknown) return { gap: property.unknown, profile: NOVICE_PROFILE }
    const holder = property.text === undefined ? parameters : parameters.atOrUnknown(property.text)
    const isWrapper = holder.at('type').text === 'object'
    const slots = isWrapper ? holder.at('properties') : holder
    const oddities = [...strayKeys(slots, Object.keys(SLOTS)), ...misplaced(parameters, property.text)]
    // The router copies `parameters` deeply, which loses the hidden markers by which the validator knows a 1.x wrapper.
    const isLost = isWrapper && this.kind === 'Typebox' && typeBoxLineOf(holder.value) === '1'
    if (isLost) oddities.push({ kind: 'wrapped-slots', node: holder.node })
    const inputs = Object.entries(SLOTS).flatMap(([key, slot]): Input[] =>
      slots.at(key).value ? [{ slot, isDocumentationOnly: isLost, ...this.readSlot(slots.at(key), oddities) }] : [],
    )
    return {
      inputs,
      oddities,
      gap: holder.gap,
      profile: this.profile(parameters.at(`validator${this.kind}Options`).or(argumentOf(this.creation, 0))),
    }
  }

  private readSlot(written: Written, oddities: Oddity[]): Omit<Input, 'slot'> {
    if (!isBarePropertyMap(written.value)) return declared(written)
    const asObject = declared(
      written.with(written.run.adopt({ type: 'object', properties: written.value }, written.node)),
    )
    if (this.kind === 'Json') return asObject
    oddities.push({ kind: 'bare-map', node: written.node, schema: written.value, throws: false })
    return { ...asObject, isDocumentationOnly: true }
  }

  private profile(options: Written): Profile {
    const isOn = (key: string): boolean => Boolean(options.atOrUnknown(key).value)
    if (this.kind === 'Typebox') {
      return {
        ...NOVICE_PROFILE,
        validator: 'typebox',
        coerces: isOn('parse') ? TEXT_SLOTS : [],
        fillsDefaults: isOn('parse') ? ALL_SLOTS : [],
        decodesCodecs: isOn('parse'),
      }
    }
    return {
      ...NOVICE_PROFILE,
      validator: 'ajv',
      formats: AJV_FORMATS,
      coerces: isOn('coerceTypes') ? ALL_SLOTS : [],
      fillsDefaults: isOn('useDefaults') ? ALL_SLOTS : [],
    }
  }
}

/** Schemas in `parameters` where the validator does not look. */
function misplaced(parameters: Written, property: string | undefined): Oddity[] {
  const holdsSchema = ({ value }: Written): boolean =>
    isBuiltSchema(value) || isBarePropertyMap(value) || (isPlainObject(value) && value.type === 'object')
  const slotsIn = (holder: Written): [string, Written][] =>
    holder.entries.filter(([key, member]) => key in SLOTS && holdsSchema(member))
  const strays = property === undefined ? slotsIn(parameters.at('schema')) : slotsIn(parameters)
  const expectedIn = property === undefined ? 'parameters' : `parameters.${property}`
  return strays.map(([key, { keyNode, node }]) => ({ kind: 'misplaced', node: keyNode ?? node, key, expectedIn }))
}

function validatorPackage(kind: 'Typebox' | 'Json'): () => PartialLibrary {
  const create = new Native((call) => new Validator(kind, call))
  return () =>
    new PartialLibrary(`@novice1/validator-${kind.toLowerCase()}`, { [`validator${kind}`]: create, default: create })
}

const createRouter = (call: Call): Value => Recorder.create(NOVICE_ROUTER, call)
const ROUTING = new Native(createRouter, { default: new Native(createRouter) })

/** Its routers are Express routers, which the Express reader lists. */
export const novice1: Framework = {
  title: 'novice1',
  libraries: {
    '@novice1/routing': () => ROUTING,
    '@novice1/validator-typebox': validatorPackage('Typebox'),
    '@novice1/validator-json': validatorPackage('Json'),
  },
  factories: { '@novice1/routing': ['default', '*', '='] },
  applications: () => [],
}
