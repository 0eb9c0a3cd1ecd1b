import { expect } from 'vitest'
import { exportedValues } from '../../server/src/analysis/exported-schemas'
import { toJson } from '../../server/src/contract/json'
import { analyze } from './analyze'
import { runForReal } from './real'

export function interpretedExports(fixture, { entry = 'app.ts', ...options } = {}) {
  const { analysis, root } = analyze(fixture, options)
  return Object.fromEntries(exportedValues(analysis.index.settledModule(`${root}/${entry}`)))
}

export const asJson = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, toJson(value)]))

/** Runs a module for real and through the interpreter, and expects the same JSON for each export. */
export function expectSameExports(fixture, interpreted = fixture) {
  const real = JSON.parse(JSON.stringify({ ...runForReal(fixture) }))
  expect(Object.keys(real).length).toBeGreaterThan(0)
  expect(asJson(interpretedExports(interpreted))).toEqual(real)
}
