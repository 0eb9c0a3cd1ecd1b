import { chmodSync, existsSync, symlinkSync } from 'node:fs'
import { dirname } from 'node:path'
import { expect, test } from 'vitest'
import { analyze } from '../support/analyze'
import { cli } from '../support/cli'
import { writeProject } from '../support/project'
import { fastify, novice, typebox } from '../support/templates'

/** The bad schema serves a route, beside a sound route with a fault that must still be found. */
const beside = (code) =>
  fastify(`${code}
app.post('/bad', { schema: { body: Bad } }, () => 1)
app.get('/good/{id}', () => 1)`)

const nested = (open, close) => `${open.repeat(20_000)}Type.String()${close.repeat(20_000)}`
const digits = `Type.Union([...'0123456789'].map((digit) => Type.Literal(digit)))`

function check(root) {
  const { status, stderr, json } = cli(root, ['check', '--format', 'json'], ['--max-old-space-size=768'])
  expect([status, stderr]).toEqual([1, ''])
  const { diagnostics } = json()
  expect(diagnostics.filter(({ severity }) => severity !== 'hint').map(({ rule }) => rule)).toEqual(['invalid-path'])
  expect(cli(root, ['openapi'], ['--max-old-space-size=768']).status).toBe(0)
  return diagnostics
    .filter(({ rule }) => rule === 'not-evaluated')
    .map(({ message }) => message)
    .join('\n')
}

test.each([
  ['an endless loop', 'function make() { for (;;) {} }\nconst Bad = make()', 'loops more than'],
  [
    'nested loops',
    'function make() { let n = 0; for (let a = 0; a < 4e4; a++) for (let b = 0; b < 4e4; b++) n++ }\nconst Bad = make()',
    'steps to evaluate',
  ],
  ['endless recursion', 'const make = () => Type.Array(make())\nconst Bad = make()', 'calls deep'],
  [
    'recursion that forks',
    'const make = (n) => (n ? make(n - 1) + make(n - 1) : 1)\nconst Bad = Type.String({ maxLength: make(60) })',
    'steps to evaluate',
  ],
  [
    'a schema that doubles 60 times',
    'let Bad = Type.String()\nfor (let n = 0; n < 60; n++) Bad = Type.Object({ a: Bad, b: Bad })',
    'parts',
  ],
  [
    'plain JSON that doubles 60 times',
    "let Bad = { type: 'string' }\nfor (let n = 0; n < 60; n++) Bad = { type: 'object', properties: { a: Bad, b: Bad } }",
    'parts',
  ],
  ['a schema that contains itself', "const Bad = { type: 'array' }\nBad.items = Bad", 'contains itself'],
  ['a huge string', "const Bad = Type.Literal('x'.repeat(1e9))", 'too long a string'],
  [
    'a string that doubles',
    "function make() { let text = 'x'; for (let n = 0; n < 60; n++) text += text; return text }\nconst Bad = Type.Literal(make())",
    'characters',
  ],
  ['a huge array', 'const Bad = Type.Union(Array.from({ length: 1e9 }, () => Type.Null()))', 'items'],
  [
    'a template literal with a billion members',
    `const Bad = Type.Record(Type.TemplateLiteral(Array(9).fill(${digits})), Type.Null())`,
    'second',
  ],
  [
    'a pattern that backtracks in our own evaluation',
    `const Bad = Type.Literal(/^(a+)+$/.test('${'a'.repeat(60)}!'))`,
    'second',
  ],
  [
    'a pattern that backtracks on its own default',
    `const Bad = Type.String({ pattern: '^(a+)+$', default: '${'a'.repeat(60)}!' })`,
    'second',
  ],
  [
    '20,000 levels that a loop builds',
    'let Bad = Type.String()\nfor (let n = 0; n < 2e4; n++) Bad = Type.Array(Bad)',
    'levels',
  ],
  [
    'a plugin that registers itself',
    'const Bad = Type.Null()\nconst again = async (inner) => { inner.register(again) }\napp.register(again)',
    'without end',
  ],
])('%s affects only its declaration, and says why', (_name, code, reason) => {
  expect(check(writeProject(beside(code)))).toContain(reason)
})

const doubling = (first, twice) =>
  [`const p0 = ${first}`, ...Array.from({ length: 60 }, (_unused, n) => `const p${n + 1} = ${twice(`p${n}`)}`)].join(
    '\n',
  )

