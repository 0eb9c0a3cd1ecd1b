import { spawnSync } from 'node:child_process'
import { chmodSync, existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { commit, git, writeRepository } from '../support/changes'
import { CLI, cli } from '../support/cli'
import { newFolder, writeFiles, writeProject } from '../support/project'
import { fastify, typebox } from '../support/templates'

const book = (maxLength) =>
  typebox(`export const Book = Type.Object({ title: Type.String({ maxLength: ${maxLength} }) })`)
const app = (from = './book') =>
  fastify(`import { Book } from '${from}'
app.post('/books', { schema: { body: Book } }, () => {})
app.put('/books/:id', { schema: { body: Book } }, () => {})`)
const API = { 'app.ts': app(), 'book.ts': book(200) }
const diff = (root, ...args) => cli(root, ['diff', ...args])
const summaryOf = (root, ...args) => diff(root, ...args, '--format', 'json').json().summary
const [NONE, BROKEN, WIDENED] = [
  [0, 0],
  [2, 0],
  [0, 2],
].map(([breaking, safe]) => ({ breaking, risky: 0, safe }))

function narrowedRepository() {
  const root = writeRepository(API, { name: 'mes données' })
  writeFiles(root, { 'book.ts': book(80) })
  return root
}

test('a shared schema is one entry for people, and one for each operation in JSON', () => {
  const root = narrowedRepository()
  const message = '`title` may now have 80 characters at most; before, 200.'
  expect(diff(root, 'main')).toMatchObject({
    status: 1,
    stderr: '',
    stdout: `book.ts:2:56 breaking request-narrowed
  ${message}
  POST /books, PUT /books/{id}
  Now refused: {"title":"textxxxxxxxx… (81 characters)"}

1 change: 1 breaking, 0 risky, 0 safe.
`,
  })
  const { changes, summary } = diff(root, 'main', '--format', 'json').json()
  const example = { in: 'body', value: { title: 'text'.padEnd(81, 'x') } }
  const common = {
    level: 'breaking',
    kind: 'request-narrowed',
    app: 'api',
    message,
    file: 'book.ts',
    line: 2,
    column: 56,
    example,
  }
  expect([changes, summary]).toEqual([
    [
      { ...common, method: 'POST', path: '/books' },
      { ...common, method: 'PUT', path: '/books/{id}' },
    ],
    BROKEN,
  ])
  expect(diff(root, 'main', '--format', 'github').stdout).toMatch(/^::error file=book.ts,line=2,col=56,[^\n]*\n$/)
  expect(diff(root, 'main', '--format', 'sarif').json().runs[0].results).toMatchObject([
    { ruleId: 'request-narrowed', level: 'error' },
  ])
  expect(diff(root, 'main', '--fail-on', 'never').status).toBe(0)
})

test('--fail-on risky fails where the default does not', () => {
  const root = writeRepository(API)
  writeFiles(root, { 'book.ts': book('Number(process.env.N)') })
  expect([diff(root, 'main').status, diff(root, 'main', '--fail-on', 'risky').status]).toEqual([0, 1])
})

test('each side is a ref, a merge base, a folder, a document, or a path at a ref', () => {
  const root = writeRepository(API)
  cli(root, ['openapi', '--out', 'openapi.yaml', '--openapi', '3.0'])
  commit(root)
  git(root, 'checkout', '-b', 'topic')
  commit(root, { 'book.ts': book(80) })
  expect(summaryOf(root, 'topic', 'main')).toEqual(WIDENED)
  git(root, 'checkout', 'main')
  commit(root, { 'book.ts': book(50) })
  git(root, 'checkout', 'topic')
  cli(root, ['openapi', '--out', 'new.json'])
  expect([summaryOf(root, 'main'), summaryOf(root, 'HEAD'), summaryOf(root, 'new.json')]).toEqual([WIDENED, NONE, NONE])
  for (const sides of [
    ['main...'],
    ['main...topic'],
    ['openapi.yaml'],
    ['HEAD~1:openapi.yaml', 'new.json'],
    ['main~1', 'new.json'],
    [writeProject(API), '.'],
  ])
    expect(summaryOf(root, ...sides), sides.join(' ')).toEqual(BROKEN)
  const [{ file, line }] = diff(root, 'new.json', 'openapi.yaml', '--format', 'json').json().changes
  expect(readFileSync(join(root, file), 'utf8').split('\n')[line - 1].trim()).toBe('maxLength: 200')
  writeFiles(root, { 'main/package.json': '{}', 'main/app.ts': app(), 'main/book.ts': book(80) })
  expect(summaryOf(root, 'main', 'new.json')).toEqual(NONE)
})

test('a ref has the packages of its repository as they were, links too, and the installed ones as they are', () => {
  const root = writeRepository({
    'package.json': '{ "workspaces": ["packages/*"] }',
    'packages/api/package.json': '{ "name": "api" }',
    'packages/api/app.ts': app('models'),
    'packages/models/package.json': '{ "name": "models", "main": "src/index.ts" }',
    'packages/models/src/index.ts': "export * from './linked/book'",
    'common/book.ts': `import { LIMIT } from 'limits'\n${book('LIMIT')}`,
    'node_modules/limits/package.json':
      '{ "name": "limits", "main": "index.js", "dependencies": { "@sinclair/typebox": "*" } }',
    'node_modules/limits/index.js': 'exports.LIMIT = 200',
  })
  symlinkSync('../../../common', join(root, 'packages/models/src/linked'))
  commit(root)
  writeFiles(root, { 'common/book.ts': book(80) })
  expect([summaryOf(join(root, 'packages/api'), 'main'), summaryOf(root, 'main', 'packages/api')]).toEqual([
    BROKEN,
    BROKEN,
  ])
})

test.each([
  ['a BOM and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('a document or a committed file with %s is read as the clean one', (_name, saved) => {
  const root = writeRepository({ ...API, 'book.ts': saved(book(200)) })
  commit(root, { 'api.yaml': saved(cli(root, ['openapi', '--format', 'yaml']).stdout) })
  writeFiles(root, { 'book.ts': book(80) })
  expect([summaryOf(root, 'main'), summaryOf(root, 'main:api.yaml')]).toEqual([BROKEN, BROKEN])
})

test('--app chooses among applications', () => {
  const inPackage = (name) =>
    Object.entries({ ...API, 'package.json': `{ "name": "${name}" }` }).map(([file, text]) => [`${name}/${file}`, text])
  const root = writeRepository(Object.fromEntries(['shop', 'admin'].flatMap(inPackage)))
  writeFiles(root, { 'admin/book.ts': book(80) })
  expect([[], ['--app', 'admin'], ['--app', 'shop']].map((flags) => summaryOf(root, 'main', ...flags))).toEqual([
    BROKEN,
    BROKEN,
    NONE,
  ])
  expect(diff(root, 'main', '--app', 'shops')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean `shop`?'),
  })
})

test('the repository is only read: no hook or filter runs, and a ref is no option', () => {
  const root = narrowedRepository()
  const script = join(root, '.git/trace.sh')
  writeFiles(root, {
    '.git/trace.sh': `#!/bin/sh\ntouch "${root}/ran"\ncat`,
    '.git/info/attributes': '* filter=trace diff=trace',
  })
  chmodSync(script, 0o755)
  for (const key of ['filter.trace.smudge', 'filter.trace.clean', 'diff.trace.textconv', 'core.fsmonitor'])
    git(root, 'config', key, `"${script}"`)
  const index = readFileSync(join(root, '.git/index'))
  expect(summaryOf(root, 'main')).toEqual(BROKEN)
  expect(diff(root, '--', '--output=ran').stderr).toContain('git has no revision `--output=ran`')
  expect([existsSync(join(root, 'ran')), readFileSync(join(root, '.git/index'))]).toEqual([false, index])
})

function expectRefusal({ status, stdout, stderr }, cause) {
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(cause)])
}

