import * as real from '@sinclair/typebox'
import { getOrCreate } from '../../../../shared/collections'
import { deepCopy } from '../../evaluate/builtins/object'
import { callBack } from '../../evaluate/language/calls'
import { type Call, HostRecord, isPlainObject, type Members, Native, Unknown, type Value } from '../../evaluate/values'
import type { Version } from '../../workspace/packages'
import { prepare, Undecidable } from './arguments'
import { codecBuilder, guardsOf } from './common-exports'
import { Line, type RealBuilder } from './line'
import { olderBuilders, olderSignatures } from './older-versions'
import { CLASSIC_SIGNATURES } from './signatures'

const LATEST_MINOR = 34
const REAL = { ...real.Type, CloneType: real.CloneType } as unknown as Record<string, RealBuilder>

export interface ClassicTypeBox {
  line: Line
  /** The members of `Type`. */
  builders: Members
  exports: HostRecord
}

const byMinor = new Map<number, ClassicTypeBox>()

/** `@sinclair/typebox`. Without a version, the newest. */
export function classicTypeBox(version?: Version): ClassicTypeBox {
  const minor = version?.[0] === 0 ? Math.min(version[1], LATEST_MINOR) : LATEST_MINOR
  return getOrCreate(byMinor, minor, () => {
    const line = new Line(
      '0.34',
      { ...REAL, ...olderBuilders(minor) },
      { ...CLASSIC_SIGNATURES, ...olderSignatures(minor) },
    )
    const builders = {
      ...line.natives(),
      Transform: codecBuilder(line),
      Recursive: new Native((call) => recursive(line, call)),
      Mapped: new Native((call) => mapped(line, call)),
      Module: new Native((call) => module(line, call)),
      ...(minor < LATEST_MINOR && { Strict: new Native((call) => deepCopy(call.args[0], call, Object.keys)) }),
    }
    const { Kind, Hint, OptionalKind, ReadonlyKind, TransformKind } = real
    const exports = new HostRecord({
      ...builders,
      ...{ Kind, Hint, OptionalKind, ReadonlyKind, TransformKind },
      ...Object.fromEntries(Object.entries(real).filter(([name]) => name.startsWith('Pattern'))),
      Type: new HostRecord(builders),
      KindGuard: new HostRecord(guardsOf(real.KindGuard)),
      TypeGuard: new HostRecord(guardsOf(real.TypeGuard)),
    })
    return { line, builders, exports }
  })
}

/** Calls a real builder with prepared arguments, for those that take a callback or return an object with methods. */
function withPrepared(line: Line, letters: string, call: Call, use: (args: Value[]) => Value): Value {
  try {
    return use(
      [...letters].map((letter, index) =>
        prepare(letter, call.args[index], call, (gap) => line.build('Object', [gap], call)),
      ),
    )
  } catch (error) {
    if (error instanceof Undecidable) return error.unknown.at(call.node)
    throw error
  }
}

function recursive(line: Line, call: Call): Value {
  return withPrepared(line, 'fo', call, ([callback, options]) => {
    const given = isPlainObject(options) ? options : {}
    // TypeBox numbers these across the process. Numbering within a run keeps results independent of the order of work.
    const $id = given.$id ?? `T${call.run.facts.filter((fact) => fact === ANONYMOUS_RECURSION).length}`
    if (given.$id === undefined) call.run.facts.push(ANONYMOUS_RECURSION)
    if ($id instanceof Unknown) return $id.at(call.node)
    const self = call.run.adopt({ [real.Kind]: 'This', $ref: $id }, call.node)
    const body = callBack(callback, [self], call)
    if (body instanceof Unknown) return body.at(call.node)
    return line.finish('Recursive', call.args, [options, body], call, false, () =>
      REAL.Recursive?.(() => body, { ...given, $id }),
    )
  })
}

const ANONYMOUS_RECURSION = {}

function mapped(line: Line, call: Call): Value {
  return withPrepared(line, 'kfo', call, ([keys, callback, options]) => {
    const key = line.finish('MappedKey', [], [], call, true, () =>
      real.MappedKey(real.KindGuard.IsSchema(keys) ? real.IndexPropertyKeys(keys) : (keys as string[])),
    )
    const body = callBack(callback, [key], call)
    if (body instanceof Unknown) return body.at(call.node)
    return line.finish('Mapped', call.args, [options], call, true, () => REAL.Mapped?.(keys, () => body, options))
  })
}

function module(line: Line, definition: Call): Value {
  return withPrepared(line, 'p', definition, ([members]) => {
    const sources = [definition.run.adopt({ $defs: members }, definition.node)]
    const importMember = (call: Call): Value =>
      withPrepared(line, 'vo', call, ([name, options]) =>
        line.finish('Import', call.args, sources, call, true, () =>
          real.Module(members as real.TProperties).Import(name as string, options as real.SchemaOptions),
        ),
      )
    return new HostRecord({ Import: new Native(importMember) })
  })
}
