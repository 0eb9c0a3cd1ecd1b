// Edits of the corpus's largest applications, timed on our server and on TypeScript's.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import ts from 'typescript'
import { CLI } from '../support/cli'
import { connect } from '../support/lsp-client'
import { problemWith } from '../corpus/score'
import { connectTypeScript, medianEdit } from './measure'

const APPLICATION_COUNT = 5
const EDIT_COUNT = 15
const PAUSE_MS = 600

/** The largest entries of the corpus's list, each with the folder of its checkout. */
export function largestApplications(folder) {
  const entries = JSON.parse(readFileSync(new URL('../corpus/applications.json', import.meta.url), 'utf8'))
  return entries
    .toSorted((a, b) => b.routes - a.routes)
    .slice(0, APPLICATION_COUNT)
    .map((entry) => {
      const checkout = join(folder, entry.repository.replace('/', '+'))
      const problem = problemWith(entry, checkout)
      if (problem) throw new Error(`${entry.repository} in ${folder}: ${problem}.`)
      return { name: entry.repository, routes: entry.routes, root: join(checkout, entry.folder) }
    })
}

function nodesOf(root, file) {
  const source = ts.createSourceFile(file, readFileSync(join(root, file), 'utf8'), ts.ScriptTarget.Latest, true)
  const nodes = [source]
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child))
  return nodes.sort((a, b) => a.getStart() - b.getStart())
}

const isObjectSchema = (node) =>
  ts.isCallExpression(node) &&
  /^\w+\.Object$/.test(node.expression.getText()) &&
  ts.isObjectLiteralExpression(node.arguments[0] ?? node)

/** Rules choose the places, so that nobody picks the easy ones. docs/performance.md states them. */
async function editsIn(root, client) {
  const { routes } = JSON.parse(
    execFileSync(process.execPath, [CLI, 'routes', '--format', 'json'], { cwd: root, encoding: 'utf8' }),
  )
  const sizeOf = ({ file }) => readFileSync(join(root, file)).length
  const { file, line } = routes.toSorted((a, b) => sizeOf(a) - sizeOf(b))[routes.length >> 1]
  const nodes = nodesOf(root, file)
  const lineStart = nodes[0].getSourceFile().getPositionOfLineAndCharacter(line - 1, 0)
  const bodies = nodes.filter((node) => ts.isBlock(node) && ts.isFunctionLike(node.parent))
  const handler = bodies.find(({ pos }) => pos > lineStart) ?? bodies.at(-1)

  const { schemas } = await client.request('typeboxContracts/outline')
  const files = schemas.map(({ location }) => relative(root, decodeURIComponent(new URL(location.uri).pathname)))
  const countOf = (name) => files.filter((other) => other === name).length
  const schemaFile = [...new Set(files)]
    .filter((name) => !name.startsWith('..'))
    .sort((a, b) => countOf(b) - countOf(a))
    .find((name) => nodesOf(root, name).some(isObjectSchema))
  const schema = nodesOf(root, schemaFile).find(isObjectSchema)
  const builders = schema.expression.expression.getText()
  return {
    'in a handler': { file, offset: handler.getStart() + 1, text: '\nconsole.log(1);' },
    'in a schema': {
      file: schemaFile,
      offset: schema.arguments[0].getStart() + 1,
      text: `\nadded: ${builders}.String(),`,
    },
    'a new export': { file, offset: nodes[0].getSourceFile().end, text: '\nexport const added = 1;' },
  }
}

/** Adds each text and takes it out again in turn. `answer` waits for the file's diagnostics. */
async function timesOf(edits, client, answer) {
  const times = {}
  for (const [name, { file, offset, text }] of Object.entries(edits)) {
    await client.open(file)
    await answer(file)
    await setTimeout(3000)
    const edit = ([from, to]) => client.splice(file, offset, from.length, to).then(() => answer(file))
    times[name] = await medianEdit(['', text], edit, { count: EDIT_COUNT, pauseMs: PAUSE_MS })
    await client.notify('textDocument/didClose', { textDocument: { uri: client.uri(file) } })
  }
  return times
}

export async function realEdits(root, tsc) {
  const client = await connect(root)
  const edits = await editsIn(root, client)
  const ours = await timesOf(edits, client, (file) => client.until(file))
  await client.close()
  const peer = await connectTypeScript(root, tsc)
  const theirs = await timesOf(edits, peer, peer.pull)
  await peer.stop()
  return Object.entries(edits).map(([name, { file }]) => ({ name, file, ours: ours[name], theirs: theirs[name] }))
}
