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
      imports: CLIENTS.map(({ requiredMention }) => requiredMention?.test(text) ?? true),
      setsBase: CLIENTS.some(({ baseSetter }) => baseSetter?.test(text)),
      clients: CLIENTS.map(({ callee }) => callee.test(text)),
    }
  }, isDeepStrictEqual)

  private readonly files = new Memo<{ files: string[]; setsBase: boolean }>(() => {
    const all = this.index.workspace.sourceFiles().map((file) => ({ file, ...this.mentions.get(file) }))
    const isUsed = CLIENTS.map((_client, index) => all.some(({ imports }) => imports[index]))
    const files = all
      .filter(({ clients }) => clients.some((isMentioned, index) => isMentioned && isUsed[index]))
      .map(({ file }) => file)
    return { files, setsBase: all.some(({ setsBase }) => setsBase) }
  }, isDeepStrictEqual)

  private readonly inFile = new MemoMap((file: string) => {
    const source = this.index.workspace.syntaxTree(file)
    return (source ? candidatesIn(source) : []).flatMap(({ client, call }) => client.read(call, this.context()) ?? [])
  })

  private readonly resolved = new Memo((): ResolvedCall[] => {
    const { workspace } = this.index
    const { applications } = this.index.composition()
    const calls = [
      ...CLIENTS.flatMap((client) => client.declared?.(this.context()) ?? []),
      ...this.callingFiles().flatMap((file) => this.inFile.get(file)),
    ]
    const serversOf = ({ node }: Application): string[] =>
      workspace.configurations.in(dirname(fileOf(node))).settings.openapi?.servers?.map(({ url }) => url) ?? []
    return calls.map((call) => ('targets' in call ? call : resolveRequest(call, applications, serversOf)))
  })

  constructor(private readonly index: WorkspaceIndex) {}

  calls(): ResolvedCall[] {
    return this.resolved.get()
  }

  /** Reads the files one by one. `calls` does that too, but without a step between them. */
  *read(): Iterable<undefined> {
    for (const file of this.callingFiles()) yield void this.inFile.get(file)
  }

  private callingFiles(): string[] {
    return this.index.entryFiles().length === 0 ? [] : this.files.get().files
  }

  private context(): ClientContext {
    const { index } = this
    const names = new Names(index.modules)
    return {
      // Most clients never ask for it, and so their calls outlast a composition.
      get survey() {
        return index.composition().survey
      },
      valueAt: (node) => names.valueAt(node),
      setsBaseAtRunTime: this.files.get().setsBase,
    }
  }
}