test('what git cannot give is named', () => {
  const root = writeRepository(API)
  commit(root, { 'book.ts': book(80), 'later/app.ts': '' })
  git(root, 'config', 'uploadpack.allowFilter', 'true')
  const [shallow, partial] = ['--depth=1', '--filter=blob:none'].map((flag) => {
    const clone = newFolder()
    git(clone, 'clone', flag, pathToFileURL(root).href, '.')
    return clone
  })
  expectRefusal(diff(root, 'mian'), 'git has no revision `mian`')
  expectRefusal(diff(root, 'main:gone.json'), '`gone.json` does not exist in `main`')
  expectRefusal(diff(join(root, 'later'), 'HEAD~1'), '`later` does not exist in `HEAD~1`')
  expectRefusal(diff(root, 'main..HEAD'), 'is a range')
  expectRefusal(diff(shallow, 'HEAD~1'), 'git fetch --unshallow')
  expectRefusal(diff(shallow, 'origin/develop...'), 'git fetch origin develop:refs/remotes/origin/develop')
  expectRefusal(diff(partial, 'HEAD~1'), 'partial clone')
  expectRefusal(diff(writeProject(API), 'main'), 'is not in a git repository')
  expectRefusal(
    spawnSync(process.execPath, [CLI, 'diff', 'main'], { cwd: root, env: { PATH: newFolder() }, encoding: 'utf8' }),
    'git was not found',
  )
})

