import { ts } from 'ts-morph'
import type { Module } from '../evaluate/module'
import type { Run } from '../evaluate/run'
import { cachedByIdentity } from '../incremental/cached'
import { walk } from '../workspace/parse'
import { FRAMEWORKS } from '.'
import { Creation } from './common/recorder'
import { runUncalled, type Uncalled, uncalledAround, unknownArguments } from './common/speculation'
import type { Survey } from './common/survey'

const FACTORIES = new Map(FRAMEWORKS.flatMap(({ factories }) => Object.entries(factories ?? {})))

const REQUIRE = /\b(\w+)\s*\}?\s*=\s*require\(['"]([^'"]+)/g

const creatorOf = cachedByIdentity(({ recorder }: Creation) => uncalledAround(recorder.creation.node))

const evaluatedIn = cachedByIdentity(({ entered, facts }: Run): (ts.Node | undefined)[] => [
  ...entered,
  ...facts.filter((fact) => fact instanceof Creation).map(creatorOf),
])

/** Evaluates the functions that create an application and that no evaluated code calls, such as an exported `buildApp`. */
export function evaluateUncalledFactories(survey: Survey): void {
  const candidates = survey.inEntries(factoryUsersIn)
  if (candidates.length === 0) return
  const creators = new Set(survey.facts(Creation).map(creatorOf))
  const runs = candidates
    .filter(({ node }) => survey.runsThatEntered(node) === 0 && !creators.has(node))
    .map(({ module, node }) => ({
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

function factoryUsersIn(module: Module): { module: Module; node: Uncalled }[] {
  const { source, syntax, scope } = module
  const names = new Set<string>()
  for (const local of syntax.imports.keys()) {
    const link = module.linkOf(local)
    if (link?.kind === 'library' && FACTORIES.get(link.specifier)?.includes(link.name)) names.add(local)
  }
  for (const [, local = '', specifier = ''] of source.text.includes('require(') ? source.text.matchAll(REQUIRE) : []) {
    if (FACTORIES.has(specifier) && scope.findOwn(local)) names.add(local)
  }
  const users = new Set<Uncalled>()
  if (names.size === 0) return []
  walk(source, (node) => {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return
    const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.expression : node.expression
    const user = ts.isIdentifier(callee) && names.has(callee.text) ? uncalledAround(node) : undefined
    const isParameter =
      user && 'parameters' in user && user.parameters.some(({ name }) => name.getText() === callee.getText())
    if (user && !isParameter) users.add(user)
  })
  return [...users].map((node) => ({ module, node }))
}
