import { ts } from 'ts-morph'
import { boundNames, hasModifier } from '../../workspace/parse'
import type { Run } from '../run'
import type { Scope } from '../scope'
import { Attempt } from '../uncertainty/attempt'
import { Closure, Exit, isPlainObject, Unknown, type Value } from '../values'
import { provenanceOf } from '../values/provenance'
import { declarePattern } from './assignment'
import { defineClass } from './classes'
import { evaluate } from './expressions'
import { Flow, type Flows, Sequence } from './flow'
import { propertyKey } from './literals'
import { executeCountedLoop, executeForEach } from './loops'
import { setMember } from './members'
import { applyBinary } from './operators'

const { SyntaxKind } = ts

type Executor<N> = (node: N, scope: Scope, run: Run) => Flows | void

export function execute(node: ts.Node, scope: Scope, run: Run): Flows {
  return (EXECUTORS[node.kind] as Executor<ts.Node> | undefined)?.(node, scope, run) ?? Flow.Next
}

export function hoistFunctions(statements: readonly ts.Statement[], scope: Scope, run: Run): void {
  for (const statement of statements) {
    if (!ts.isFunctionDeclaration(statement) || !statement.body) continue
    scope.declare(statement.name?.text ?? DEFAULT_EXPORT, new Closure(statement, scope), run.epoch)
  }
}

export function executeStatements(statements: readonly ts.Statement[], scope: Scope, run: Run): Flows {
  hoistFunctions(statements, scope, run)
  const sequence = new Sequence(run)
  try {
    for (const statement of statements) {
      if (!sequence.proceeds(execute(statement, scope, run), statement)) return sequence.exits
    }
    return sequence.exits | Flow.Next
  } finally {
    sequence.close()
  }
}

/** The variable that holds `export default <expression>`. No identifier can collide with it. */
export const DEFAULT_EXPORT = '*default*'

export function declareVariables(list: ts.VariableDeclarationList, scope: Scope, run: Run): void {
  const isVar = !(list.flags & ts.NodeFlags.BlockScoped)
  const into = isVar ? scope.functionScope : scope
  for (const declaration of list.declarations) {
    const { name, initializer } = declaration
    // A `var` is older than any branch that it stands in.
    if (isVar && ts.isIdentifier(name) && !into.findOwn(name.text)) into.declare(name.text, undefined, into.epoch)
    const existing = isVar && ts.isIdentifier(name) ? into.findOwn(name.text) : undefined
    if (existing && !initializer) continue
    const value = initializer && evaluate(initializer, scope, run)
    if (existing) run.writable(existing).value = value
    else declarePattern(name, value, scope, run, into)
    const provenance = scope.frame || !ts.isIdentifier(name) ? undefined : provenanceOf(value)
    if (provenance?.epoch.run === run) provenance.declaration ??= declaration
  }
}

const executeVariables: Executor<ts.VariableStatement> = (node, scope, run) => {
  if (!hasModifier(node, SyntaxKind.DeclareKeyword)) declareVariables(node.declarationList, scope, run)
}

function executeEither(condition: Value, whenTrue: () => Flows, whenFalse: () => Flows, run: Run): Flows {
  if (!(condition instanceof Unknown)) return condition ? whenTrue() : whenFalse()
  const [left, right] = run.either(condition, [whenTrue, whenFalse], (flows) => flows === Flow.Throw)
  return left | right
}

const executeIf: Executor<ts.IfStatement> = ({ expression, thenStatement, elseStatement }, scope, run) =>
  executeEither(
    evaluate(expression, scope, run),
    () => execute(thenStatement, scope, run),
    () => (elseStatement ? execute(elseStatement, scope, run) : Flow.Next),
    run,
  )

