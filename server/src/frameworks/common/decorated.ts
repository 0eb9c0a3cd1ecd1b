import { ts } from 'ts-morph'
import type { Survey } from '../../composition/survey'
import { argumentOf, type Written } from '../../composition/written'
import type { Claim, Slot } from '../../contract/route'
import { realParameters } from '../../evaluate/language/calls'
import { DecoratedClass, LibraryDecorator } from '../../evaluate/language/decorators'
import { type ClassValue, Closure, type Members, Native, packageBehind, Unknown } from '../../evaluate/values'

/** One use of a library's decorator. */
export interface Use {
  name: string
  node: ts.Node
  parameterIndex?: number
  argument(index: number): Written
  decorator: LibraryDecorator
}

export interface DecoratedMethod {
  name: string
  closure: Closure
  /** In the order of application, which is from the bottom up. */
  uses: Use[]
  /** A decorator of the user's that could not be evaluated. */
  unknown?: Unknown
}

export function decoratorFactories(library: string, names: readonly string[]): Members {
  return Object.fromEntries(
    names.map((name) => [name, new Native((call) => new LibraryDecorator(library, name, call))]),
  )
}

function usesOn(type: ClassValue, member: string | undefined, library: string): Use[] {
  return type.decorations.flatMap(({ decorator, member: decorated, parameterIndex }) => {
    if (decorated !== member || !(decorator instanceof LibraryDecorator) || decorator.library !== library) return []
    const { creation, decoratorName: name } = decorator
    return [
      {
        name,
        node: creation.node,
        parameterIndex,
        decorator,
        argument: (index: number) => argumentOf(creation, index),
      },
    ]
  })
}

/** The decorators on the class and on its ancestors, nearest first. */
export function classUses(type: ClassValue, library: string): Use[] {
  return type.lineage.flatMap((ancestor) => usesOn(ancestor, undefined, library))
}

/** The methods that have a decorator of the library, in source order, inherited ones last. */
export function decoratedMethods(type: ClassValue, library: string): DecoratedMethod[] {
  const methods = new Map<string, DecoratedMethod>()
  for (const ancestor of type.lineage) {
    for (const [name, closure] of Object.entries(ancestor.methods)) {
      if (methods.has(name) || !(closure instanceof Closure)) continue
      const others = ancestor.decorations.filter(
        ({ member, parameterIndex }) => member === name && parameterIndex === undefined,
      )
      const unknown = others
        .map(({ decorator }) => decorator)
        .find((other): other is Unknown => other instanceof Unknown && !packageBehind(other))
      methods.set(name, { name, closure, uses: usesOn(ancestor, name, library), unknown })
    }
  }
  return [...methods.values()].filter(({ uses }) => uses.length > 0)
}

function usesLibrary({ decorations }: ClassValue, library: string): boolean {
  return decorations.some(({ decorator }) => decorator instanceof LibraryDecorator && decorator.library === library)
}

/** The classes that use the library's decorators and that no other such class extends without being one itself. */
export function decoratedClasses(survey: Survey, library: string): ClassValue[] {
  const types = survey.facts(DecoratedClass).flatMap(({ type }) => (usesLibrary(type, library) ? [type] : []))
  const bases = new Set(types.map(({ parent }) => parent))
  return types.filter((type) => !bases.has(type) || usesOn(type, undefined, library).length > 0)
}

export function named(uses: Use[], ...names: string[]): Use[] {
  return uses.filter(({ name }) => names.includes(name))
}

export function methodAnchor({ closure: { node } }: DecoratedMethod): ts.Node {
  return node.name ?? node
}

export function parameterAt(closure: Closure, index: number | undefined): ts.ParameterDeclaration | undefined {
  const parameter = index === undefined ? undefined : realParameters(closure.node)[index]
  return parameter?.dotDotDotToken ? undefined : parameter
}

export function parameterClaim(parameter: ts.ParameterDeclaration | undefined, slot: Slot, name?: string): Claim[] {
  return parameter?.type ? [{ type: parameter.type, slot, name, parameter }] : []
}

export function isDecorated(parameter: ts.ParameterDeclaration): boolean {
  return parameter.modifiers?.some(ts.isDecorator) ?? false
}
