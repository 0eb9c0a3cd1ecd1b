import type { PreviewTarget } from '../../../shared/protocol'
import type { Analysis } from '../analysis/analysis'
import { type Completions, completionsAt } from '../analysis/completions'
import { type Occurrence, occurrencesAt } from '../analysis/occurrences'
import { covers, routesIn, routesUsing, schemaAt } from '../analysis/symbols'
import { namedSchemasOf } from '../contract/named-schemas'
import { References } from '../contract/references'
import { labelOf } from '../contract/route'
import { StandaloneWriter } from '../emit/standalone'
import { exampleOf } from '../samples/example'
import { describeRoute, describeSchema } from '../emit/outline-text'
import { isTooLarge } from '../evaluate/values/size'
import { placeOfPath } from '../rules/engine/places'
import { type Span, spanOf } from '../workspace/spans'

/** Questions about a place in a file. Each is answered only where TypeScript has nothing of the kind. */

const MAX_ROUTES_IN_HOVER = 3

export function hover(
  { index, workspace }: Analysis,
  file: string,
  offset: number,
): { language: string; text: string }[] {
  const source = workspace.syntaxTree(file)
  if (!source) return []
  const routes = routesIn(file, index)
    .map(({ route }) => route)
    .filter((route) => [route.anchor, placeOfPath(route)].some((node) => covers(spanOf(node), { file, offset })))
  const texts = new Set(routes.slice(0, MAX_ROUTES_IN_HOVER).map((route) => describeRoute(route)))
  if (texts.size > 0) return [...texts].map((text) => ({ language: 'ts', text }))
  const { schema } = schemaAt(source, offset, index) ?? {}
  if (!schema || isTooLarge(schema)) return []
  const references = new References(schema, index.identifiedSchemas())
  const writer = new StandaloneWriter({ carries: 'response' })
  const example = exampleOf(writer.finish(writer.write(schema, index.identifiedSchemas())))
  return [
    { language: 'ts', text: `// Accepts\n${describeSchema(schema, references)}` },
    ...(example === undefined ? [] : [{ language: 'jsonc', text: `// Example\n${JSON.stringify(example, null, 2)}` }]),
  ]
}

/** Those of the id, path parameter or call target at the offset. */
export function occurrences(
  { index, workspace }: Analysis,
  file: string,
  offset: number,
): (Occurrence & { isHere: boolean })[] {
  const source = workspace.syntaxTree(file)
  const found = source ? occurrencesAt(source, offset, index) : []
  return found.map((occurrence) => ({ ...occurrence, isHere: covers(occurrence.span, { file, offset }) }))
}

export function completions({ index, workspace }: Analysis, file: string, offset: number): Completions | undefined {
  const source = workspace.syntaxTree(file)
  return source && completionsAt(source, offset, index)
}

/** Above a route its full path, and above a schema the routes that use it. */
export type Lens = { span: Span; title: string } & ({ preview: PreviewTarget } | { users: Span[] })

export function lenses({ index }: Analysis, file: string): Lens[] {
  const module = index.entryFiles().includes(file) ? index.modules.get(file) : undefined
  if (!module) return []
  const ofRoutes = routesIn(file, index)
    .filter(({ route }) => !route.unknownPath)
    .map(({ app, route }): Lens => {
      const { method, path, unknownPrefix, anchor, node } = route
      const isDecorator = node.getSourceFile() === anchor.getSourceFile() && node.end <= anchor.getStart()
      const title = `${method} ${unknownPrefix ? '…' : ''}${path.template}`
      return { span: spanOf(isDecorator ? node : anchor), title, preview: { app, operation: labelOf(route) } }
    })
  const ofSchemas = namedSchemasOf(module).flatMap(({ node }): Lens[] => {
    const routes = routesUsing(node, index)
    if (!routes[0]) return []
    const title = `Used by ${routes.length === 1 ? labelOf(routes[0]) : `${routes.length} routes`}`
    return [{ span: spanOf(node), title, users: routes.map((route) => spanOf(placeOfPath(route))) }]
  })
  return [...ofRoutes, ...ofSchemas]
}
