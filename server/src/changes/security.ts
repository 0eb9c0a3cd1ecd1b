import { isJsonObject, type Json, type JsonObject } from '../contract/json'
import type { App, Security } from './contract'
import { code } from './wording'

/** What a client can tell of each scheme. Descriptions and URLs are left out. */
export function schemesOf(definitions: Json | undefined): App['schemes'] {
  const describe = ({ type, scheme, in: place, name }: JsonObject): string =>
    JSON.stringify(type === 'apiKey' ? [type, place, name] : type === 'http' ? [type, scheme] : [type]).toLowerCase()
  const entries = Object.entries(isJsonObject(definitions) ? definitions : {})
  return Object.fromEntries(
    entries.flatMap(([name, scheme]) => (isJsonObject(scheme) ? [[name, describe(scheme)]] : [])),
  )
}

export function alternativesIn(requirements: Json | undefined): Security['alternatives'] {
  const scopesIn = (scopes: Json | undefined): string[] =>
    Array.isArray(scopes) ? scopes.filter((scope) => typeof scope === 'string') : []
  return (Array.isArray(requirements) ? requirements : [])
    .filter(isJsonObject)
    .map((schemes) => Object.fromEntries(Object.entries(schemes).map(([name, scopes]) => [name, scopesIn(scopes)])))
}

interface Guard {
  security: Security
  schemes: App['schemes']
}

/** Whether all credentials that got past `held` get past `needed`. */
export function suffices(held: Guard, needed: Guard): boolean {
  const definitionIn = ({ schemes }: Guard, name: string): string | undefined =>
    Object.hasOwn(schemes, name) ? schemes[name] : undefined
  const isSameScheme = (name: string, other: string): boolean => {
    const [one, two] = [definitionIn(held, name), definitionIn(needed, other)]
    if (name === other) return one === undefined || two === undefined || one === two
    const isRenamed = definitionIn(needed, name) === undefined && definitionIn(held, other) === undefined
    return isRenamed && one !== undefined && one === two
  }
  const orPublic = ({ security: { alternatives } }: Guard): Security['alternatives'] =>
    alternatives.length > 0 ? alternatives : [{}]
  return orPublic(held).every((had) =>
    orPublic(needed).some((wanted) =>
      Object.entries(wanted).every(([other, scopes]) =>
        Object.entries(had).some(
          ([name, own]) => isSameScheme(name, other) && scopes.every((scope) => own.includes(scope)),
        ),
      ),
    ),
  )
}

export function describeSecurity({ alternatives }: Security): string {
  const describe = ([name, scopes]: [string, string[]]): string =>
    scopes.length > 0 ? `${code(name)} with ${scopes.map((scope) => code(scope)).join(', ')}` : code(name)
  const texts = alternatives.map((schemes) => Object.entries(schemes).map(describe).join(' and ') || 'nothing')
  return texts.join(', or ') || 'nothing'
}