const executeSwitch: Executor<ts.SwitchStatement> = (node, scope, run) => {
  const subject = evaluate(node.expression, scope, run)
  const { clauses } = node.caseBlock
  const executeFrom = (start: number): Flows =>
    executeStatements(
      clauses.slice(start).flatMap(({ statements }) => statements),
      scope.child(run.epoch),
      run,
    )
  const search = (index: number): Flows => {
    const clause = clauses[index]
    if (!clause)
      return clauses.some(ts.isDefaultClause) ? executeFrom(clauses.findIndex(ts.isDefaultClause)) : Flow.Next
    if (ts.isDefaultClause(clause)) return search(index + 1)
    const label = evaluate(clause.expression, scope, run)
    const matches = applyBinary(SyntaxKind.EqualsEqualsEqualsToken, subject, label, clause.expression)
    return executeEither(
      matches,
      () => executeFrom(index),
      () => search(index + 1),
      run,
    )
  }
  const flows = search(0)
  return flows & Flow.Break ? (flows & ~Flow.Break) | Flow.Next : flows
}

function executeCaught(tryBlock: ts.Block, catchClause: ts.CatchClause, scope: Scope, run: Run): Flows {
  const error = new Unknown('an error may be thrown at run time', catchClause)
  const [attempt, { attempts }] = [new Attempt(run, error), run]
  let flows: Flows
  run.attempts = [...attempts, attempt]
  try {
    flows = execute(tryBlock, scope, run)
  } finally {
    run.attempts = attempts
  }
  if (!attempt.mayHaveThrown) return flows
  const executeCatch = (): Flows => {
    attempt.rewind()
    const inner = scope.child(run.epoch)
    if (catchClause.variableDeclaration) declarePattern(catchClause.variableDeclaration.name, error, inner, run)
    return execute(catchClause.block, inner, run)
  }
  return flows === Flow.Throw ? executeCatch() : executeEither(error, executeCatch, () => flows & ~Flow.Throw, run)
}

const executeTry: Executor<ts.TryStatement> = ({ tryBlock, catchClause, finallyBlock }, scope, run) => {
  const flows = catchClause ? executeCaught(tryBlock, catchClause, scope, run) : execute(tryBlock, scope, run)
  const last = finallyBlock ? execute(finallyBlock, scope, run) : Flow.Next
  return last & Flow.Next ? flows | (last & ~Flow.Next) : last
}

const executeJump: Executor<ts.BreakOrContinueStatement> = (node, _scope, run) => {
  if (!node.label) return ts.isBreakStatement(node) ? Flow.Break : Flow.Continue
  run.label = `${ts.isBreakStatement(node) ? 'break' : 'continue'} ${node.label.text}`
  return Flow.Labelled
}

const executeLabelled: Executor<ts.LabeledStatement> = ({ label, statement }, scope, run) => {
  const flows = execute(statement, scope, run)
  const endsHere = flows & Flow.Labelled && run.label === `break ${label.text}`
  return endsHere ? (flows & ~Flow.Labelled) | Flow.Next : flows
}

/** Enums and namespaces merge into what already has their name. */
function mergeTarget(name: string, node: ts.Node, scope: Scope, run: Run): Value {
  const target = scope.findOwn(name)?.value ?? run.adopt({}, node)
  scope.declare(name, target, run.epoch)
  return target
}

const executeEnum: Executor<ts.EnumDeclaration> = (node, scope, run) => {
  const target = mergeTarget(node.name.text, node, scope, run)
  const inner = scope.child(run.epoch)
  let previous: Value = -1
  for (const member of node.members) {
    const name = propertyKey(member.name, inner, run)
    const site = { node: member, scope, run }
    const value = member.initializer
      ? evaluate(member.initializer, inner, run)
      : applyBinary(SyntaxKind.PlusToken, previous, 1, member)
    setMember(target, name, value, site)
    if (typeof value === 'number') setMember(target, String(value), name, site)
    if (typeof name === 'string') inner.declare(name, value, run.epoch)
    previous = value
  }
}

