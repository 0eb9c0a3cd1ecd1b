import type { ts } from 'ts-morph'
import type { Application } from '../../contract/application'
import type { ResolvedCall } from '../../contract/calls'
import { References } from '../../contract/references'
import type { Declared, Route, Slot } from '../../contract/route'
import { builderOf, childrenOf, type Schema } from '../../contract/schema'
import type { Module } from '../../evaluate/modules'
import type { Run } from '../../evaluate/run'
import { isPlainObject, type Value } from '../../evaluate/values'
import { getOrCreate } from '../../incremental/cached'
import { parsedFormOf } from '../../libraries/elysia-types'
import { BuilderCall } from '../../libraries/typebox/line'
import { type Span, spanOf } from '../../workspace/spans'
import type { Context, Finding, Location, Reports, Rule, Use } from './rule'

const spanAt = (location: Location): Span => ('kind' in location ? spanOf(location) : location)

/** Hands the parts of the model to the rules' listeners. */
export class RuleRunner {
  private readonly schemaFindings = new WeakMap<Schema, Finding[]>()
  private readonly listening: Record<Exclude<keyof Rule, 'name' | 'usesTypes'>, Rule[]>

  constructor(rules: Rule[]) {
    const having = (listener: keyof Rule): Rule[] => rules.filter((rule) => listener in rule)
    this.listening = {
      application: having('application'),
      route: having('route'),
      schema: having('schema'),
      usedSchema: having('usedSchema'),
      builderCall: having('builderCall'),
      module: having('module'),
      call: having('call'),
    }
  }

  checkApplication(application: Application, context: Context): Finding[] {
    return collect(this.listening.application, application.node, (rule) => rule.application?.(application, context))
  }

  checkModule(module: Module, context: Context): Finding[] {
    return collect(this.listening.module, module.source.statements[0] ?? module.source, (rule) =>
      rule.module?.(module, context),
    )
  }

  checkCall(call: ResolvedCall, context: Context): Finding[] {
    return collect(this.listening.call, call.node, (rule) => rule.call?.(call, context))
  }

  /** The builder calls of one run, and the schemas that they made. */
  checkRun({ facts }: Run, context: Context): Finding[] {
    const findings: Finding[] = []
    for (const call of facts) {
      if (!(call instanceof BuilderCall)) continue
      collect(this.listening.builderCall, call.node, (rule) => rule.builderCall?.(call, context), findings)
      if (isPlainObject(call.result)) findings.push(...this.checkSchema(call.result, call.node, context))
    }
    return findings
  }

  checkRoute(route: Route, context: Context): Finding[] {
    const findings = collect(this.listening.route, route.anchor, (rule) => rule.route?.(route, context))
    const check = (declared: Declared, slot?: Slot): void =>
      visitUsed({ route, declared, slot }, (schema, use) => {
        findings.push(...this.checkSchema(schema, declared.node, context))
        if (!declared.isDocumentationOnly)
          collect(this.listening.usedSchema, declared.node, (rule) => rule.usedSchema?.(schema, use, context), findings)
      })
    for (const input of route.inputs) check(input, input.slot)
    for (const response of route.responses) check(response)
    return findings
  }

  private checkSchema(schema: Schema, node: ts.Node, context: Context): Finding[] {
    return getOrCreate(this.schemaFindings, schema, () =>
      collect(this.listening.schema, node, (rule) => rule.schema?.(schema, context)),
    )
  }
}

/** Visits each schema once, through references too. What a framework's own builders put inside theirs is left out. */
function visitUsed(root: Use, visit: (schema: Schema, use: Use) => void): void {
  const references = new References(root.declared.schema, root.route.registry)
  const seen = new Set<Value>()
  const descend = (given: Value, keyword: string | undefined): void => {
    if (!isPlainObject(given) || seen.has(given)) return
    seen.add(given)
    const parsed = parsedFormOf(given)
    if (parsed) return isPlainObject(parsed) && parsed.type !== 'Date' ? descend(parsed, keyword) : undefined
    if (/^t\.(Files?|ArrayBuffer)$/.test(builderOf(given) ?? '')) return
    visit(given, keyword === undefined ? root : { ...root, keyword })
    for (const child of childrenOf(given)) descend(child.schema, child.keyword)
    if (typeof given.$ref === 'string') descend(references.resolve(given.$ref), keyword)
  }
  descend(root.declared.schema, undefined)
}

/** A rule that throws loses its findings here, and says so at `node`. */
function collect(rules: Rule[], node: ts.Node, listen: (rule: Rule) => Reports, findings: Finding[] = []): Finding[] {
  for (const rule of rules) {
    try {
      for (const { at, related = [], fixes = [], ...report } of listen(rule) ?? []) {
        findings.push({
          ...report,
          rule: rule.name,
          span: spanAt(at),
          related: related.flatMap(([location, message]) => (location ? [{ span: spanAt(location), message }] : [])),
          fixes: fixes.filter((fix) => fix !== undefined && fix !== false),
        })
      }
    } catch (error) {
      const message = `The rule \`${rule.name}\` could not check this: ${(error as Error).message}.`
      findings.push({
        rule: 'not-evaluated',
        severity: 'hint',
        message,
        span: spanOf(node),
        related: [],
        fixes: [],
        subject: rule.name,
      })
    }
  }
  return findings
}
