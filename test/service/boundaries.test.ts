import { readdirSync, readFileSync } from 'node:fs'
import { ESLint } from 'eslint'
import { expect, test } from 'vitest'
import { createService, DISK } from '../../server/src/service'
import { SAMPLE } from '../support/cli'
import { REPOSITORY } from '../support/project'

test('no answer of the service holds anything but plain data', () => {
  const service = createService({ roots: [SAMPLE], files: DISK }, { usesTypes: true })
  const findings = service.findings()
  const answers = {
    findings: [...findings.values()],
    ignoreFixes: [...findings.values()].flat().flatMap(service.ignoreFixes),
    applications: service.applications(),
    namedSchemas: service.namedSchemas(),
    document: [service.document(undefined, '3.1')],
  }
  const places = service
    .sourceFiles()
    .flatMap((file) => [...service.text(file).matchAll(/\w+/g)].map(({ index }) => [file, index]))
  for (const name of ['hover', 'occurrences', 'offers', 'lenses', 'schemaText'])
    answers[name] = places.flatMap((place) => service[name](...place) ?? [])
  for (const [name, answer] of Object.entries(answers)) {
    expect(answer.length, name).toBeGreaterThan(0)
    expect(structuredClone(answer), name).toStrictEqual(answer)
  }
})

test.each([
  ['cli/check.ts', '../analysis/analysis'],
  ['lsp/session.ts', '../service/checking'],
  ['lsp/session.ts', 'ts-morph'],
  ['cli/check.ts', 'node:fs'],
  ['workspace/workspace.ts', 'node:fs'],
  ['frameworks/nest/index.ts', '../../incremental/cached'],
])('the linter keeps %s from importing %s', async (file, specifier) => {
  const { rules } = await new ESLint({ cwd: REPOSITORY }).calculateConfigForFile(`server/src/${file}`)
  const overrideConfig = { rules: { 'no-restricted-imports': rules['no-restricted-imports'] } }
  const [{ messages }] = await new ESLint({ overrideConfigFile: true, overrideConfig }).lintText(
    `import '${specifier}'`,
  )
  expect(messages[0]?.ruleId).toBe('no-restricted-imports')
})

test('only frameworks/ and libraries/ name a framework', () => {
  const folder = `${REPOSITORY}/server/src`
  const files = readdirSync(folder, { recursive: true }).filter((file) => /^(?!frameworks|libraries).*\.ts$/.test(file))
  const names = /fastify|elysia|nestjs|\bexpress\b|kontract|novice|simply-?openapi|axios/i
  expect(files.length).toBeGreaterThan(100)
  expect(files.filter((file) => names.test(readFileSync(`${folder}/${file}`, 'utf8')))).toEqual([])
})
