import { isDeepStrictEqual } from 'node:util'
import { ts } from 'ts-morph'
import type { Application } from '../contract/application'
import type { ResolvedCall } from '../contract/calls'
import { resolveRequest } from '../contract/route-matching'
import { CLIENTS } from '../frameworks/clients'
import type { Client, ClientContext } from '../frameworks/clients/client'
import { dirname } from '../host/paths'
import { cachedByIdentity } from '../incremental/cached'
import { Memo, MemoMap } from '../incremental/memo'
import { Names } from '../types/names'
import { walk } from '../workspace/parse'
import { fileOf } from '../workspace/spans'
import type { WorkspaceIndex } from './workspace-index'

const candidatesIn = cachedByIdentity((source: ts.SourceFile) => {
  const found: { client: Client; call: ts.CallExpression }[] = []
  walk(source, (call) => {
    const callee =
      ts.isCallExpression(call) && call.expression.getWidth(source) < 200 ? call.expression.getText(source) : ''
    for (const client of CLIENTS)
      if (callee && client.callee.test(callee)) found.push({ client, call: call as ts.CallExpression })
  })
  return found
})

/** The calls that the workspace's client code makes, each with its route or page. */
export class Callers {
  private readonly mentions = new MemoMap((file: string) => {
    const text = this.index.workspace.files.text(file) ?? ''
    return {
      usesAxios: /['"]axios['"]/.test(text),
      setsBase: /\.defaults\.baseURL\s*=/.test(text),
      clients: CLIENTS.map(({ callee }) => callee.test(text)),
    }
  }, isDeepStrictEqual)

  private readonly files = new Memo<{ files: string[]; setsBase: boolean }>(() => {
    const all = this.index.workspace.sourceFiles().map((file) => ({ file, ...this.mentions.get(file) }))
    // Without axios, `.get('/x')` is a route's declaration and no call.
    const isUsed = CLIENTS.map(({ libraries }) => !('axios' in libraries) || all.some(({ usesAxios }) => usesAxios))
    const files = all
      .filter(({ clients }) => clients.some((isMentioned, index) => isMentioned && isUsed[index]))
      .map(({ file }) => file)
    return { files, setsBase: all.some(({ setsBase }) => setsBase) }
  }, isDeepStrictEqual)

  private readonly resolved = new Memo((): ResolvedCall[] => {
    const { workspace, modules } = this.index
    const { applications, survey } = this.index.composition()
    if (survey.entries.length === 0) return []
    const names = new Names(modules)
    const { files, setsBase } = this.files.get()
    const context: ClientContext = { survey, valueAt: (node) => names.valueAt(node), setsBaseAtRunTime: setsBase }
    const sources = files.flatMap((file) => workspace.syntaxTree(file) ?? [])
    const calls = [
      ...CLIENTS.flatMap((client) => client.declared?.(context) ?? []),
      ...sources.flatMap(candidatesIn).flatMap(({ client, call }) => client.read(call, context) ?? []),
    ]
    const serversOf = ({ node }: Application): string[] =>
      workspace.configurations.in(dirname(fileOf(node))).settings.openapi?.servers?.map(({ url }) => url) ?? []
    return calls.map((call) => ('targets' in call ? call : resolveRequest(call, applications, serversOf)))
  })

  constructor(private readonly index: WorkspaceIndex) {}

  calls(): ResolvedCall[] {
    return this.resolved.get()
  }
}
