import { ts } from 'ts-morph'
import type { Json, JsonObject } from '../contract/json'
import { membersOfType } from './type-facts'

/** JSDoc as schema keywords. */

const NUMERIC_TAGS = /^(minimum|maximum|exclusiveM(in|ax)imum|multipleOf|(min|max)(Length|Items|Properties))$/
const TEXT_TAGS = /^(format|pattern|title|description|contentEncoding|contentMediaType)$/
const FLAG_TAGS = /^(deprecated|uniqueItems|readOnly|writeOnly)$/

/** JSON, a quoted string, or else the text itself. */
function valueOf(text: string): Json {
  const bare = text.replace(/^```\w*\s*|\s*```$|^`|`$/g, '')
  try {
    return JSON.parse(bare) as Json
  } catch {
    return /^'.*'$/s.test(bare) ? bare.slice(1, -1) : bare
  }
}

/** `fits` tells which defaults and examples are values of the type, since they are often prose. */
export function keywordsOf(declarations: readonly ts.Node[], fits: (value: Json) => Json | undefined): JsonObject {
  const keywords: JsonObject = {}
  for (const declaration of declarations) {
    const own = ts.isJSDocPropertyLikeTag(declaration)
      ? [declaration]
      : ts.getJSDocCommentsAndTags(declaration).slice(-1)
    for (const comment of own) {
      const description = textOf(comment.comment)?.replace(/^- /, '')
      if (description) keywords.description ??= description
      for (const tag of ts.isJSDoc(comment) ? (comment.tags ?? []) : [])
        readTag(tag.tagName.text, textOf(tag.comment) ?? '', keywords, fits)
    }
  }
  return keywords
}

function textOf(comment: ts.JSDoc['comment']): string | undefined {
  return ts.getTextOfJSDocComment(comment)?.replaceAll('\r\n', '\n').trim()
}

function readTag(name: string, text: string, keywords: JsonObject, fits: (value: Json) => Json | undefined): void {
  if (FLAG_TAGS.test(name)) keywords[name] = text !== 'false'
  else if (text === '') return
  else if (NUMERIC_TAGS.test(name) && Number.isFinite(Number(text))) keywords[name] = Number(text)
  else if (name === 'pattern') keywords.pattern = text.replace(/^\/(.*)\/$/s, '$1')
  else if (TEXT_TAGS.test(name)) keywords[name] = text.replace(/^(["'])(.*)\1$/s, '$2')
  else if (/^(default(Value)?|example)$/.test(name)) {
    const value = fits(valueOf(text))
    if (value === undefined) return
    if (name === 'example') keywords.examples = [...((keywords.examples ?? []) as Json[]), value]
    else keywords.default = value
  }
}

/** The value if the type may hold it, judged by its kind and by the type's literals. */
export function valueFor(type: ts.Type, value: Json, checker: ts.TypeChecker): Json | undefined {
  const holds = (candidate: Json): boolean => {
    if (typeof candidate === 'object' && candidate !== null) {
      return membersOfType(type).some(
        (member) =>
          member.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown) ||
          (member.flags & ts.TypeFlags.Object && checker.isArrayLikeType(member) === Array.isArray(candidate)),
      )
    }
    const literal =
      typeof candidate === 'string'
        ? checker.getStringLiteralType(candidate)
        : typeof candidate === 'number'
          ? checker.getNumberLiteralType(candidate)
          : candidate === null
            ? checker.getNullType()
            : candidate
              ? checker.getTrueType()
              : checker.getFalseType()
    const isEnumValue = membersOfType(type).some((member) => member.isLiteral() && member.value === candidate)
    // An object type with only optional members would take a string.
    const takesPrimitives = !(checker.getNonNullableType(type).flags & ts.TypeFlags.Object) || candidate === null
    return isEnumValue || (takesPrimitives && checker.isTypeAssignableTo(literal, type))
  }
  if (holds(value)) return value
  return (typeof value === 'number' || typeof value === 'boolean') && holds(String(value)) ? String(value) : undefined
}