test.each([
  [
    'Fastify',
    fastify(
      `${doubling('async () => {}', (p) => `async (inner) => inner.register(${p}).register(${p})`)}\napp.register(p60)`,
    ),
    'without end',
  ],
  [
    'Elysia',
    `import { Elysia } from 'elysia'\n${doubling(`new Elysia().get('/', 1)`, (p) => `new Elysia().group('/a', (a) => a.use(${p})).use(${p})`)}`,
    'more routes than',
  ],
  [
    'Express',
    novice(
      `router.get({ path: '/a', parameters: {} }, () => 1)\n${doubling('express.Router()', (p) => `express.Router().use(${p}, ${p})`)}\nrouter.use(p60)`,
    ),
    'more routes than',
  ],
])('an application of %s that doubles 60 times affects only itself, and says why', (_name, code, reason) => {
  expect(check(writeProject({ 'app.ts': beside('const Bad = Type.Null()'), 'bad.ts': code }))).toContain(reason)
})

test.each([
  ['20,000 written levels', typebox(`export const Bad = ${nested('Type.Array(', ')')}`), 'nests too deeply'],
  ['an import cycle', `import { Bad as Same } from './bad'\nexport const Bad = Same`, 'import cycle'],
  ['a cycle of barrels', `export * from './bad'`, 'does not export'],
  ['a binary file', Buffer.from([0x7f, 0x45, 0x4c, 0x46, 0, 0, 0, 1, 0, 0, 2]), 'not a text file'],
  ['a file past the size limit', `export const Bad = '${'x'.repeat(9 * 1024 * 1024)}'`, 'larger than 8 MB'],
  ['a syntax error', typebox('export const Bad = Type.Object({ a: Type. })'), 'syntax error'],
])('%s affects only its file, and says why', (_name, content, reason) => {
  expect(check(writeProject({ 'app.ts': beside(`import { Bad } from './bad'`), 'bad.ts': content }))).toContain(reason)
})

test('a minified bundle, a symlink cycle, and broken manifests leave the rest intact', () => {
  const bundle = `var t={};${Array.from({ length: 30_000 }, (_unused, n) => `function f${n}(a){return t.Schema?a.get("/x",f${n}):a+${n}}`).join(';')}`
  const root = writeProject({
    'app.ts': beside('const Bad = Type.Null()'),
    'vendor.js': bundle,
    'tsconfig.json': '{ "extends": "./tsconfig.json", "compilerOptions": { "paths": 5,',
    'package.json': '{ "name": [',
  })
  symlinkSync(root, `${root}/loop`, 'junction')
  expect(check(root)).toBe('')
})

test('a file that cannot be read says why', () => {
  const root = writeProject({ 'app.ts': beside(`import { Bad } from './bad'`), 'bad.ts': '' })
  chmodSync(root, 0o755)
  chmodSync(dirname(root), 0o755)
  chmodSync(`${root}/bad.ts`, 0)
  // Permissions do not bind root, so the command gives that up once it has loaded.
  const asUser = [
    '--import',
    `data:text/javascript,import fs from 'node:fs'; const read = fs.readdirSync; fs.readdirSync = (...args) => (process.getuid() || process.setuid(65534), read(...args))`,
  ]
  expect(
    cli(root, ['check', '--format', 'json'], asUser)
      .json()
      .diagnostics.map(({ message }) => message)
      .join(),
  ).toMatch(/cannot be read \(EACCES\)[^]*does not read/)
})

test('nothing runs and nothing is polluted', () => {
  const { root, findings } = analyze(
    beside(`import fs from 'node:fs'
import { execSync } from 'node:child_process'
import merge from 'lodash/merge'
const mark = __dirname + '/ran'
fs.writeFileSync(mark, ''); require('fs').writeFileSync(mark, ''); execSync('touch ' + mark); process.exit(3); eval('process.exit(3)')
;({}).constructor.constructor('process.exit(3)')(); (() => {}).constructor('process.exit(3)')(); Type.String.constructor('process.exit(3)')()
;({}).__proto__.polluted = 1; Object.prototype.polluted = 1; [].constructor.prototype.polluted = 1; globalThis.polluted = 1
merge({}, JSON.parse('{ "__proto__": { "polluted": 1 } }')); Object.assign({}, { ['__proto__']: { polluted: 1 } }); Object.setPrototypeOf(Type, { polluted: 1 })
const Bad = Type.Partial(Type.Object({ ['__proto__']: Type.Object({ polluted: Type.Null() }), constructor: Type.String() }))`),
  )
  expect(
    findings()
      .filter(({ severity }) => severity !== 'hint')
      .map(({ rule }) => rule),
  ).toEqual(['invalid-path'])
  expect([existsSync(`${root}/ran`), {}.polluted, [].polluted, globalThis.polluted]).toEqual([
    false,
    undefined,
    undefined,
    undefined,
  ])
})
