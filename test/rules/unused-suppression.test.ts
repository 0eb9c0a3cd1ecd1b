import { expect, test } from 'vitest'
import { suppressionFixes } from '../../server/src/rules/engine/suppressions'
import { applyEdits } from '../../server/src/workspace/spans'
import { analyze, analyzeFolder } from '../support/analyze'
import { expectFindings, ruleTests } from '../support/rule-tester'
import { fastify, typebox } from '../support/templates'

const { speaks, silent } = ruleTests('unused-suppression')
const faulty = `const A = Type.Number({ minimum: 5, maximum: 1, default: 'x' })`

speaks(
  'a comment that silences nothing',
  typebox(`// typebox-contracts-ignore «hint|invalid-default»: it was wrong once\nconst A = Type.String()`),
)
speaks('an unknown rule', typebox(`// typebox-contracts-ignore-file «warning|type-drfit»`), {
  says: 'Did you mean `type-drift`?',
})

silent(
  'a comment for two rules',
  typebox(`// typebox-contracts-ignore invalid-default, unsatisfiable-schema: a test of ours\n${faulty}`),
)
silent(
  'stacked comments',
  typebox(
    `// typebox-contracts-ignore invalid-default\n/* typebox-contracts-ignore unsatisfiable-schema */\n${faulty}`,
  ),
)
silent(
  'a comment for the file',
  typebox(`${faulty}\n// typebox-contracts-ignore-file invalid-default, unsatisfiable-schema`),
)
silent('the words inside a string', typebox(`const help = '// typebox-contracts-ignore type-drift'`))

test('a comment silences only its rule and its line', () => {
  expectFindings(
    typebox(`// typebox-contracts-ignore invalid-default
const A = Type.Number({ minimum: «unsatisfiable-schema:error|5», maximum: 1, default: 'x' })
const B = Type.Number({ default: «invalid-default:warning|'x'» })`),
  )
})

test('without the type checker, a comment for a rule that needs it is not called unused', () => {
  const { root } = analyze(
    fastify(`type Box<T> = { a: T }
// typebox-contracts-ignore type-mismatch
app.post<{ Body: Box<number> }>('/a', { schema: { body: Type.Object({ a: Type.String() }) } }, () => 1)`),
  )
  expect(analyzeFolder(root, false).findings()).toEqual([])
})

test('the configuration changes severities and turns rules off', () => {
  expectFindings(`${typebox(`const A = Type.Number({ minimum: «unsatisfiable-schema:hint|5», maximum: 1, default: 'x' })`)}
// @file typebox-contracts.json
{ /* ours */ "rules": { "unsatisfiable-schema": "hint", "invalid-default": "off" } }`)
})

test.each([0, 1])('ignore action %i silences its finding', (index) => {
  const text = typebox(`function make() {\r\n  return Type.Number({ default: 'x' })\r\n}\r\nmake()`)
  const project = analyze(text)
  const [finding] = project.findings()
  const { edits } = suppressionFixes(finding, project.analysis.workspace.syntaxTree(finding.span.file))[index]
  project.edit('app.ts', applyEdits(text, edits))
  expect(project.findings()).toEqual([])
})
