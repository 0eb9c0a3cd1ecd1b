import type { ts } from 'ts-morph'
import { isSchemaValue } from '../contract/named-schemas'
import { getMember, listKeys } from '../evaluate/language/members'
import type { Module } from '../evaluate/modules/module'
import { NAMESPACE } from '../evaluate/modules/module-syntax'
import { Run } from '../evaluate/run'
import { isPlainObject, type Value } from '../evaluate/values'
import { FluentSchema } from '../libraries/fluent-json-schema'

/** What a module exports, by name. A builder's chain is given as the schema that it stands for. */
export function exportedValues(module: Module): Map<string, Value> {
  const { file, source, scope, modules } = module
  const site = { node: (source.statements[0] ?? source) as ts.Node, scope, run: new Run(module) }
  const namespace = modules.import(file, NAMESPACE, file, site.node, site.run)
  const values = listKeys(namespace, site).keys.map((name): [string, Value] => {
    const value = site.run.guarded(site.node, () => getMember(namespace, name, site))
    return [name, value instanceof FluentSchema ? value.toSchema(site) : site.run.deepView(value)]
  })
  return new Map(values)
}

/** Also a plain JSON Schema for a single value, which only its `type` gives away. */
export function mayBeSchema(value: Value): boolean {
  return (
    isSchemaValue(value) ||
    (isPlainObject(value) &&
      ['string', 'number', 'integer', 'boolean', 'object', 'array', 'null'].includes(value.type as string))
  )
}
