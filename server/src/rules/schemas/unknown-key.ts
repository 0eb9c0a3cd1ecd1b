import { ts } from 'ts-morph'
import { fieldsOf } from '../../contract/fields'
import { isArray, isPlainObject, type Value } from '../../evaluate/values'
import { originOf, valueOrigin } from '../../evaluate/values/provenance'
import { removeMember, rename } from '../../generate/edits'
import type { BuilderCall } from '../../libraries/typebox/line'
import { localDeclarationOf } from '../../workspace/local-declarations'
import { walk } from '../../workspace/parse'
import { nearMiss } from '../../workspace/spelling'
import { fix, type Report, type Rule } from '../engine/rule'
import { code } from '../engine/wording'

const EFFECTS: Record<string, string> = {
  Pick: 'nothing is picked for it',
  Omit: 'nothing is left out for it',
  Index: 'the result takes no value for it',
}

export const unknownKey: Rule = {
  name: 'unknown-key',
  builderCall: (call) => (Object.hasOwn(EFFECTS, call.builder) ? check(call) : undefined),
}

function* check({ builder, args: [source, keys], node, isInFunction }: BuilderCall): Iterable<Report> {
  if (!ts.isCallExpression(node) || (isInFunction && usesParameter(node))) return
  const { list, isComplete, isOpen } = fieldsOf(source)
  const names = list.map(({ name }) => name)
  for (const { key, at = node.arguments[1] ?? node } of isComplete && !isOpen ? namedKeys(keys) : []) {
    if (names.includes(key)) continue
    const meant = nearMiss(key, names)
    const leak = builder === 'Omit' && meant ? ` and ${code(meant)} stays in` : ''
    // A list that is kept elsewhere may serve several schemas.
    const isShared = at.getSourceFile() !== node.getSourceFile() || at.pos < node.pos || at.end > node.end
    if (isShared && meant === undefined) continue
    yield {
      at,
      // Omitting an absent key is harmless, unless it is a misspelling that leaves the real key in.
      severity: builder === 'Omit' && meant === undefined ? 'hint' : 'warning',
      message: `The schema has no ${code(key)}, so ${EFFECTS[builder]}${leak}.${meant ? ` Did you mean ${code(meant)}?` : ''}`,
      fixes: [
        meant !== undefined && fix(`Change to ${code(meant)}`, rename(at, meant)),
        !isShared &&
          builder !== 'Index' &&
          ts.isArrayLiteralExpression(at.parent) &&
          fix(`Remove ${code(key)}`, removeMember(at)),
      ],
      subject: key,
    }
  }
}

function namedKeys(keys: Value): { key: string; at?: ts.Node }[] {
  if (typeof keys === 'string') return [{ key: keys }]
  if (isArray(keys))
    return [...keys.entries()].flatMap(([index, key]) =>
      typeof key === 'string' ? [{ key, at: valueOrigin(keys, String(index)) }] : [],
    )
  const literals = isPlainObject(keys) ? (isArray(keys.anyOf) ? keys.anyOf : [keys]).filter(isPlainObject) : []
  return literals.flatMap((literal) =>
    typeof literal.const === 'string'
      ? [{ key: literal.const, at: (originOf(literal) as ts.CallExpression | undefined)?.arguments?.[0] }]
      : [],
  )
}

/** A helper works on whatever it is given, which need not have every key. */
function usesParameter(call: ts.CallExpression): boolean {
  let found = false
  walk(call, (node) => void (found ||= ts.isIdentifier(node) && localDeclarationOf(node) !== undefined))
  return found
}
