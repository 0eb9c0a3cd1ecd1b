import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import { expect } from 'vitest'
import { generateModule } from '../../server/src/generate/module'
import { analyze, analyzeFolder } from './analyze'
import { compileErrors, equivalence } from './compile'
import { filesOf, writeFiles } from './project'
import { runForReal } from './real'

export const LINES = [
  ['0.34', '@sinclair/typebox'],
  ['1', 'typebox'],
]

export function generated(fixture, { line = undefined, names = [], installed = false } = {}) {
  const { analysis, root } = analyze(fixture, { installed })
  const source = analysis.workspace.syntaxTree(`${root}/app.ts`)
  return { root, ...generateModule({ source, names, line, target: `${root}/schemas.ts` }, analysis.index.modules) }
}

/**
 * Generates the schemas of `app.ts`, and checks them with the compiler, with Ajv and with our own rules. Each case
 * lists values that must `pass` and `fail`, and `as` gives the static type where it is not the source type.
 */
export function expectRightSchemas(fixture, [line, specifier], cases) {
  const { root, text, notes } = generated(fixture, { line, installed: true })
  const proofs = Object.entries(cases).map(([name, { as = `types.${name}` }]) =>
    equivalence(`Static<typeof schemas.${name}Schema>`, as),
  )
  const header = [
    `import type { Static } from '${specifier}'`,
    `import type * as types from './app'`,
    `import * as schemas from './schemas'`,
  ]
  writeFiles(root, { 'schemas.ts': text, 'proof.ts': [...header, ...proofs].join('\n') })
  expect(
    compileErrors([`${root}/schemas.ts`, `${root}/proof.ts`]).map((error) => `${error.text}: ${error.message}`),
    text,
  ).toEqual([])

  const schemas = runForReal({ ...filesOf(fixture), 'schemas.ts': text }, 'schemas.js')
  for (const [name, { pass = [], fail = [] }] of Object.entries(cases)) {
    const compile = () =>
      addFormats(new Ajv({ strictTuples: false, strictTypes: false })).compile(schemas[`${name}Schema`])
    expect(compile, `${name} in\n${text}`).not.toThrow()
    const validate = compile()
    expect(
      { name, refused: pass.filter((value) => !validate(value)), accepted: fail.filter((value) => validate(value)) },
      text,
    ).toEqual({ name, refused: [], accepted: [] })
  }
  expect(
    analyzeFolder(root)
      .findings()
      .map(({ message }) => message),
    text,
  ).toEqual([])
  return { text, notes }
}