test('a side that cannot be read does not pass for removed routes', () => {
  const root = writeRepository(API)
  const documents = {
    'cut.json': ['{ "openapi": "3.1.0", "paths": {', 'it is not valid JSON'],
    'tabs.yaml': ['openapi: 3.1.0\npaths:\n\t/a: {}', 'it is not valid YAML'],
    'empty.yaml': ['', 'not an OpenAPI document'],
    'old.yaml': ['swagger: "2.0"', 'it is version 2.0'],
    'bare.yaml': ['openapi: 3.1.0', 'it has no `paths`'],
    'list.yaml': ['openapi: 3.1.0\npaths: [a]', '`paths` is not an object'],
    'split.yaml': ['openapi: 3.1.0\npaths: { /a: { $ref: a.yaml } }', '`a.yaml` is in another file'],
    'dangling.yaml': [
      "openapi: 3.1.0\npaths: { /a: { get: { parameters: [{ name: a, in: query, schema: { $ref: '#/components/schemas/A' } }] } } }",
      'leads nowhere',
    ],
  }
  for (const [name, [text, cause]] of Object.entries(documents)) {
    writeFiles(root, { [name]: text })
    expectRefusal(diff(root, 'main', name), cause)
  }
  writeFiles(root, { 'book.ts': book('{') })
  expectRefusal(diff(root, 'main'), 'This file has a syntax error')
  rmSync(join(root, 'app.ts'))
  rmSync(join(root, 'book.ts'))
  expectRefusal(diff(root, 'main'), 'No routes were found')
})

test("in Markdown, a user's text stands only in code spans", () => {
  const name = 'a`\n\n# <img src=x> [b](http://example.com) @here ``'
  const version = (value, more) =>
    fastify(
      `const name = ${JSON.stringify(name)}
app.post('/<b>` +
        '`' +
        `', { schema: { description: name, security: [${more && '{ [name]: [name] }'}], operationId: name + '${more}',
  body: Type.Object({ [name]: Type.Literal(name + '${value}') }) } }, () => {})`,
    )
  const root = writeProject({ 'old/app.ts': version(1, ''), 'new/<i>`.ts': version(2, 'more') })
  const { stdout } = diff(root, 'old', 'new', '--format', 'markdown')
  expect(stdout).toContain('<img src=x>')
  const outsideCode = stdout.replace(/`[^`\n]+`/g, '')
  expect(outsideCode.match(/^#.*/gm)).toEqual(['## API changes', '### Breaking', '### Risky'])
  expect(outsideCode).not.toMatch(/[`<>[\]@\\]|example/)
})
