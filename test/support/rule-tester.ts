import { expect, test } from 'vitest'
import { groupBy } from '../../shared/collections'
import { parseSource, syntaxErrorsOf } from '../../server/src/workspace/parse'
import { applyEdits } from '../../server/src/workspace/spans'
import { analyze } from './analyze'
import { filesOf } from './project'
import { startForReal } from './real'

/**
 * A fixture marks each expected finding as `«severity|text»`, or as `«rule:severity|text»` for another rule than the
 * one under test. Any other finding fails the test.
 */
const MARKER = /«(?:([a-z-]+):)?(error|warning|hint)\|([^»]*)»/

export function parseMarkers(fixture, defaultRule = undefined) {
  const files = { ...filesOf(fixture) }
  const expected = []
  for (const path of Object.keys(files)) {
    for (let match = MARKER.exec(files[path]); match; match = MARKER.exec(files[path])) {
      const [, rule = defaultRule, severity, text] = match
      expected.push(`${path}:${match.index} ${severity} ${rule} ${JSON.stringify(text)}`)
      files[path] = files[path].replace(MARKER, () => text)
    }
  }
  return { files, expected }
}

export function expectFindings(fixture, rule = undefined, options = {}) {
  const { files, expected } = parseMarkers(fixture, rule)
  const project = analyze(files, options)
  const findings = project.findings()
  const actual = findings.map(({ span, severity, rule: name, message }) => {
    const path = span.file.slice(project.root.length + 1)
    return {
      key: `${path}:${span.start} ${severity} ${name} ${JSON.stringify(files[path].slice(span.start, span.end))}`,
      message,
    }
  })
  expect({
    missed: expected.filter((key) => actual.every((finding) => finding.key !== key)),
    spurious: actual.filter(({ key }) => !expected.includes(key)).map(({ key, message }) => `${key}: ${message}`),
  }).toEqual({ missed: [], spurious: [] })
  return { project, files, findings }
}

/** Applies a fix, checks that the result parses and has fewer findings of the rule, and gives the changed text. */
function tryFix({ project, files, findings }, rule, { title, edits }) {
  const changed = [...groupBy(edits, ({ file }) => file.slice(project.root.length + 1))].map(([path, own]) => [
    path,
    applyEdits(files[path], own),
  ])
  for (const [path, text] of changed) {
    expect(syntaxErrorsOf(parseSource(path, text)), `"${title}" gives:\n${text}`).toEqual([])
    project.edit(path, text)
  }
  const ofRule = (list) => list.filter((finding) => finding.rule === rule)
  const left = ofRule(project.findings()).length
  expect(left, `"${title}" leaves the finding in:\n${changed.join('\n')}`).toBeLessThan(ofRule(findings).length)
  for (const [path] of changed) project.edit(path, undefined)
  return changed.map(([, text]) => text).join('\n')
}

/**
 * `says` is part of a message. `fixes` maps a title to part of the fixed text; every fix on offer is applied and
 * checked, listed or not. `throws` and `proof` show on the real framework that the rule is right.
 */
export function ruleTests(rule) {
  async function run(fixture, { says, fixes = {}, throws, proof, installed } = {}) {
    const result = expectFindings(fixture, rule, { installed })
    const own = result.findings.filter((finding) => finding.rule === rule)
    if (says) expect(own.map(({ message }) => message).join('\n')).toContain(says)
    const fixed = own.flatMap((finding) => finding.fixes.map((fix) => [fix.title, tryFix(result, rule, fix)]))
    for (const [title, text] of Object.entries(fixes)) {
      expect(fixed.map(([offered]) => offered)).toContain(title)
      expect(
        fixed
          .filter(([offered]) => offered === title)
          .map(([, result]) => result)
          .join('\n'),
      ).toContain(text)
    }
    if (throws) await expect(startForReal(result.files)).rejects.toThrow(throws)
    if (proof) await proof((await startForReal(result.files)).request)
    return own
  }
  return {
    speaks: (name, fixture, options = undefined) =>
      test(`${rule} reports ${name}`, async () => expect(await run(fixture, options)).not.toEqual([])),
    silent: (name, fixture, options = undefined) =>
      test(`${rule} is silent on ${name}`, async () => expect(await run(fixture, options)).toEqual([])),
  }
}

/** A proof that one request gets this status, and this body if one is given. */
export function answers(line, { send = undefined, headers = undefined, status, body = undefined }) {
  return async (request) => {
    const response = await request(line, send, headers)
    expect(response.status, JSON.stringify(response.body)).toBe(status)
    if (body !== undefined) expect(response.body).toEqual(body)
  }
}
