import type { ts } from 'ts-morph'
import { getOrCreate } from '../../../../shared/collections'
import { canonicalText, toJson } from '../../contract/json'
import type { Declared, Route } from '../../contract/route'
import { allSchemasIn, childrenOf, isFullyKnown, type Schema } from '../../contract/schema'
import { isPlainObject, type Value } from '../../evaluate/values'
import { valueOrigin } from '../../evaluate/values/provenance'
import { mayHold, Trait } from '../../evaluate/values/traits'
import { Draft } from '../../generate/draft'
import { replace } from '../../generate/edits'
import { cachedByIdentity } from '../../incremental/cached'
import { placeOfDeclared } from '../engine/places'
import { type Context, fix, type Report, type Rule } from '../engine/rule'
import { code, FAILS_TO_START } from '../engine/wording'

interface Identified {
  id: string
  schema: Schema
  declared: Declared
  isInput: boolean
}

const mayHaveIds = cachedByIdentity(({ inputs, responses }: Route): boolean => {
  const mayHaveId = ({ schema }: Declared): boolean => mayHold(schema, Trait.Id)
  return inputs.some(mayHaveId) || responses.some(mayHaveId)
})

const identifiedIn = cachedByIdentity(({ inputs, responses }: Route): Identified[] =>
  [...inputs, ...responses].flatMap((declared) =>
    allSchemasIn(declared.schema).flatMap((schema) =>
      typeof schema.$id === 'string'
        ? [{ id: schema.$id, schema, declared, isInput: 'slot' in declared && !declared.isDocumentationOnly }]
        : [],
    ),
  ),
)
const textOf = cachedByIdentity((schema: Schema) => canonicalText(toJson(schema)))

export const duplicateId: Rule = {
  name: 'duplicate-id',
  *route(route, context) {
    if (!route.profile.uniqueIds || !mayHaveIds(route)) return
    for (const input of route.inputs) if (!input.isDocumentationOnly) yield* repeatsIn(input, route, context)
  },
  *application({ routes, repeatedRegistrations = [] }) {
    for (const [first, second] of repeatedRegistrations) {
      yield {
        at: second.node,
        severity: 'error',
        message: `A schema with the \`$id\` ${code(second.id)} is registered already. ${FAILS_TO_START}`,
        related: [[first.node === second.node ? undefined : first.node, 'The first one is here.']],
      }
    }
    const firsts = new Map<string, Identified>()
    const compiled = new Map<string, Identified>()
    for (const route of routes.filter(mayHaveIds)) {
      for (const use of identifiedIn(route)) {
        const { id, schema, declared } = use
        const first = getOrCreate(firsts, id, () => use)
        const [at, other] = [valueOrigin(schema, '$id'), valueOrigin(first.schema, '$id')]
        if (
          at &&
          other &&
          at !== other &&
          isFullyKnown(schema) &&
          isFullyKnown(first.schema) &&
          textOf(schema) !== textOf(first.schema)
        ) {
          yield {
            at,
            severity: 'warning',
            message: `Another schema has the \`$id\` ${code(id)}. Validators and documents will use one of them for both.`,
            related: [[other, 'The other one is here.']],
          }
        }
        const earlier =
          use.isInput && route.profile.uniqueIds === 'application'
            ? getOrCreate(compiled, id, () => use).declared
            : declared
        if (earlier === declared) continue
        yield {
          at: placeOfDeclared(declared),
          severity: 'error',
          message: `Another route uses the schema with the \`$id\` ${code(id)} too. ${FAILS_TO_START}`,
          related: [[earlier.node, 'The other use is here.']],
        }
      }
    }
  },
}

function repeatsIn(input: Declared, route: Route, { modules }: Context): Report[] {
  const seen = new Set<Value>()
  const reports: Report[] = []
  const visit = (schema: Value, place: ts.Node | undefined, isRoot: boolean): void => {
    if (!isPlainObject(schema)) return
    const id = isRoot ? undefined : schema.$id
    if (typeof id === 'string' && seen.has(id)) {
      const draft = place && new Draft(place.getSourceFile(), modules)
      const edit =
        draft && place && /^[\w.]+$/.test(place.getText()) && place.parent.getText() !== place.getText()
          ? replace(place, `${draft.builders}.Ref(${draft.printer.quoted(id)})`)
          : undefined
      const message =
        `The \`$id\` ${code(id)} occurs twice in one request schema. ${route.profile.compilesAtStart ? FAILS_TO_START : ''}`.trim()
      return void reports.push({
        at: place ?? placeOfDeclared(input),
        severity: 'error',
        message,
        fixes: [edit && draft && fix('Use a Ref', draft.finish([edit]))],
      })
    }
    if (typeof id === 'string') seen.add(id)
    for (const { schema: child, holder, key } of childrenOf(schema))
      visit(child, valueOrigin(holder, key) ?? place, false)
  }
  visit(input.schema, undefined, true)
  return reports
}
