import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Analysis } from '../../server/src/analysis/analysis'
import { Convert, pathOf } from '../../server/src/lsp/convert'
import { cli } from '../support/cli'
import { writeProject } from '../support/project'
import { fastify, typebox } from '../support/templates'

const FILES = {
  'app.ts': fastify(
    `import { Size } from '@/thé size'\n/* café */ app.post('/thé/{id}', { schema: { body: Size } }, () => 1)`,
  ),
  'lib/thé size.ts': typebox(
    `export const Size = Type.Object({ é: Type.String({ format: 'crème', minLength: 5, maxLength: 1 }) })`,
  ),
  'tsconfig.json': '{\n  // é\n  "compilerOptions": { "paths": { "@/*": ["./lib/*"] } }\n}',
  'typebox-contracts.json': '{\n  "formats": ["crème"],\n  "rules": { "unsatisfiable-schema": "warning" }\n}',
}

const ENCODINGS = {
  'a byte order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16 LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
}

const report = (root) => cli(root, ['check', '--format', 'json']).json()

test.each(Object.entries(ENCODINGS))(
  'files saved with %s give the same findings, and keep their form through a fix',
  (_name, encode) => {
    const clean = report(writeProject(FILES))
    expect(clean.diagnostics.map(({ rule, severity }) => `${severity} ${rule}`)).toEqual([
      'error invalid-path',
      'warning unsatisfiable-schema',
    ])
    const root = writeProject(Object.fromEntries(Object.entries(FILES).map(([path, text]) => [path, encode(text)])), {
      name: 'mon café',
    })
    expect(report(root)).toEqual(clean)
    cli(root, ['check', '--fix'])
    expect(readFileSync(`${root}/app.ts`)).toEqual(encode(FILES['app.ts'].replace('{id}', ':id')))
  },
)

test('a column after an emoji counts UTF-16 units, as editors do', () => {
  const line = `app.get('/😀/{id}', () => 1)`
  expect(report(writeProject(fastify(line))).diagnostics).toMatchObject([
    { column: line.indexOf('{id}') + 1, endColumn: line.indexOf('{id}') + 5 },
  ])
})

test('a Windows drive letter in any spelling names the same file', () => {
  const paths = ['file:///c%3A/My%20Api/app.ts', 'file:///C:/My%20Api/app.ts'].map(pathOf)
  expect(paths).toEqual(['c:/My Api/app.ts', 'c:/My Api/app.ts'])
  const analysis = new Analysis([pathOf('file:///C:/My%20Api/')], { usesTypes: false })
  analysis.workspace.files.setUnsaved(paths[0], fastify(`import { path } from './path'\napp.get(path, () => 1)`))
  analysis.workspace.files.setUnsaved('c:/My Api/path.ts', `export const path = '/{id}'`)
  const [finding] = analysis.diagnostics.all().get(paths[0])
  expect(new Convert(() => analysis.workspace).location(finding.span)).toEqual({
    uri: 'file:///c%3A/My%20Api/app.ts',
    range: { start: { line: 4, character: 8 }, end: { line: 4, character: 12 } },
  })
})
