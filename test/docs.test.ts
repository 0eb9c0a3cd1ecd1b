import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import manifest from '../package.json'
import { createProgram } from '../server/src/cli/program'
import { LIMITS } from '../server/src/evaluate/limits'
import { DEFAULT_SETTINGS } from '../server/src/lsp/session'
import { RULES } from '../server/src/rules'
import { CHANGE_KINDS } from '../shared/changes'
import { ConfigurationSchema } from '../shared/configuration'
import { RULE_NAMES } from '../shared/rule-names'
import { analyze } from './support/analyze'
import { verdictsOf } from './support/changes'
import { REPOSITORY } from './support/project'
import { elysia, fastify, nest } from './support/templates'

const read = (path) => readFileSync(join(REPOSITORY, path), 'utf8')
const sectionsOf = (text, marks) =>
  text
    .split(`\n${marks} `)
    .slice(1)
    .map((section) => [section.slice(0, section.indexOf('\n')), section])
const firstCells = (text, pattern) =>
  [...text.matchAll(new RegExp(`^\\| (${pattern}) +\\|`, 'gm'))].map(([, cell]) => cell.replaceAll('`', ''))

const RULE_SECTIONS = sectionsOf(read('docs/rules.md'), '###')

test('the documented rules are the real ones', () => {
  expect(RULE_SECTIONS.map(([name]) => name)).toEqual(RULE_NAMES)
  expect([...RULES.map(({ name }) => name), 'unused-suppression', 'breaking-change']).toEqual(RULE_NAMES)
})

test.each(RULE_SECTIONS.filter(([name]) => name !== 'breaking-change'))(
  'the examples of %s are wrong and right',
  (name, section) => {
    const [, framework, wrong, right] = /```ts ?(\w*)\n\/\/ Wrong\n([^]*?)\n\/\/ Right\n([^]*?)```/.exec(section)
    const template = { elysia, nest }[framework] ?? fastify
    const rulesIn = (code) => [
      ...new Set(
        analyze(template(code))
          .findings()
          .map(({ rule }) => rule),
      ),
    ]
    expect([rulesIn(wrong), rulesIn(right)]).toEqual([[name], []])
  },
)

test('the example of breaking-change is a break, which its comment accepts', () => {
  const [, before, wrong, right] = /\/\/ Before\n([^]*?)\/\/ Wrong\n([^]*?)\/\/ Right\n([^]*?)```/.exec(
    RULE_SECTIONS.at(-1)[1],
  )
  expect([wrong, right].map((code) => verdictsOf(fastify(before), fastify(code)))).toEqual([
    ['breaking request-narrowed'],
    [],
  ])
})

test('the documented kinds of change are the real ones', () => {
  const [, section] = sectionsOf(read('docs/changes.md'), '##').find(([title]) => title === 'Kinds')
  expect(firstCells(section, '`[\\w-]+`')).toEqual(CHANGE_KINDS)
})

test('the documented commands and flags are the real ones', () => {
  const documented = sectionsOf(read('docs/command-line.md'), '##').map(([name, section]) => [
    name,
    firstCells(section, '`--[\\w-]+`'),
  ])
  expect(documented).toEqual(
    createProgram(() => {}).commands.map((command) => [
      command.name(),
      command.options.filter(({ hidden }) => !hidden).map(({ long }) => long),
    ]),
  )
})

test('the documented settings, palette commands and configuration keys are the real ones', () => {
  const { configuration, commands } = manifest.contributes
  const editors = read('docs/editors.md')
  expect(firstCells(editors, '`typeboxContracts\\.\\w+`')).toEqual(Object.keys(configuration.properties))
  expect(
    Object.entries(configuration.properties).map(([key, setting]) => [key.split('.')[1], setting.default]),
  ).toEqual(Object.entries(DEFAULT_SETTINGS))
  expect(firstCells(editors, "[A-Z][\\w']* [\\w' ]*\\w")).toEqual(commands.map(({ title }) => title))
  expect(['$schema', ...firstCells(read('docs/configuration.md'), '`\\w+`')]).toEqual(
    Object.keys(ConfigurationSchema.properties),
  )
})

test('the documented limits are the real ones', () => {
  const { speculativeDepth, ...stated } = LIMITS
  const values = [...read('docs/limits.md').matchAll(/\| ([\d,]+) +\|$/gm)].map(([, value]) =>
    Number(value.replaceAll(',', '')),
  )
  expect(values).toEqual(Object.values(stated))
})

test('every link of the manual leads somewhere, and the README lists every page', () => {
  const pages = readdirSync(join(REPOSITORY, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`)
  expect(pages.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([])
  for (const page of ['README.md', ...pages]) {
    for (const [, path, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page
      expect(existsSync(join(REPOSITORY, target)), `${page} links to ${target}`).toBe(true)
      if (anchor)
        expect(
          read(target)
            .match(/(?<=^#+ ).*/gm)
            .map((title) =>
              title
                .toLowerCase()
                .replace(/[^\w -]/g, '')
                .replaceAll(' ', '-'),
            ),
        ).toContain(anchor)
    }
  }
})
