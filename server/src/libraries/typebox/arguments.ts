import { findUnknown } from '../../evaluate/builtins/pure'
import type { Site } from '../../evaluate/language/members'
import {
  Accessor,
  define,
  GAP,
  gapOf,
  isArray,
  isPlainObject,
  Opaque,
  type PlainObject,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { provenanceOf, stamp } from '../../evaluate/values/provenance'
import { spread } from '../library'
import { gapProperty, placeholder, unknownSchema, withMembers } from './markers'

/** Thrown for an argument without which the builder's result cannot be known. */
export class Undecidable extends Error {
  constructor(readonly unknown: Unknown) {
    super('An argument is unknown.')
  }
}

/** Builds the object schema that has only unknown properties. */
export type OpenObject = (gap: Unknown) => Value

/** Turns an interpreter value into what the real builder can take. `letter` is from its signature. */
export function prepare(letter: string | undefined, argument: Value, site: Site, openObject: OpenObject): Value {
  const value =
    letter === 'M' || letter === 'i' || letter === 'w' ? site.run.deepView(argument) : withoutAccessors(argument, site)
  switch (letter) {
    case 's':
      return held(value, site)
    case 'S':
      return mapList(value, (member) => held(site.run.view(member), site))
    case 'M':
      return mapList(value, (member) => {
        const unknown = unknownMember(held(member, site))
        return unknown ? openObject(unknown) : site.run.view(member)
      })
    case 'i':
      return known(value, unknownMember(held(value, site)))
    case 'w':
    case 'k':
      return known(value, unknownKeys(value, site))
    case 'p':
      return properties(value, site)
    case 'o':
      return value instanceof Opaque ? { [GAP]: asUnknown(value, site) } : value
    case 'f':
      return value
    default:
      return known(value, findUnknown(value, site))
  }
}

/** A real builder would not call the user's getters. */
function withoutAccessors(argument: Value, site: Site): Value {
  const value = site.run.view(argument)
  if (!isPlainObject(value)) return value
  for (const key in value) if (value[key] instanceof Accessor) return spread(site, value)
  return value
}

function asUnknown(value: Opaque, { node }: Site): Unknown {
  return value instanceof Unknown ? value : Unknown.about(node, 'is given something that is not a schema')
}

function held(value: Value, site: Site): Value {
  return value instanceof Opaque ? placeholder(asUnknown(value, site)) : value
}

function known(value: Value, unknown: Unknown | undefined): Value {
  if (unknown) throw new Undecidable(unknown)
  return value
}

function unknownMember(schema: Value): Unknown | undefined {
  return withMembers(schema).map(unknownSchema).find(Boolean)
}

function unknownKeys(value: Value, site: Site): Unknown | undefined {
  if (!isPlainObject(value)) return findUnknown(value, site)
  const gaps = withMembers(value).map((member) => (isPlainObject(member) ? gapOf(member.properties) : undefined))
  return unknownMember(value) ?? gaps.find(Boolean)
}

/** Links a copy to its original, so that findings about the copy point at the original's source. */
function standIn<T extends object>(copy: T, original: T): T {
  const provenance = provenanceOf(original)
  return provenance ? stamp(copy, { node: provenance.node, epoch: provenance.epoch, sources: [original] }) : copy
}

function mapList(list: Value, convert: (member: Value) => Value): Value {
  if (list instanceof Unknown) throw new Undecidable(list)
  if (!isArray(list)) return list
  const gap = gapOf(list)
  const converted = (gap && !list.some(unknownSchema) ? [...list, gap] : list).map(convert)
  return converted.every((member, index) => member === list[index]) ? list : standIn(converted, list)
}

function properties(map: Value, site: Site): Value {
  if (map instanceof Opaque) return { [GAP]: gapProperty(asUnknown(map, site)) }
  if (!isPlainObject(map)) return map
  const isPlain = (member: Value): boolean => !(member instanceof Opaque) && site.run.view(member) === member
  if (Object.values(map).every(isPlain)) return map
  const copy: PlainObject = {}
  for (const [key, member] of Object.entries(map)) {
    const isGap = key === GAP && member instanceof Unknown
    define(copy, key, isGap ? gapProperty(member) : held(site.run.view(member), site))
  }
  return standIn(copy, map)
}
