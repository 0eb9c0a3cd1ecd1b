import type { Route } from '../../contract/route'
import { matches } from '../../workspace/time-limit'
import type { DocumentPlugin } from './library'

/** The routes that the document plugin is told to leave out. */
export interface Exclusions {
  paths: (string | RegExp)[]
  methods: string[]
  tags: string[]
  /** It takes any path with a dot for a static file. */
  hidesFiles: boolean
}

export function exclusionsOf(plugin: DocumentPlugin | undefined): Exclusions | undefined {
  if (!plugin) return undefined
  const { options, isLegacy } = plugin
  const exclude = options.at('exclude')
  const [paths, methods, files] = isLegacy
    ? [exclude, options.at('excludeMethods'), options.at('excludeStaticFile')]
    : [exclude.at('paths'), exclude.at('methods'), exclude.at('staticFile')]
  return {
    paths: paths.items.map(({ value }) => value).filter((path) => typeof path === 'string' || path instanceof RegExp),
    methods: (methods.exists ? methods.texts : ['options']).map((method) => method.toUpperCase()),
    tags: (isLegacy ? options.at('excludeTags') : exclude.at('tags')).texts,
    hidesFiles: !options.gap && (files.flag ?? !files.exists),
  }
}

export function isExcluded({ method, path: { text }, operation }: Route, exclusions: Exclusions): boolean {
  return (
    exclusions.methods.includes(method) ||
    (exclusions.hidesFiles && text.includes('.')) ||
    exclusions.paths.some((path) => (typeof path === 'string' ? path === text : matches(path, text))) ||
    exclusions.tags.some((tag) => operation.tags?.includes(tag))
  )
}
