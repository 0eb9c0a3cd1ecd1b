import { ts } from 'ts-morph'
import { groupBy } from '../../../shared/collections'
import { DecoratedClass } from '../evaluate/language/decorators'
import type { Fact } from '../evaluate/run'
import { ClassValue, type FunctionNode } from '../evaluate/values'
import { walk } from '../workspace/parse'
import { fileOf } from '../workspace/spans'
import { Creation, Definition, Invocation, Recorder } from './recorder'
import { isFunctionNode } from './speculation'
import { calleeOf } from './written'

/** What has become of things after an edit. They go by their names, and those of one name by their order. */

export type Subject = Recorder | ClassValue | Definition

/** For each subject of the earlier facts, its successor among the later ones, if that can be told. */
export function successorsOf(before: readonly Fact[], now: readonly Fact[]): Map<Subject, Subject | undefined> {
  return pairs(subjectsOf(before), subjectsOf(now), labelOf)
}

/** The same outermost function in a later text of its file. */
export function functionIn(source: ts.SourceFile, node: FunctionNode): FunctionNode | undefined {
  const earlier = node.getSourceFile()
  return source === earlier ? node : pairs(functionsOf(earlier), functionsOf(source), nameAround).get(node)
}

function pairs<T>(before: T[], now: T[], label: (item: T) => string): Map<T, T | undefined> {
  const later = groupBy(now, label)
  return new Map(
    [...groupBy(before, label)].flatMap(([name, items]) => {
      const candidates = later.get(name)
      return items.map((item, index) => [item, candidates?.length === items.length ? candidates[index] : undefined])
    }),
  )
}

function subjectsOf(facts: readonly Fact[]): Subject[] {
  const subjects = new Set<Subject>()
  for (const fact of facts) {
    if (fact instanceof Invocation) subjects.add(fact.target)
    else if (fact instanceof Creation) subjects.add(fact.recorder)
    else if (fact instanceof DecoratedClass) subjects.add(fact.type)
    else if (fact instanceof Definition) subjects.add(fact)
  }
  return [...subjects]
}

function labelOf(subject: Subject): string {
  const { node } =
    subject instanceof ClassValue ? subject : subject instanceof Recorder ? subject.creation : subject.call
  const callee = calleeOf(node)
  return [fileOf(node), nameAround(node), ts.isIdentifier(callee) ? callee.text : ''].join('\0')
}

function nameAround(node: ts.Node): string {
  const nameOf = (holder: ts.Node): ts.Node | undefined =>
    ts.isPropertyAccessExpression(holder) ? undefined : (holder as ts.NamedDeclaration).name
  const named = ts.findAncestor(node, (holder) => nameOf(holder) !== undefined)
  return (named && nameOf(named)?.getText()) ?? ''
}

function functionsOf(source: ts.SourceFile): FunctionNode[] {
  const functions: FunctionNode[] = []
  walk(source, (node) => {
    if (isFunctionNode(node)) functions.push(node)
    return !isFunctionNode(node)
  })
  return functions
}
