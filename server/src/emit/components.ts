import { getOrCreate } from '../../../shared/collections'
import { canonicalText, type JsonObject, toJson } from '../contract/json'
import { declarationOf, definitionOf, type Schema } from '../contract/schema'
import { fileOf } from '../workspace/spans'

interface Component {
  schema: Schema
  content?: JsonObject
}

const PLACEHOLDER = '\0component:'
const PLACEHOLDERS = /\\u0000component:(\d+)/g

/** The named schemas of one document. */
export class Components {
  private readonly byName = new Map<string, Component[]>()
  private readonly bySchema = new Map<Schema, Component>()
  private readonly numbers = new Map<Component, number>()
  private readonly texts = new Map<Schema, string>()
  private readonly pending: (() => void)[] = []

  /** The text of a `$ref` to the schema. It is a placeholder until `finish`, as a later schema may want the same name. */
  refer(schema: Schema, wantedName: string, convert: () => JsonObject): string {
    const component = getOrCreate(this.bySchema, schema, () => {
      const rivals = getOrCreate(this.byName, wantedName.replace(/[^\w.-]+/g, '_'), (): Component[] => [])
      const same = rivals.find((rival) => this.textOf(rival.schema) === this.textOf(schema))
      if (same) return same
      const created: Component = { schema }
      rivals.push(created)
      this.pending.push(() => (created.content = convert()))
      return created
    })
    return `${PLACEHOLDER}${getOrCreate(this.numbers, component, () => this.numbers.size)}`
  }

  private textOf(schema: Schema): string {
    return getOrCreate(this.texts, schema, () => canonicalText(toJson(schema)))
  }

  /** Names the components, and returns them with a function that settles the references in any part of the document. */
  finish(): { schemas: JsonObject; settle: <T>(part: T) => T } {
    for (const convert of this.pending) convert()
    const names = new Map<number | undefined, string>()
    const taken = new Set(this.byName.keys())
    const schemas: [string, JsonObject | undefined][] = []
    for (const [wanted, rivals] of [...this.byName].sort(([a], [b]) => (a < b ? -1 : 1))) {
      for (const [index, component] of rivals.toSorted(byPlaceInSource).entries()) {
        let name = wanted
        for (let number = index + 1; index > 0 && taken.has(name); number++) name = `${wanted}${number}`
        taken.add(name)
        names.set(this.numbers.get(component), name)
        schemas.push([name, component.content])
      }
    }
    const settle = <T>(part: T): T =>
      JSON.parse(
        JSON.stringify(part).replace(
          PLACEHOLDERS,
          (_match, number: string) => `#/components/schemas/${names.get(Number(number))}`,
        ),
      ) as T
    return { schemas: Object.fromEntries(schemas), settle }
  }
}

/** Among schemas that want one name, the order of their declarations decides, and not that of the routes. */
function byPlaceInSource(a: Component, b: Component): number {
  const place = ({ schema }: Component): string => {
    const declaration = declarationOf(schema)
    const node = declaration ?? definitionOf(schema)
    return `${declaration ? 0 : 1}${node ? fileOf(node) + String(node.pos).padStart(9) : ''}`
  }
  return place(a) < place(b) ? -1 : Number(place(a) > place(b))
}
