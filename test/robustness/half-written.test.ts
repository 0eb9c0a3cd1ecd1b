import fc from 'fast-check'
import { expect, test } from 'vitest'
import { FIXTURES } from '../fixtures/all'
import { analyzeFolder } from '../support/analyze'
import { filesOf, writeProject } from '../support/project'

const TOKENS = [
  '(',
  ')',
  '{',
  '}',
  '[',
  ']',
  ',',
  '.',
  '...',
  "'",
  '`',
  '=>',
  '@',
  ' null ',
  ' undefined ',
  ' 1 ',
  ' [] ',
  ' {} ',
  " 'x' ",
  ' Type ',
  ' this ',
]

/** Checks the workspace and writes its documents. A rule that throws shows as a finding. */
function exercise({ findings, analysis }, text) {
  expect(
    findings()
      .filter(({ message }) => message.includes('could not check this'))
      .map(({ message }) => message),
    text,
  ).toEqual([])
  for (const application of analysis.index.applications()) analysis.openApi(application, '3.0')
}

test.each(FIXTURES)('every prefix of %s, as when it is typed', (_name, fixture) => {
  const project = analyzeFolder(writeProject(fixture), false)
  for (const [file, text] of Object.entries(filesOf(fixture))) {
    for (let length = 0; length <= text.length; length++) {
      project.edit(file, text.slice(0, length))
      exercise(project, text.slice(0, length))
    }
  }
})

test.each(FIXTURES)('seeded mutations of %s', (_name, fixture) => {
  const project = analyzeFolder(writeProject(fixture), false)
  const mutation = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom('', ...TOKENS))
  const property = fc.property(
    fc.constantFrom(...Object.entries(filesOf(fixture))),
    fc.array(mutation, { minLength: 1, maxLength: 3 }),
    ([file, text], mutations) => {
      const words = text.split(/('[^'\n]*'|\w+)/)
      for (const [place, removed, inserted] of mutations) words.splice(place % words.length, removed, inserted)
      project.edit(file, words.join(''))
      exercise(project, words.join(''))
      project.edit(file, undefined)
    },
  )
  fc.assert(property, { seed: 20261220, numRuns: 400, endOnFailure: true })
})
