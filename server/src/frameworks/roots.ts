import { ts } from 'ts-morph'
import type { Module } from '../evaluate/module'
import { requestsIn } from '../evaluate/program/import-graph'
import type { Run } from '../evaluate/run'
import { declaredNames } from '../evaluate/statements'
import type { Closure } from '../evaluate/values'
import { cachedByIdentity } from '../incremental/cached'
import { localDeclarationOf } from '../workspace/local-declarations'
import { boundNames, walk } from '../workspace/parse'
import { FRAMEWORKS } from '.'
import { Creation } from './common/recorder'
import { runUncalled, type Uncalled, uncalledAround, unknownArguments } from './common/speculation'
import type { Survey } from './common/survey'

const FACTORIES = new Map(FRAMEWORKS.flatMap(({ factories }) => Object.entries(factories ?? {})))

const creatorOf = cachedByIdentity(({ recorder }: Creation) => uncalledAround(recorder.creation.node))

const evaluatedIn = cachedByIdentity(({ entered, facts }: Run): (ts.Node | undefined)[] => [
  ...entered,
  ...facts.filter((fact) => fact instanceof Creation).map(creatorOf),
])

/** Evaluates the functions that create an application and that no evaluated code calls, such as an exported `buildApp`. */
export function evaluateUncalledFactories(survey: Survey): void {
  const direct = survey.inEntries(factoryUsersIn)
  if (direct.length === 0) return
  const creators = new Set(survey.facts(Creation).map(creatorOf))
  const isUncalled = ({ node }: User): boolean => survey.runsThatEntered(node) === 0 && !creators.has(node)
  const candidates = new Map(direct.filter(isUncalled).map((user) => [user.node, user]))
  // A function that calls such a factory goes on to set the application up.
  for (const { module, node } of candidates.values())
    for (const caller of callersOf(node, module, survey)) if (isUncalled(caller)) candidates.set(caller.node, caller)
  const runs = [...candidates.values()].map(({ module, node }) => ({
    node,
    run: survey.remember([node, module, 'uncalled'], () => runUncalled(node, module, () => unknownArguments(node))),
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

const isFactory = (specifier: ts.Node | undefined): boolean =>
  specifier !== undefined && ts.isStringLiteralLike(specifier) && FACTORIES.has(specifier.text)

function factoryUsersIn(module: Module): User[] {
  const names = new Set<string>()
  for (const local of module.syntax.imports.keys()) {
    const link = module.linkOf(local)
    if (link?.kind === 'library' && FACTORIES.get(link.specifier)?.includes(link.name)) names.add(local)
  }
  const inline: Uncalled[] = []
  const { packages } = module.modules.graph.importsOf(module.file)
  for (const { literal, timing } of packages.some((name) => FACTORIES.has(name)) ? requestsIn(module.source) : []) {
    if (timing !== 'called' || !isFactory(literal)) continue
    const [user, declaration] = [uncalledAround(literal), ts.findAncestor(literal, ts.isVariableDeclaration)]
    if (user) inline.push(user)
    else if (declaration) for (const name of boundNames(declaration.name)) names.add(name)
  }
  return [...new Set([...inline, ...functionsCalling(names, module)])].map((node) => ({ module, node }))
}

/** The uncalled code in which one of these top-level names, or a member of one, is called. */
function functionsCalling(names: Set<string>, { source }: Module): Uncalled[] {
  const users: Uncalled[] = []
  if (names.size === 0) return users
  walk(source, (node) => {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return
    const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.expression : node.expression
    const isCalled = ts.isIdentifier(callee) && names.has(callee.text) && !localDeclarationOf(callee)
    const user = isCalled ? uncalledAround(node) : undefined
    if (user) users.push(user)
  })
  return users
}

function callersOf(factory: Uncalled, home: Module, survey: Survey): User[] {
  const own = home.source.statements
    .flatMap(declaredNames)
    .filter((name) => (home.scope.findOwn(name)?.value as Closure | undefined)?.node === factory)
  if (own.length === 0) return []
  return survey.flatMap([factory, 'callers'], survey.entries, (module) => {
    const leadsThere = (local: string): boolean => {
      const link = module.linkOf(local)
      return link?.kind === 'variable' && link.file === home.file && own.includes(link.local)
    }
    const names = module === home ? own : [...module.syntax.imports.keys()].filter(leadsThere)
    return functionsCalling(new Set(names), module).map((node) => ({ module, node }))
  })
}
