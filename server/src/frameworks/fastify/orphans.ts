import { ts } from 'ts-morph'
import { realParameters } from '../../evaluate/calls'
import type { Module } from '../../evaluate/module'
import type { FunctionNode } from '../../evaluate/values'
import { cachedByIdentity } from '../../incremental/cached'
import type { Package } from '../../workspace/packages'
import { walk } from '../../workspace/parse'
import { relative, withoutExtension } from '../../workspace/paths'
import { isFunctionNode } from '../common/speculation'

/** A function that takes a Fastify instance, by the look of its declaration. */
export interface PluginCandidate {
  module: Module
  node: FunctionNode
  instanceIndex: number
}

const INSTANCE_TYPE = /^(\w+\.)?(Fastify(Instance|Type[bB]ox\w*|App|Server)|\w+Fastify(Instance)?)\b/

export const pluginCandidatesIn = cachedByIdentity((module: Module): PluginCandidate[] => {
  const { source } = module
  const candidates: PluginCandidate[] = []
  if (!/fastify/i.test(source.text)) return candidates
  walk(source, (node) => {
    if (ts.isTypeNode(node) || ts.isImportDeclaration(node)) return false
    if (!isFunctionNode(node)) return true
    const instanceIndex = realParameters(node).findIndex(
      (parameter, index) => isInstance(parameter) || (index === 0 && isDeclaredAsPlugin(node)),
    )
    if (instanceIndex >= 0) candidates.push({ module, node, instanceIndex })
    return false
  })
  return candidates
})

function isInstance({ name, type }: ts.ParameterDeclaration): boolean {
  return name.getText() === 'fastify' || INSTANCE_TYPE.test(type?.getText() ?? '')
}

function isDeclaredAsPlugin(node: FunctionNode): boolean {
  const parent = ts.isParenthesizedExpression(node.parent) ? node.parent.parent : node.parent
  if (ts.isCallExpression(parent)) return /^(fp|fastifyPlugin)$/.test(parent.expression.getText())
  return /FastifyPlugin/.test((parent as { type?: ts.TypeNode }).type?.getText() ?? '')
}

/** Whether a script serves this file with `fastify start`, which makes its plugin the root. */
export function isStartedByScript(file: string, { directory, manifest }: Package): boolean {
  const stem = (path: string): string => withoutExtension(path).replace(/^(\.\/)?((src|dist|build|lib)\/)*/, '')
  const scripts = Object.values(manifest.scripts ?? {}).filter((script) => typeof script === 'string')
  const served = scripts.flatMap((script) =>
    /\bfastify start\b/.test(script) ? (script.match(/[\w./-]+\.[cm]?[jt]s\b/g) ?? []) : [],
  )
  return served.some((path) => stem(path) === stem(relative(directory, file)))
}
