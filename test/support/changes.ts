import { execFileSync } from 'node:child_process'
import { completed, createService, filesInMemory, messageOf } from '../../server/src/service'
import { filesOf, writeFiles, writeProject } from './project'

const ROOT = '/workspace'

function sideOf(given, label) {
  const isDocument = typeof given === 'object' && 'openapi' in given
  const files = isDocument
    ? { 'openapi.json': JSON.stringify(given, null, 1) }
    : { 'package.json': '{ "name": "api" }', ...filesOf(given) }
  const contents = new Map(Object.entries(files).map(([name, text]) => [`${ROOT}/${name}`, Buffer.from(text)]))
  return {
    host: { roots: isDocument ? [] : [ROOT], files: filesInMemory(contents) },
    version: { label, document: isDocument ? `${ROOT}/openapi.json` : undefined },
  }
}

/** The changes between two fixtures or documents. `at` is the text that one points at. */
export function changesOf(before, after) {
  const [older, newer] = [sideOf(before, 'before'), sideOf(after, 'after')]
  const service = createService(newer.host)
  const base = service.contractAt(older.host, { ...older.version, facesDocument: Boolean(newer.version.document) })
  // The editor's base crosses a thread.
  const { changes } = completed(service.changesSince(structuredClone(base), newer.version))
  return changes.map((change) => ({
    ...change,
    message: messageOf(change),
    at: service.text(change.span.file).slice(change.span.start, change.span.end),
  }))
}

export const verdictsOf = (before, after) => changesOf(before, after).map(({ level, kind }) => `${level} ${kind}`)

export const documentOf = (operation, more = {}) => ({
  openapi: '3.1.0',
  info: { title: 'api', version: '1' },
  paths: { '/books': { post: operation } },
  ...more,
})

const contentOf = (schema) => ({ content: { 'application/json': { schema } } })

export const withRequest = (schema, schemas = {}) =>
  documentOf({ requestBody: { required: true, ...contentOf(schema) } }, { components: { schemas } })

export const withResponse = (schema, schemas = {}) =>
  documentOf({ responses: { 200: { description: 'OK', ...contentOf(schema) } } }, { components: { schemas } })

export function git(root, ...args) {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false']
  return execFileSync('git', [...identity, ...args], { cwd: root, encoding: 'utf8', stdio: 'pipe' }).trim()
}

export function commit(root, files = {}) {
  writeFiles(root, files)
  git(root, 'add', '-A')
  git(root, 'commit', '--allow-empty', '-m', 'Change')
}

/** A fixture as the first commit of the branch `main`. */
export function writeRepository(fixture, options = undefined) {
  const root = writeProject(fixture, options)
  git(root, 'init', '--initial-branch', 'main')
  commit(root, { '.gitignore': 'node_modules\n.vscode\n' })
  return root
}

/** The two versions of a fixture in which `«old|new»` marks each edit. */
export const versionsOf = (fixture) => ['$1', '$2'].map((side) => fixture.replace(/«([^|»]*)\|([^»]*)»/g, side))
