import type { Written } from '../../composition/written'
import { AJV_FORMATS, ALL_SLOTS, NEUTRAL_PROFILE, type Profile, TEXT_SLOTS } from '../../contract/profile'
import { packageBehind, type Value } from '../../evaluate/values'
import { TYPEBOX_COMPILER } from './library'

const DEFAULTS: Profile = {
  ...NEUTRAL_PROFILE,
  framework: 'fastify',
  pathSyntax: 'find-my-way',
  validator: 'ajv',
  compilesAtStart: true,
  refusesUnknownKeywords: true,
  unknownFormat: 'throws',
  formats: AJV_FORMATS,
  keywords: ['formatMinimum', 'formatMaximum', 'formatExclusiveMinimum', 'formatExclusiveMaximum'],
  queryKey: 'querystring',
  coerces: ALL_SLOTS,
  parsesNestedQuery: false,
  fillsDefaults: ALL_SLOTS,
  dropsForbiddenInput: true,
  responses: 'serialized',
  bodyOnGet: 'throws',
  duplicateRoute: 'throws',
  fallsBackOn: ['HEAD'],
  lowersHeaderKeys: true,
  uniqueIds: 'request-schema',
  resolvesRefs: true,
}

const CUSTOM_VALIDATOR: Partial<Profile> = {
  validator: 'unknown',
  refusesUnknownKeywords: false,
  unknownFormat: undefined,
  // It may do any of these, and each makes rules say less.
  coerces: TEXT_SLOTS,
  fillsDefaults: ALL_SLOTS,
  dropsForbiddenInput: false,
  decodesCodecs: true,
  uniqueIds: undefined,
  resolvesRefs: false,
}

/** What the options of `Fastify(…)` make of the defaults. */
export function profileFrom(options: Written | undefined): Profile {
  if (!options) return DEFAULTS
  const hasParser = [options, options.at('routerOptions')].some(
    (holder) => holder.atOrUnknown('querystringParser').exists,
  )
  const flag = (name: string): boolean | undefined => options.at('routerOptions').at(name).or(options.at(name)).flag
  const ignoresInPaths: Profile['ignoresInPaths'] = [
    ...(flag('ignoreTrailingSlash') ? (['trailing-slash'] as const) : []),
    ...(flag('ignoreDuplicateSlashes') ? (['doubled-slash'] as const) : []),
    ...(flag('caseSensitive') === false ? (['case'] as const) : []),
  ]
  const fallsBackOn = flag('exposeHeadRoutes') === false ? [] : DEFAULTS.fallsBackOn
  const profile = { ...DEFAULTS, parsesNestedQuery: hasParser, ignoresInPaths, fallsBackOn }
  const ajv = options.atOrUnknown('ajv')
  const custom = ajv.atOrUnknown('customOptions')
  if (options.at('schemaController').exists) return { ...profile, ...CUSTOM_VALIDATOR, responses: 'unknown' }
  if (custom.gap) return { ...profile, ...CUSTOM_VALIDATOR }

  const plugins = ajv.at('plugins').items.map((plugin) => plugin.items[0]?.value)
  const isExtended = ajv.at('onCreate').exists || plugins.some((plugin) => packageBehind(plugin) !== 'ajv-formats')
  const strictness = custom.at('strictSchema').or(custom.at('strict'))
  const isStrict = !isExtended && (!strictness.exists || strictness.flag === true)
  const [keywords, formats] = [custom.at('keywords'), custom.at('formats')]
  const keywordNames = keywords.items.flatMap((keyword) =>
    keyword.text ? [keyword.text] : keyword.at('keyword').texts,
  )
  const checksFormats = !isExtended && !formats.gap && !custom.at('validateFormats').exists
  return {
    ...profile,
    refusesUnknownKeywords: isStrict && keywordNames.length >= keywords.items.length,
    unknownFormat: checksFormats ? (isStrict ? 'throws' : 'skips') : undefined,
    formats: [...profile.formats, ...formats.keys],
    keywords: [...profile.keywords, ...keywordNames, ...(custom.at('discriminator').exists ? ['discriminator'] : [])],
    coerces: custom.at('coerceTypes').flag === false ? [] : custom.at('coerceTypes').unknown ? TEXT_SLOTS : ALL_SLOTS,
    fillsDefaults: custom.at('useDefaults').flag === false ? [] : ALL_SLOTS,
    dropsUndeclaredInput: custom.at('removeAdditional').value === 'all',
    dropsForbiddenInput: custom.at('removeAdditional').flag !== false,
  }
}

export function withValidatorCompiler(profile: Profile, compiler: Value): Profile {
  if (compiler !== TYPEBOX_COMPILER) return { ...profile, ...CUSTOM_VALIDATOR }
  return {
    ...profile,
    ...CUSTOM_VALIDATOR,
    validator: 'typebox',
    unknownFormat: 'skips',
    fillsDefaults: [],
    decodesCodecs: false,
    lowersHeaderKeys: false,
  }
}

/** A hook that runs before validation may parse any parameter. */
export function withInputHook(profile: Profile): Profile {
  return { ...profile, parsesNestedQuery: true, coerces: [...new Set([...profile.coerces, ...TEXT_SLOTS])] }
}
