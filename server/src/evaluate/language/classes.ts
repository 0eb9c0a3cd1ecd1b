import { ts } from 'ts-morph'
import { hasModifier } from '../../workspace/parse'
import { LIMITS } from '../limits'
import type { Run } from '../run'
import type { Scope } from '../scope'
import {
  BaseClass,
  type Call,
  ClassValue,
  Closure,
  define,
  HostObject,
  isPlainObject,
  markGap,
  Unknown,
  type Value,
} from '../values'
import { stamp } from '../values/provenance'
import { invoke } from './calls'
import { applyDecorators } from './decorators'
import { evaluate, keyOfAccess, type MemberAccess } from './expressions'
import { methodValue, propertyKey } from './literals'
import { defineMember } from './members'
import { executeStatements } from './statements'

const isStatic = (member: ts.Node): boolean => hasModifier(member, ts.SyntaxKind.StaticKeyword)

/** The scope of a field initializer or static block, where `this` is given. */
function memberScope(type: ClassValue, thisValue: Value, run: Run): Scope {
  return type.scope.child(run.epoch, { thisValue, home: type, args: [], returns: [] })
}

export function defineClass(node: ts.ClassLikeDeclaration, scope: Scope, run: Run): ClassValue {
  const base = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]
  const type = new ClassValue(node, scope, base && evaluate(base, scope, run))
  stamp(type.statics, { node, epoch: run.epoch })
  stamp(type.methods, { node, epoch: run.epoch, instanceOf: type })
  if (node.name) scope.declare(node.name.text, type, run.epoch)

  for (const member of node.members) {
    if (!(ts.isMethodDeclaration(member) || ts.isAccessor(member)) || !member.body) continue
    const key = propertyKey(member.name, scope, run)
    const table = isStatic(member) ? type.statics : type.methods
    if (key instanceof Unknown) markGap(table, key)
    else define(table, key, methodValue(new Closure(member, scope, type), table[key]))
  }
  for (const member of node.members) {
    if (ts.isClassStaticBlockDeclaration(member))
      executeStatements(member.body.statements, memberScope(type, type, run), run)
    else if (ts.isPropertyDeclaration(member) && isStatic(member)) initializeField(member, type, type, run)
  }
  applyDecorators(type, run)
  return type
}

function initializeField(field: ts.PropertyDeclaration, type: ClassValue, holder: Value, run: Run): void {
  const scope = memberScope(type, holder, run)
  // A decorated field without a value is filled by dependency injection.
  const injected = field.modifiers?.some(ts.isDecorator) ? Unknown.atRunTime(field) : undefined
  const value = field.initializer ? evaluate(field.initializer, scope, run) : injected
  if (value !== undefined) defineMember(holder, propertyKey(field.name, scope, run), value, { node: field, scope, run })
}

export function construct(type: ClassValue, call: Call): Value {
  const { run, node } = call
  if (run.callDepth >= LIMITS.callDepth) return Unknown.about(node, `nests more than ${LIMITS.callDepth} calls deep`)
  if (run.follows && !run.follows(call.args)) return Unknown.atRunTime(node)
  const base = type.lineage.at(-1)?.parent
  const instance =
    base instanceof HostObject && base.invoke && !(base instanceof BaseClass)
      ? base.invoke(call)
      : stamp({}, { node, epoch: run.epoch, instanceOf: type })
  run.callDepth++
  try {
    const returned = initialize(type, { ...call, thisValue: instance })
    return isPlainObject(returned) ? returned : instance
  } finally {
    run.callDepth--
  }
}

/** Gives what the constructor returns. */
function initialize(type: ClassValue, call: Call): Value {
  const constructor = type.node.members.find((member) => ts.isConstructorDeclaration(member) && member.body)
  // With a parent, the fields are set when `super()` returns.
  if (!constructor || type.parent === undefined) initializeInherited(type, call)
  return constructor && invoke(new Closure(constructor as ts.ConstructorDeclaration, type.scope, type), call)
}

function initializeInherited(type: ClassValue, call: Call): void {
  if (type.parent instanceof ClassValue) initialize(type.parent, call)
  else if (type.parent instanceof BaseClass) type.parent.initialize(call.thisValue, call)
  else if (type.parent instanceof Unknown) markGap(call.thisValue as object, type.parent)
  for (const member of type.node.members) {
    if (ts.isPropertyDeclaration(member) && !isStatic(member)) initializeField(member, type, call.thisValue, call.run)
  }
}

export function callSuperConstructor(call: Call): void {
  const { home, thisValue } = call.scope.frame ?? {}
  if (home && thisValue) initializeInherited(home, { ...call, thisValue })
}

export function superMember(access: MemberAccess, scope: Scope, run: Run): Value {
  const key = keyOfAccess(access, scope, run)
  const table = scope.frame?.thisValue instanceof ClassValue ? 'statics' : 'methods'
  const owner =
    key instanceof Unknown
      ? undefined
      : scope.frame?.home?.lineage.slice(1).find((type) => Object.hasOwn(type[table], key))
  return owner ? owner[table][key as PropertyKey] : Unknown.about(access, 'is inherited from unknown code')
}
