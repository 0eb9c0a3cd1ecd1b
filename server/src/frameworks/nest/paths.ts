import type { Written } from '../../composition/written'
import { joinNormalized, parsePath, type PathPart, patternOf } from '../../contract/path'
import type { Profile } from '../../contract/profile'
import type { Use } from '../common/decorated'
import { pathPart } from '../common/routes'
import { REQUEST_METHODS, URI_VERSIONING, VERSION_NEUTRAL } from './library'

/** What a controller takes from its application. */
export interface Mounting {
  profile: Profile
  /** An unknown part, when the application or the controller's module was not found. */
  outer: PathPart[]
  globalPrefix?: { prefix: Written; exclude: Written }
  /** The options of `enableVersioning`. */
  versioning?: Written
  modulePath: PathPart[]
  /** What the options of `createDocument` leave out. */
  isHidden?: boolean
  hidesGlobalPrefix?: boolean
}

export interface Placement {
  parts: PathPart[]
  /** The path in the document, where that is another. */
  shownAs?: string
  /** What the operation's id ends in. */
  suffix: string
  constraint?: string
}

/** Each full path of a method: one for each version, controller path and method path. */
export function placementsOf(
  method: string,
  path: Written,
  version: Written | undefined,
  controller: Use,
  mounting: Mounting,
): Placement[] {
  const options = controller.argument(0)
  const hasOptions = options.keys.length > 0
  const listed = (written: Written): Written[] => (written.items.length > 0 ? written.items : [written.with('')])
  const { versioning } = mounting
  const versions =
    [version, options.at('version'), versioning?.at('defaultVersion')].find((candidate) => candidate?.exists)?.items ??
    []
  const isInPath = versioning !== undefined && (versioning.at('type').value ?? URI_VERSIONING) === URI_VERSIONING
  const marker = versioning?.at('prefix').flag === false ? '' : (versioning?.at('prefix').text ?? 'v')
  const constraint = [options.at('host'), ...(isInPath ? [] : versions)]
    .filter(({ exists }) => exists)
    .map(({ text, node }) => text ?? node.getText())
    .join()

  return (isInPath && versions.length > 0 ? versions : [undefined]).flatMap((current) => {
    const isNamed = current !== undefined && current.value !== VERSION_NEUTRAL
    const versionPart = isNamed
      ? [pathPart(current.with(current.text === undefined ? current.value : marker + current.text))]
      : []
    return listed(hasOptions ? options.at('path') : options).flatMap((base) =>
      listed(path).map((own, index, aliases): Placement => {
        const local = [...mounting.modulePath, pathPart(base), pathPart(own)]
        const prefix =
          mounting.globalPrefix && !isExcluded(method, local, mounting.globalPrefix.exclude)
            ? [pathPart(mounting.globalPrefix.prefix)]
            : []
        const suffix = (aliases.length > 1 ? `[${index}]` : '') + (isNamed ? `_${marker}${current.text ?? ''}` : '')
        return {
          parts: [...mounting.outer, ...prefix, ...versionPart, ...local],
          shownAs: mounting.hidesGlobalPrefix
            ? joinNormalized([...versionPart, ...local].map(({ text }) => (typeof text === 'string' ? text : '')))
            : undefined,
          suffix,
          constraint: constraint || undefined,
        }
      }),
    )
  })
}

function isExcluded(method: string, parts: PathPart[], exclude: Written): boolean {
  const shapeOf = (path: string): string => patternOf(parsePath(joinNormalized([path]), 'path-to-regexp').tokens)
  const own = shapeOf(parts.map(({ text }) => (typeof text === 'string' ? text : '')).join('/'))
  return exclude.items.some((entry) => {
    const [path, verb] = [
      entry.text ?? entry.at('path').text,
      REQUEST_METHODS[entry.at('method').number ?? -1] ?? 'ALL',
    ]
    if (path === undefined || (verb !== 'ALL' && verb !== method)) return false
    const wildcard = path.search(/\(\.\*\)|\{?\/?\*/)
    return wildcard < 0 ? shapeOf(path) === own : own.startsWith(shapeOf(path.slice(0, wildcard)))
  })
}
