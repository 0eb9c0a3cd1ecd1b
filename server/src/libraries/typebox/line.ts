import type { ts } from 'ts-morph'
import type { Site } from '../../evaluate/language/members'
import { LimitExceeded } from '../../evaluate/limits'
import { type Call, GAP, gapOf, isArray, isPlainObject, Native, Unknown, type Value } from '../../evaluate/values'
import { isTooLarge, TOO_LARGE } from '../../evaluate/values/size'
import { TimeLimitExceeded, withTimeLimit } from '../../workspace/time-limit'
import { prepare, Undecidable } from './arguments'
import { gapProperty, type LineName, withMembers } from './markers'
import { traceOrigins } from './origins'
import { DERIVING, EXPLOSIVE, type Signatures } from './signatures'

export type RealBuilder = (...args: Value[]) => Value

/** Calls a builder by name. */
export type Build = (name: string, ...args: Value[]) => Value

/** A fact: user code called a TypeBox builder. */
export class BuilderCall {
  constructor(
    readonly line: Line,
    readonly builder: string,
    readonly args: Value[],
    readonly result: Value,
    readonly node: ts.Node,
    /** Whether it ran inside a user's function, where the arguments may differ from call to call. */
    readonly isInFunction: boolean,
  ) {}
}

/** One version of TypeBox, whose real builders are called with interpreter values. */
export class Line {
  constructor(
    readonly name: LineName,
    private readonly real: Readonly<Record<string, RealBuilder>>,
    readonly signatures: Signatures,
  ) {}

  /** Every builder with a signature, as user code calls it. */
  natives(): Record<string, Native> {
    const native = (name: string): Native =>
      new Native((call) => {
        const unknown = gapOf(call.args)
        const result = unknown?.at(call.node) ?? this.build(name, call.args, call)
        call.run.facts.push(new BuilderCall(this, name, call.args, result, call.node, call.scope.frame !== undefined))
        return result
      })
    return Object.fromEntries(Object.keys(this.signatures).map((name) => [name, native(name)]))
  }

  /** A builder of another library, written in terms of this line's. */
  helper(compose: (build: Build, args: Value[], call: Call) => Value): Native {
    return new Native((call) => {
      const args = call.args.map((argument) => call.run.view(argument))
      return compose((name, ...inner) => this.build(name, inner, call), args, call)
    })
  }

  build(name: string, given: Value[], site: Site): Value {
    const signature = this.signatures[name] ?? ''
    const openObject = (gap: Unknown): Value => this.build('Object', [gap], site)
    let args: Value[]
    try {
      args = given.map((argument, index) => prepare(signature[index], argument, site, openObject))
    } catch (error) {
      if (error instanceof Undecidable) return error.unknown.at(site.node)
      throw error
    }
    if (name === 'Tuple' && gapOf(given[0])) return gapOf(given[0])?.at(site.node)

    const options = args[signature.indexOf('o')]
    const maySpin = EXPLOSIVE.has(name) || (LISTS_TEMPLATES.has(name) && args.some(isTemplate))
    if (!DERIVING.has(name) && name !== 'Interface')
      return this.finish(name, given, [options], site, maySpin, () => this.real[name]?.(...args))

    const schemas = DERIVING.has(name) ? (isArray(args[0]) ? args[0] : [args[0]]).flatMap(withMembers) : []
    const gap = schemas.map((schema) => (isPlainObject(schema) ? gapOf(schema.properties) : undefined)).find(Boolean)
    const realArgs = gap && name === 'Pick' && isArray(args[1]) ? args.with(1, keysKeepingGap(args[1], schemas)) : args
    const sources = [options, ...schemas]
    if (name === 'Interface') sources.push(site.run.adopt({ properties: args[1] }, site.node))
    return this.finish(name, given, sources, site, maySpin, () => {
      const result = this.real[name]?.(...realArgs)
      if (gap) restoreGap(result, gap)
      return result
    })
  }

  /** Runs real TypeBox code, and ties its result to the call. */
  finish(name: string, args: Value[], sources: Value[], site: Site, maySpin: boolean, compute: () => Value): Value {
    try {
      const result = maySpin ? withTimeLimit(compute) : compute()
      if (isTooLarge(result)) return Unknown.about(site.node, TOO_LARGE)
      traceOrigins(result, sources, { name, args }, site)
      site.run.step(8)
      return result
    } catch (error) {
      if (error instanceof LimitExceeded) throw error
      site.run.possibleThrows++
      const cause = error instanceof TimeLimitExceeded ? 'is not evaluated because' : 'throws:'
      return Unknown.about(site.node, `${cause} ${(error as Error).message}`)
    }
  }
}

/** These builders list every string that a template literal allows. */
const LISTS_TEMPLATES = new Set(['Record', 'Index', 'Pick', 'Omit', 'KeyOf'])

function isTemplate(schema: Value): boolean {
  return isPlainObject(schema) && typeof schema.pattern === 'string'
}

/** A picked key that is not among the known properties may be among the unknown ones. */
function keysKeepingGap(keys: Value[], schemas: Value[]): Value[] {
  const has = (key: Value): boolean =>
    schemas.some(
      (schema) => isPlainObject(schema) && isPlainObject(schema.properties) && String(key) in schema.properties,
    )
  return keys.every(has) ? keys : [...keys, GAP]
}

/** Undoes what a builder did to the property that stands for unknown ones, such as making it required. */
function restoreGap(result: Value, gap: Unknown): void {
  for (const schema of withMembers(result)) {
    if (!isPlainObject(schema) || !isPlainObject(schema.properties) || !(GAP in schema.properties)) continue
    if (!gapOf(schema.properties)) schema.properties[GAP] = gapProperty(gap)
    if (isArray(schema.required) && schema.required.includes(GAP))
      schema.required = schema.required.filter((key) => key !== GAP)
  }
}
