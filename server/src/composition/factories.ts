import { ts } from 'ts-morph'
import { groupBy } from '../../../shared/collections'
import { declaredNames } from '../evaluate/language/statements'
import type { Module } from '../evaluate/modules/module'
import { requestsIn } from '../evaluate/program/import-graph'
import type { Run } from '../evaluate/run'
import type { Closure } from '../evaluate/values'
import { cachedByIdentity, lazy } from '../incremental/cached'
import { localDeclarationOf } from '../workspace/local-declarations'
import { boundNames, walk } from '../workspace/parse'
import type { Framework } from './framework'
import { Creation } from './recorder'
import { runUncalled, type Uncalled, uncalledAround, unknownArguments } from './speculation'
import type { Survey } from './survey'

/** By package, the exports that create an application. */
type Factories = ReadonlyMap<string, readonly string[]>

const creatorOf = cachedByIdentity(({ recorder }: Creation) => uncalledAround(recorder.creation.node))

const evaluatedIn = cachedByIdentity(({ entered, facts }: Run): (ts.Node | undefined)[] => [
  ...entered,
  ...facts.filter((fact) => fact instanceof Creation).map(creatorOf),
])

/** Evaluates the functions that create an application and that no evaluated code calls, such as an exported `buildApp`. */
export function evaluateUncalledFactories(survey: Survey, frameworks: readonly Framework[]): void {
  const factories: Factories = new Map(frameworks.flatMap((framework) => Object.entries(framework.factories ?? {})))
  const direct = survey.entries.flatMap((module) => survey.summaryOf(factoryUsersIn, module, factories))
  if (direct.length === 0) return
  const creators = new Set(survey.facts(Creation).map(creatorOf))
  const isUncalled = ({ node }: User): boolean => survey.runsThatEntered(node) === 0 && !creators.has(node)
  const candidates = new Map(direct.filter(isUncalled).map((user) => [user.node, user]))
  const importers = lazy(() => groupBy(survey.inEntries(importsIn), ({ target }) => target))
  // A function that calls such a factory goes on to set the application up.
  for (const { module, node } of candidates.values())
    for (const caller of callersOf(node, module, importers, survey))
      if (isUncalled(caller)) candidates.set(caller.node, caller)
  const runs = [...candidates.values()].map(({ module, node }) => ({
    node,
    run: survey.summaryOf(runWithUnknownArguments, node, module),
  }))
  // A factory that another one calls is already evaluated there, with its real arguments.
  const isCalledByAnother = ({ node, run }: (typeof runs)[number]): boolean =>
    runs.some(
      (other) => other.run !== run && evaluatedIn(other.run).includes(node) && !evaluatedIn(run).includes(other.node),
    )
  for (const found of runs) if (!isCalledByAnother(found)) survey.include(found.run)
}

interface User {
  module: Module
  node: Uncalled
}

function runWithUnknownArguments(node: Uncalled, module: Module): Run {
  return runUncalled(node, module, () => unknownArguments(node))
}

function factoryUsersIn(module: Module, factories: Factories): User[] {
  const names = new Set<string>()
  for (const local of module.syntax.imports.keys()) {
    const link = module.linkOf(local)
    if (link?.kind === 'library' && factories.get(link.specifier)?.includes(link.name)) names.add(local)
  }
  const inline: Uncalled[] = []
  const { packages } = module.modules.graph.importsOf(module.file)
  for (const { literal, timing } of packages.some((name) => factories.has(name)) ? requestsIn(module.source) : []) {
    if (timing !== 'called' || !factories.has(literal.text)) continue
    const [user, declaration] = [uncalledAround(literal), ts.findAncestor(literal, ts.isVariableDeclaration)]
    if (user) inline.push(user)
    else if (declaration) for (const name of boundNames(declaration.name)) names.add(name)
  }
  return [...new Set([...inline, ...functionsCalling(module, [...names])])].map((node) => ({ module, node }))
}

/** The uncalled code in which one of these top-level names, or a member of one, is called. */
function functionsCalling({ source }: Module, names: string[]): Uncalled[] {
  const users: Uncalled[] = []
  if (names.length === 0) return users
  walk(source, (node) => {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return
    const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.expression : node.expression
    const isCalled = ts.isIdentifier(callee) && names.includes(callee.text) && !localDeclarationOf(callee)
    const user = isCalled ? uncalledAround(node) : undefined
    if (user) users.push(user)
  })
  return users
}

interface Import {
  module: Module
  local: string
  /** The variable that it leads to. */
  target: string
}

const variableKey = (file: string, name: string): string => `${file}\0${name}`

function importsIn(module: Module): Import[] {
  return [...module.syntax.imports.keys()].flatMap((local) => {
    const link = module.linkOf(local)
    return link?.kind === 'variable' ? [{ module, local, target: variableKey(link.file, link.local) }] : []
  })
}

function callersOf(factory: Uncalled, home: Module, importers: () => Map<string, Import[]>, survey: Survey): User[] {
  const own = home.source.statements
    .flatMap(declaredNames)
    .filter((name) => (home.scope.findOwn(name)?.value as Closure | undefined)?.node === factory)
  const uses = own.flatMap((local) => [
    { module: home, local },
    ...(importers().get(variableKey(home.file, local)) ?? []),
  ])
  const inOrder = [...groupBy(uses, ({ module }) => module)].sort(
    ([a], [b]) => survey.entries.indexOf(a) - survey.entries.indexOf(b),
  )
  return inOrder.flatMap(([module, imports]) => {
    const names = imports.map(({ local }) => local)
    return survey.summaryOf(functionsCalling, module, names).map((node) => ({ module, node }))
  })
}
