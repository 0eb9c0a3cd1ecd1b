import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createService, diskHost, memoryHost } from '../../server/src/package'
import { cli, SAMPLE } from '../support/cli'
import { writeFiles, writeProject } from '../support/project'
import { fastify } from '../support/templates'

const FILES = {
  'package.json': '{ "name": "api", "version": "2.0.0" }',
  'src/app.ts': fastify(`import { path } from './páth s/path'
import loader from './missing'
app.get(path, { schema: { response: { 200: Type.Object({ a: Type.String() }) } } }, () => new Map([[1, { a: 1 }]]).get(1)!)
app.register(loader)`),
  'src/páth s/path.ts': `export const path = '/{id}'`,
}

const answersOf = async (service) => [
  await service.check(),
  await service.check({ types: false }),
  await service.routes(),
  await service.openapi(),
  await service.openapi({ version: '3.0' }),
]

const printedIn = (folder) =>
  [
    'check --format json',
    'check --format json --no-types',
    'routes --format json',
    'openapi',
    'openapi --openapi 3.0',
  ].map((command) => cli(folder, command.split(' ')).json())

test('both hosts give what the commands print', async () => {
  const root = writeProject(FILES)
  const printed = printedIn(root)
  expect(printed[0].diagnostics.length).toBeGreaterThan(printed[1].diagnostics.length)
  expect(printed[2].notices).toHaveLength(1)
  expect(await answersOf(createService(diskHost(root)))).toStrictEqual(printed)
  expect(await answersOf(createService(memoryHost(FILES)))).toStrictEqual(printed)
})

test('a folder inside a package gives what the commands print there', async () => {
  expect(await answersOf(createService(diskHost(`${SAMPLE}/src`)))).toStrictEqual(printedIn(`${SAMPLE}/src`))
})

test('each question sees the disk as it is, whatever was done to earlier answers', async () => {
  const root = writeProject(FILES)
  const service = createService(diskHost(root))
  const paths = async () => Object.keys((await service.openapi()).paths)
  ;(await service.openapi()).info.title = 'changed'
  expect((await service.openapi()).info.title).toBe('api')
  writeFiles(root, {
    'src/páth s/path.ts': `export const path = '/a'`,
    'src/missing.ts': `export default (app) => app.get('/b', () => 1)`,
  })
  expect(await paths()).toEqual(['/a', '/b'])
  rmSync(`${root}/src/missing.ts`)
  expect(await paths()).toEqual(['/a'])
})

test('a file in memory may be as people save it', async () => {
  const text = FILES['src/app.ts']
  const check = (name, content) => {
    const { 'src/app.ts': _app, ...others } = FILES
    return createService(memoryHost({ ...others, [name]: content })).check({ types: false })
  }
  const clean = await check('src/app.ts', text)
  expect(await check('./src/app.ts', `\uFEFF${text.replaceAll('\n', '\r\n')}`)).toEqual(clean)
  expect(await check('src\\app.ts', new Uint8Array(Buffer.from(`\uFEFF${text}`, 'utf16le')))).toEqual(clean)
})

test('a host in memory reads nothing from the disk', async () => {
  const root = writeProject(FILES)
  const files = { 'app.ts': fastify(`import { path } from '${root}/src/páth s/path'\napp.get(path, () => 1)`) }
  expect((await createService(memoryHost(files)).routes()).routes).toEqual([])
})

test.each([
  [() => diskHost('/no/such/folder'), '`/no/such/folder` does not exist'],
  [() => diskHost(`${SAMPLE}/package.json`), 'is a file'],
  [() => memoryHost(new Map()), 'takes an object'],
  [() => memoryHost({ '../a.ts': '' }), '`../a.ts` is not a file in the workspace'],
  [() => memoryHost({ 'a.ts': 1 }), '`a.ts` is neither a string nor bytes'],
  [() => createService('.'), 'takes a host'],
  [() => createService(memoryHost({})).openapi(), 'No routes were found'],
  [() => createService(memoryHost(FILES)).openapi({ app: 'apj' }), 'Choose one of: api.'],
  [() => createService(memoryHost(FILES)).openapi({ version: '2' }), "must be '3.1' or '3.0'"],
  [
    () => createService(memoryHost({ 'typebox-contracts.json': '{ "rule": 1 }' })).check(),
    'typebox-contracts.json:1:3: `rule` is not a setting',
  ],
])('bad input %# is refused with its cause', async (use, message) => {
  await expect(async () => use()).rejects.toThrow(message)
})
