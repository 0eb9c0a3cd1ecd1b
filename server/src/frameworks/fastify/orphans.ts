import { ts } from 'ts-morph'
import { isFunctionNode } from '../../composition/speculation'
import { realParameters } from '../../evaluate/language/calls'
import type { Module } from '../../evaluate/modules/module'
import { moduleSyntaxOf } from '../../evaluate/modules/module-syntax'
import type { Modules } from '../../evaluate/modules/modules'
import { effectsOf } from '../../evaluate/uncertainty/effects'
import type { FunctionNode } from '../../evaluate/values'
import { dependenciesOf } from '../../workspace/packages'
import { unwrap, walk } from '../../workspace/parse'
import { isEntry } from './entries'
import { VERBS } from './library'

/** A function that takes a Fastify instance. */
export interface PluginCandidate {
  module: Module
  node: FunctionNode
  instanceIndex: number
}

const INSTANCE_TYPE = /^FastifyInstance$/
const PLUGIN_TYPE = /^FastifyPlugin/
const OTHER_ROUTER = /^(express|elysia|koa|hono|@novice1\/routing)$/
const DECLARING = new Set([...VERBS, 'route', 'register'])
const MAX_ALIASES = 6

/** Its type leads to Fastify's, `fastify-plugin` wraps it, or it declares routes in a package that has no other router. */
export function pluginCandidatesIn(module: Module): PluginCandidate[] {
  return pluginsIn(module.source, module.modules).map((plugin) => ({ ...plugin, module }))
}

export function pluginsIn(source: ts.SourceFile, modules: Modules): Omit<PluginCandidate, 'module'>[] {
  const { packages } = modules.workspace
  const dependencies = Object.keys(dependenciesOf(packages.ownerOf(source.fileName)))
  const named = [...dependencies, ...modules.graph.importsOf(source.fileName).packages]
  const hasOnlyFastify =
    (named.includes('fastify') || dependencies.length === 0) && !named.some((name) => OTHER_ROUTER.test(name))
  const isConfigured = isEntry(source.fileName, modules.workspace)
  const candidates: Omit<PluginCandidate, 'module'>[] = []
  walk(source, (node) => {
    if (ts.isTypeNode(node) || ts.isImportDeclaration(node)) return false
    if (!isFunctionNode(node)) return true
    const isInstance = (parameter: ts.ParameterDeclaration, index: number): boolean =>
      (leadsTo(INSTANCE_TYPE, parameter.type, modules) && (isConfigured || mayDeclare(parameter, node))) ||
      (index === 0 && (isDeclaredAsPlugin(node, modules) || (hasOnlyFastify && declaresRoutes(parameter, node))))
    const instanceIndex = realParameters(node).findIndex(isInstance)
    if (instanceIndex >= 0) candidates.push({ node, instanceIndex })
    return false
  })
  return candidates
}

/** Most functions that are given the instance only use its services. */
function mayDeclare({ name }: ts.ParameterDeclaration, node: FunctionNode): boolean {
  return effectsOf(node).calls.some(({ expression }) => {
    const callee = unwrap(expression)
    return ts.isPropertyAccessExpression(callee)
      ? DECLARING.has(callee.name.text) && (!ts.isPropertyAccessExpression(callee.expression) || !ts.isIdentifier(name))
      : ts.isElementAccessExpression(callee)
  })
}

function isDeclaredAsPlugin(node: FunctionNode, modules: Modules): boolean {
  const parent = ts.isParenthesizedExpression(node.parent) ? node.parent.parent : node.parent
  if (!ts.isCallExpression(parent)) return leadsTo(PLUGIN_TYPE, (parent as { type?: ts.TypeNode }).type, modules)
  const source = node.getSourceFile()
  const imported = ts.isIdentifier(parent.expression)
    ? moduleSyntaxOf(source).imports.get(parent.expression.text)
    : undefined
  const link = imported && modules.linker.link(imported.specifier, imported.name, source.fileName)
  return link?.kind === 'library' && link.specifier === 'fastify-plugin'
}

/** Whether the type is one that Fastify or a type provider exports under such a name, or is made from one. */
function leadsTo(exported: RegExp, type: ts.Node | undefined, modules: Modules, depth = 0): boolean {
  if (!type || depth > MAX_ALIASES) return false
  const inner = (other: ts.Node): boolean => leadsTo(exported, other, modules, depth + 1)
  if (ts.isIntersectionTypeNode(type)) return type.types.some(inner)
  const name = ts.isTypeReferenceNode(type)
    ? type.typeName
    : ts.isExpressionWithTypeArguments(type)
      ? type.expression
      : undefined
  const local = name && ts.isQualifiedName(name) ? name.left : name
  if (!name || !local || !ts.isIdentifier(local)) return false
  const source = type.getSourceFile()
  const imported = moduleSyntaxOf(source).imports.get(local.text)
  const link =
    imported &&
    modules.linker.link(imported.specifier, ts.isQualifiedName(name) ? name.right.text : imported.name, source.fileName)
  if (link?.kind === 'library') return /^(fastify$|@fastify\/)/.test(link.specifier) && exported.test(link.name)
  if (link && link.kind !== 'variable') return false
  const { statements = [] } = (link ? modules.workspace.syntaxTree(link.file) : source) ?? {}
  return statements.some((statement) => {
    const isType = ts.isTypeAliasDeclaration(statement) || ts.isInterfaceDeclaration(statement)
    if (!isType || statement.name.text !== (link?.local ?? local.text)) return false
    return ts.isTypeAliasDeclaration(statement)
      ? inner(statement.type)
      : statement.heritageClauses?.[0]?.types.some(inner)
  })
}

/** Whether it is used as in `app.get('/a', handler)`, `app.route({ … })` or `app.register(plugin, { prefix })`. */
function declaresRoutes({ name }: ts.ParameterDeclaration, node: FunctionNode): boolean {
  if (!ts.isIdentifier(name)) return false
  const hasKey = (object: ts.Node | undefined, keys: RegExp): boolean =>
    object !== undefined &&
    ts.isObjectLiteralExpression(object) &&
    object.properties.some((member) => keys.test(member.name?.getText() ?? ''))
  return effectsOf(node).calls.some(({ expression: callee, arguments: [first, ...others] = [] }) => {
    if (!ts.isPropertyAccessExpression(callee) || (unwrap(callee.expression) as ts.Identifier).text !== name.text)
      return false
    if (callee.name.text === 'route') return hasKey(first, /^(url|handler)$/)
    if (callee.name.text === 'register') return hasKey(others[0], /^(prefix|dir)$/)
    const isPath = first !== undefined && ts.isStringLiteralLike(first) && first.text.startsWith('/')
    return (
      VERBS.includes(callee.name.text) &&
      isPath &&
      others.some((other) => ts.isFunctionLike(other) || hasKey(other, /^(schema|handler)$/))
    )
  })
}
