import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { gapOf, keysOf, Unknown } from '../../server/src/evaluate/values'
import { unknownSchema } from '../../server/src/libraries/typebox/markers'
import { ENVIRONMENTS, OPAQUE, programs } from '../support/random-programs'
import { runForReal } from '../support/real'
import { interpretedExports } from '../support/schemas'

const RUNS = Number(process.env.RUNS ?? 120)
const isUnknown = (value) => value instanceof Unknown || unknownSchema(value) !== undefined

/** Fails where ours is neither the real value nor unknown, and counts the parts of each kind. */
function expectEqualOrUnknown(ours, real, place, counts) {
  if (isUnknown(ours)) return void counts.unknown++
  if (typeof ours !== 'object' || ours === null) {
    if (place.endsWith('imum') || place.endsWith('const')) counts.known++
    return expect(ours, place).toBe(real)
  }
  expect(typeof real, place).toBe('object')
  const firstUnknown = Array.isArray(ours) && place.endsWith('anyOf') ? ours.findIndex(isUnknown) : -1
  const isOpen = gapOf(ours) !== undefined || firstUnknown >= 0
  if (isOpen) counts.unknown++
  const keys = firstUnknown >= 0 ? keysOf(ours).slice(0, firstUnknown) : keysOf(ours)
  // `required` follows from the properties, of which some may be unknown.
  for (const key of new Set([...keys, ...(isOpen ? [] : Object.keys(real))]))
    if (key !== 'required') expectEqualOrUnknown(ours[key], real[key], `${place}.${key}`, counts)
}

function shareOfUnknowns(options, environments) {
  const counts = { known: 0, unknown: 0 }
  const property = fc.property(programs(options), (files) => {
    const ours = interpretedExports(files)
    for (const environment of environments) {
      for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value)
      const real = JSON.parse(JSON.stringify({ ...runForReal({ ...files, 'opaque.ts': OPAQUE }) }))
      for (const name in real) expectEqualOrUnknown(ours[name], real[name], name, counts)
    }
  })
  try {
    fc.assert(property, {
      seed: Number(process.env.SEED ?? 20261224),
      numRuns: RUNS,
    })
  } finally {
    vi.unstubAllEnvs()
  }
  return counts.unknown / (counts.known + counts.unknown)
}

test('programs whose source holds everything give what they give on Node', () => {
  expect(shareOfUnknowns({ hasUnknowns: false }, ENVIRONMENTS.slice(0, 1))).toBeLessThan(0.01)
})

test('programs with unknown conditions, keys and functions give that or unknown, in every environment', () => {
  expect(shareOfUnknowns({ hasUnknowns: true }, ENVIRONMENTS)).toBeLessThan(0.6)
})
