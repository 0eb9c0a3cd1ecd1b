import { isSameUnknown } from '../contract/constraints'
import type { JsonObject } from '../contract/json'
import { textOfSchema } from '../samples/validator'
import { type Verdict, verdict } from './change'
import { type Operation, PARAMETER_PLACES, type ParameterPlace, type Part } from './contract'
import type { Passage } from './judgement'
import { contentChanges, objectChanges, validatorsOf } from './part-changes'
import { responseChanges } from './response-changes'
import { code } from './wording'

const NOUNS: Record<ParameterPlace, string> = {
  params: 'path parameter',
  query: 'query parameter',
  headers: 'header',
  cookies: 'cookie',
}

/** All that two versions of an operation say differently, but for their security, which may be their application's. */
export function operationChanges(before: Operation, after: Operation): Verdict[] {
  const own: Verdict[] = []
  if (after.isDeprecated && !before.isDeprecated)
    own.push(verdict('safe', 'deprecated', 'The operation', 'is deprecated', after.span))
  const isMixed = !before.validator !== !after.validator
  // An id that a framework makes from names in the code is spelled otherwise in its own document.
  const isComparable = !isMixed || !(before.id?.isDerived || after.id?.isDerived || !after.id)
  const followsPath = before.id?.isDerived && after.id?.isDerived && before.path !== after.path
  // A document numbers the operations that share an id.
  const [oldId, newId] = [before, after].map(({ id }) => (isMixed ? id?.text.replace(/_\d+$/, '') : id?.text))
  if (before.id && oldId !== newId && isComparable && !followsPath) {
    const predicate = `is ${after.id ? `now ${code(after.id.text)}` : 'gone'}; before, ${code(before.id.text)}`
    own.push(verdict('risky', 'operation-id-changed', 'The `operationId`', predicate, after.id?.span ?? after.span))
  }
  const declared = [
    ...parameterChanges(before, after),
    ...bodyChanges(before, after),
    ...responseChanges(before, after),
  ]
  if (isSameUnknown(before.unknown, after.unknown)) return [...own, ...declared]
  // What seems new or gone may only have moved into or out of the unknown part.
  const unknown = verdict(
    'risky',
    'unknown-changed',
    'The operation',
    'has changed in a part that is not evaluated',
    after.span,
  )
  const isOfBoth = ({ kind }: Verdict): boolean => !/-(added|removed|required)$/.test(kind)
  return [
    ...own,
    unknown,
    ...(before.unknown && after.unknown ? declared.filter(isOfBoth) : declared.filter(isOfBoth).map(atMostRisky)),
  ]
}

const atMostRisky = (found: Verdict): Verdict =>
  found.level === 'breaking' ? { ...found, level: 'risky', example: undefined } : found

function parameterChanges(before: Operation, after: Operation): Verdict[] {
  return PARAMETER_PLACES.flatMap((place) => {
    const old = place === 'params' ? withNamesOf(after, before) : before.parameters[place]
    return objectChanges(old, after.parameters[place], after.span, {
      in: place,
      isText: true,
      subject: (inner) => (inner ? `The ${NOUNS[place]} ${inner}` : `The set of ${NOUNS[place]}s`),
      validators: validatorsOf(before, after, place),
    })
  })
}

/** A path parameter is known by its position, so the older ones take the newer names. */
function withNamesOf(after: Operation, before: Operation): Part | undefined {
  const part = before.parameters.params
  if (!part || before.path === after.path) return part
  const [oldNames, newNames] = [before, after].map(({ path }) =>
    [...path.matchAll(/\{([^{}]*)\}/g)].map(([, name = '']) => name),
  ) as [string[], string[]]
  const properties = newNames.map(
    (name, index) =>
      [name, (part.schema.properties as JsonObject)[oldNames.at(index - newNames.length) ?? '']] as const,
  )
  return { ...part, schema: { ...part.schema, properties: Object.fromEntries(properties), required: newNames } }
}

function bodyChanges(before: Operation, after: Operation): Verdict[] {
  const [old, own] = [before.body, after.body]
  if (!own) return old ? [verdict('risky', 'input-removed', 'The body', 'is gone', after.span)] : []
  // A validator takes an absent body for a schema that takes anything.
  const takesAnything =
    after.validator && Object.values(own.content).every(({ schema }) => textOfSchema(schema) === '{}')
  const isNewlyRequired = own.isRequired && !old?.isRequired && !takesAnything
  // Generators call a body optional when none of its keys is required, although the framework insists on it.
  const level = old && !before.validator && after.validator ? 'risky' : 'breaking'
  const found = isNewlyRequired ? [verdict(level, 'input-required', 'A body', 'is now required', own.span)] : []
  if (!old) return isNewlyRequired ? found : [verdict('safe', 'input-added', 'The body', 'is new', own.span)]
  if (old.isRequired && !own.isRequired)
    found.push(verdict('safe', 'request-widened', 'The body', 'is no longer required', own.span))
  const passage: Omit<Passage, 'isText'> = {
    in: 'body',
    subject: (inner) => inner ?? 'The body',
    validators: validatorsOf(before, after, 'body'),
  }
  return [...found, ...contentChanges(old.content, own.content, own.span, passage)]
}
