import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createService, DISK, UnsavedFiles } from '../../server/src/service'
import { decodeCodePage, encodeCodePage } from '../../server/src/workspace/code-pages'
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

/** The bytes are Python's for these words. In Shift JIS, the second byte of `表` is a backslash. */
const CODE_PAGES = [
  ['windows-1251', 'Книга', 'caede8e3e0'],
  ['windows-1250', 'tytuły', '74797475b379'],
  ['shift_jis', '一覧表', '88ea9797955c'],
  ['gbk', '书名', 'cae9c3fb'],
  ['euc-kr', '제목', 'c1a6b8f1'],
]
const described = (word) => fastify(`app.get('/{id}', { schema: { description: '${word}' } }, () => 1)`)
const saved = (text, hex) => Buffer.from(text.replace('WORD', Buffer.from(hex, 'hex').toString('latin1')), 'latin1')

test.each(CODE_PAGES)('files in %s are read and fixed once the configuration names it', (encoding, word, hex) => {
  const root = writeProject({
    'app.ts': saved(described('WORD'), hex),
    'typebox-contracts.json': saved(`{ "openapi": { "info": { "title": "WORD" } }, "encoding": "${encoding}" }`, hex),
  })
  expect(cli(root, ['check', '--fix']).stderr).toBe('Fixed 1 finding.\n')
  expect(readFileSync(`${root}/app.ts`)).toEqual(saved(described('WORD').replace('{id}', ':id'), hex))
  expect(cli(root, ['openapi']).json()).toMatchObject({
    info: { title: word },
    paths: { '/{id}': { get: { description: word } } },
  })
})

test.each(CODE_PAGES)('a file in %s is not misread in silence', (_encoding, _word, hex) => {
  const { stderr, json } = cli(writeProject({ 'app.ts': saved(described('WORD'), hex) }), ['check', '--format', 'json'])
  expect(stderr).toMatch(/^app\.ts may be misread: .* set `encoding`/)
  expect(json().diagnostics[0]).toMatchObject({ rule: 'not-evaluated', message: expect.stringContaining('misread') })
})

test('a configuration in another code page is not misread in silence', () => {
  const root = writeProject({
    'app.ts': described('book'),
    'typebox-contracts.json': saved('{ "openapi": { "info": { "title": "WORD" } } }', 'caede8e3e0'),
  })
  expect(cli(root, ['openapi']).stderr).toMatch(/^typebox-contracts\.json may be misread/)
  expect(cli(root, ['check', '--format', 'json']).json().diagnostics).toContainEqual(
    expect.objectContaining({ file: 'typebox-contracts.json', severity: 'hint' }),
  )
})

test('UTF-8 with a stray byte keeps its other characters, and is not rewritten', () => {
  const bytes = Buffer.concat([Buffer.from(described('crème')), Buffer.from('\n// caf\xE9\n', 'latin1')])
  const root = writeProject({ 'app.ts': bytes })
  expect(cli(root, ['openapi']).stdout).toContain('"crème"')
  expect(cli(root, ['check', '--fix']).stderr).toMatch(/bytes are not UTF-8[^]*app\.ts is not fixed/)
  expect(readFileSync(`${root}/app.ts`)).toEqual(bytes)
})

test('a column after an emoji counts UTF-16 units, as editors do', () => {
  const line = `app.get('/😀/{id}', () => 1)`
  expect(report(writeProject(fastify(line))).diagnostics).toMatchObject([
    { column: line.indexOf('{id}') + 1, endColumn: line.indexOf('{id}') + 5 },
  ])
})

test('a Windows drive letter in any spelling names the same file', () => {
  const paths = ['file:///c%3A/My%20Api/app.ts', 'file:///C:/My%20Api/app.ts'].map(pathOf)
  expect(paths).toEqual(['c:/My Api/app.ts', 'c:/My Api/app.ts'])
  const files = new UnsavedFiles(DISK)
  const service = createService({ roots: [pathOf('file:///C:/My%20Api/')], files })
  files.setText(paths[0], fastify(`import { path } from './path'\napp.get(path, () => 1)`))
  files.setText('c:/My Api/path.ts', `export const path = '/{id}'`)
  const [finding] = service.findings().get(paths[0])
  expect(new Convert(() => service).location(finding.span)).toEqual({
    uri: 'file:///c%3A/My%20Api/app.ts',
    range: { start: { line: 4, character: 8 }, end: { line: 4, character: 12 } },
  })
})

test.each(['windows-1252', 'windows-1250', 'windows-1251'])(
  'each byte from 0x80 to 0x9F of %s survives a fix',
  (page) => {
    const bytes = Buffer.from(Array.from({ length: 32 }, (_unused, index) => 0x80 + index))
    const text = decodeCodePage(bytes, page)
    expect(text).not.toContain('\uFFFD')
    expect(encodeCodePage(`${text}日`, page)).toEqual(Buffer.concat([bytes, Buffer.from('\\u65e5')]))
  },
)