export function declaredNames(statement: ts.Node): string[] {
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(({ name }) => boundNames(name))
  if (ts.isExportAssignment(statement)) return [DEFAULT_EXPORT]
  if (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement))
    return [statement.name?.text ?? DEFAULT_EXPORT]
  const isNamed =
    ts.isEnumDeclaration(statement) || ts.isModuleDeclaration(statement) || ts.isImportEqualsDeclaration(statement)
  return isNamed ? [statement.name.text] : []
}

const executeNamespace: Executor<ts.ModuleDeclaration> = (node, scope, run) => {
  const { body } = node
  if (!body || hasModifier(node, SyntaxKind.DeclareKeyword)) return
  const target = mergeTarget(node.name.text, node, scope, run)
  const inner = scope.child(run.epoch)
  if (isPlainObject(target)) for (const [name, value] of Object.entries(target)) inner.declare(name, value, run.epoch)
  const statements: readonly ts.Statement[] = ts.isModuleBlock(body) ? body.statements : [body as ts.ModuleDeclaration]
  hoistFunctions(statements, inner, run)
  for (const statement of statements) {
    execute(statement, inner, run)
    if (statement !== body && !hasModifier(statement, SyntaxKind.ExportKeyword)) continue
    for (const name of declaredNames(statement))
      setMember(target, name, inner.findOwn(name)?.value, { node: statement, scope, run })
  }
}

const EXECUTORS: Partial<Record<ts.SyntaxKind, Executor<never>>> = {
  [SyntaxKind.ExpressionStatement]: (node: ts.ExpressionStatement, scope, run) =>
    evaluate(node.expression, scope, run) instanceof Exit ? Flow.Throw : Flow.Next,
  [SyntaxKind.VariableStatement]: executeVariables,
  [SyntaxKind.Block]: (node: ts.Block, scope, run) => executeStatements(node.statements, scope.child(run.epoch), run),
  [SyntaxKind.IfStatement]: executeIf,
  [SyntaxKind.SwitchStatement]: executeSwitch,
  [SyntaxKind.TryStatement]: executeTry,
  [SyntaxKind.ForStatement]: executeCountedLoop,
  [SyntaxKind.WhileStatement]: executeCountedLoop,
  [SyntaxKind.DoStatement]: executeCountedLoop,
  [SyntaxKind.ForOfStatement]: executeForEach,
  [SyntaxKind.ForInStatement]: executeForEach,
  [SyntaxKind.BreakStatement]: executeJump,
  [SyntaxKind.ContinueStatement]: executeJump,
  [SyntaxKind.LabeledStatement]: executeLabelled,
  [SyntaxKind.ThrowStatement]: (_node, _scope, run) => (run.possibleThrows++, Flow.Throw),
  [SyntaxKind.ReturnStatement]: (node: ts.ReturnStatement, scope, run) => {
    const value = node.expression && evaluate(node.expression, scope, run)
    scope.frame?.returns.push({ value, node: node.expression ?? node, observed: run.observe?.() })
    return Flow.Return
  },
  [SyntaxKind.ClassDeclaration]: (node: ts.ClassDeclaration, scope, run) => {
    if (hasModifier(node, SyntaxKind.DeclareKeyword)) return
    scope.declare(node.name?.text ?? DEFAULT_EXPORT, defineClass(node, scope, run), run.epoch)
  },
  [SyntaxKind.EnumDeclaration]: executeEnum,
  [SyntaxKind.ModuleDeclaration]: executeNamespace,
  [SyntaxKind.ExportAssignment]: (node: ts.ExportAssignment, scope, run) =>
    scope.declare(DEFAULT_EXPORT, evaluate(node.expression, scope, run), run.epoch),
  [SyntaxKind.ImportEqualsDeclaration]: ({ name, moduleReference }: ts.ImportEqualsDeclaration, scope, run) => {
    if (!ts.isExternalModuleReference(moduleReference))
      scope.declare(name.text, evaluate(moduleReference, scope, run), run.epoch)
  },
}
