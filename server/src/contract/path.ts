import type { ts } from 'ts-morph'
import type { Unknown } from '../evaluate/values'

/** How a router spells parameters. */
export type PathSyntax = 'find-my-way' | 'path-to-regexp' | 'segment' | 'braces'

export interface PathParameter {
  /** Its key in the handler's `params`. */
  name: string
  /** Its name in an OpenAPI path, where `*` and the empty name are not allowed. */
  label: string
  isOptional: boolean
  isWildcard: boolean
  pattern?: string
  /** Where the name starts in the path's text. */
  offset: number
}

export type PathToken = string | PathParameter

/** A prefix or a route's own path, as the user wrote it. */
export interface PathPart {
  text: string | Unknown
  node: ts.Node
}

export interface RoutePath {
  /** As the router receives it. */
  text: string
  /** As OpenAPI writes it: `/books/{id}`. */
  template: string
  tokens: PathToken[]
  parameters: PathParameter[]
}

const GROUP = String.raw`\((?<pattern>(?:\\.|[^\\()]|\((?:\\.|[^\\()]|\([^()]*\))*\))*)\)`

const PARAMETER: Record<PathSyntax, RegExp> = {
  'find-my-way': new RegExp(String.raw`(?<colon>::)|:(?<name>[^(\-./?]*)(?:${GROUP})?(?<mark>\?)?|(?<star>\*)`, 'g'),
  'path-to-regexp': new RegExp(
    String.raw`(?<colon>\\:)|\{(?<lead>[^{}:*]*)[:*](?<braced>\w+)\}|:(?<name>\w+)(?:${GROUP})?(?<mark>[?*+])?|(?<star>\*)(?<rest>\w*)`,
    'g',
  ),
  segment: /:(?<name>[^/?]+)(?<mark>\?)?|(?<star>\*)/g,
  braces: /\{(?<name>[^{}/]+)\}/g,
}

export function parsePath(text: string, syntax: PathSyntax): RoutePath {
  const tokens: PathToken[] = []
  const parameters: PathParameter[] = []
  let end = 0
  // `matchAll` would copy the expression for each path.
  for (let match = PARAMETER[syntax].exec(text); match; match = PARAMETER[syntax].exec(text)) {
    const { colon, lead = '', braced, name: plain, pattern, mark, star, rest } = match.groups ?? {}
    tokens.push(text.slice(end, match.index) + (colon ? ':' : lead))
    end = match.index + match[0].length
    if (colon) continue
    const name = plain ?? braced ?? (rest || (syntax === 'path-to-regexp' ? '0' : '*'))
    const isWildcard = star !== undefined || mark === '*' || mark === '+'
    const label = star && !rest ? 'wildcard' : name || `parameter${parameters.length + 1}`
    const offset = match.index + Math.max(0, match[0].indexOf(name, lead.length))
    const isOptional = mark === '?' || braced !== undefined
    parameters.push({ name, label, isOptional, isWildcard, pattern, offset })
    tokens.push(parameters.at(-1) as PathParameter)
  }
  tokens.push(text.slice(end))
  return { text, template: templateOf(tokens), tokens: tokens.filter((token) => token !== ''), parameters }
}

export function templateOf(tokens: PathToken[]): string {
  // Braces that the router takes literally must not read as a parameter.
  const escaped = (literal: string): string => literal.replaceAll('{', '%7B').replaceAll('}', '%7D')
  const template = tokens.map((token) => (typeof token === 'string' ? escaped(token) : `{${token.label}}`)).join('')
  return template.startsWith('/') ? template : `/${template}`
}

/** The path with all its parameters, then without each optional one at its end. */
export function variantsOf({ tokens }: RoutePath): PathToken[][] {
  const variants = [tokens]
  for (let rest = tokens; ;) {
    const [before, last] = [rest.at(-2), rest.at(-1)]
    if (typeof last !== 'object' || !last.isOptional || typeof before !== 'string') return variants
    rest = [...rest.slice(0, -2), before.replace(/[/.]$/, '')].filter((token) => token !== '')
    variants.push(rest)
  }
}

/** Equal for two paths that match the same requests, whatever their parameters are called. */
export function patternOf(tokens: PathToken[]): string {
  const hole = ({ isWildcard, pattern = '' }: PathParameter): string => (isWildcard ? '\0*' : `\0(${pattern})`)
  return tokens.map((token) => (typeof token === 'string' ? token : hole(token))).join('') || '/'
}

/** Joins with single slashes and drops a trailing one. */
export function joinNormalized(parts: string[]): string {
  return `/${parts.flatMap((part) => part.split('/').filter(Boolean)).join('/')}`
}
