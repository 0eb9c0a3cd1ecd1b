import { ts } from 'ts-morph'
import { hasModifier } from '../../workspace/parse'
import type { Run } from '../run'
import { type Call, ClassValue, type Decoration, HostObject, possibilities, Unknown, type Value } from '../values'
import { provenanceOf } from '../values/provenance'
import { callBack, realParameters } from './calls'
import { evaluate } from './expressions'
import { propertyKey } from './literals'
import type { Site } from './members'

/** A fact: a library's decorator was applied to this class or to one of its members. */
export class DecoratedClass {
  constructor(readonly type: ClassValue) {}
}

/** What a library's decorator factory returns. Applying it only records it on the class. */
export class LibraryDecorator extends HostObject {
  constructor(
    readonly library: string,
    readonly decoratorName: string,
    readonly creation: Call,
  ) {
    super()
  }

  get(_key: PropertyKey, node: ts.Node): Value {
    return Unknown.about(node, 'is not evaluated')
  }

  override invoke({ args, run }: Call): Value {
    record(this, args, run)
    return args[2] ?? args[0]
  }
}

function record(decorator: Decoration['decorator'], [target, member, index]: Value[], run: Run): void {
  const type = target instanceof ClassValue ? target : provenanceOf(target)?.instanceOf
  if (!type || provenanceOf(type.methods)?.epoch.run !== run) return
  const isFirst =
    decorator instanceof HostObject && type.decorations.every((known) => known.decorator instanceof Unknown)
  if (isFirst) run.facts.push(new DecoratedClass(type))
  type.decorations.push({
    decorator,
    member: typeof member === 'string' ? member : undefined,
    parameterIndex: typeof index === 'number' ? index : undefined,
  })
}

/** Calls a decorator with `(target, key, descriptor or index)`. One that is unknown is recorded as such. */
export function applyDecorator(decorator: Value, args: Value[], site: Site): void {
  if (!(decorator instanceof Unknown)) return void callBack(decorator, args, site)
  record(decorator, args, site.run)
  for (const candidate of possibilities(decorator))
    if (candidate instanceof LibraryDecorator) callBack(candidate, args, site)
}

/** In the order of TypeScript's `experimentalDecorators`: per member its parameters, then itself, last to first. */
export function applyDecorators(type: ClassValue, run: Run): void {
  const { node, scope } = type
  const applyAll = (decorated: ts.Node, args: () => Value[]): void => {
    const modifiers: readonly ts.Node[] = (decorated as ts.HasModifiers).modifiers ?? []
    const decorators = modifiers.filter(ts.isDecorator)
    const values = decorators.map(({ expression }) => ({ expression, value: evaluate(expression, scope, run) }))
    for (const { expression, value } of values.reverse())
      applyDecorator(value, args(), { node: expression, scope, run })
  }
  for (const member of node.members) {
    const key =
      ts.isMethodDeclaration(member) || ts.isPropertyDeclaration(member)
        ? propertyKey(member.name, scope, run)
        : undefined
    if (typeof key !== 'string') continue
    const target = hasModifier(member, ts.SyntaxKind.StaticKeyword) ? type : type.methods
    const parameters = ts.isMethodDeclaration(member) ? realParameters(member) : []
    for (const [index, parameter] of [...parameters.entries()].reverse())
      applyAll(parameter, () => [target, key, index])
    applyAll(member, () => [target, key, run.adopt({ value: type.methods[key] }, member)])
  }
  applyAll(node, () => [type])
}
