import type { ts } from 'ts-morph'
import { getOrCreate } from '../../../../shared/collections'
import type { Application } from '../../contract/application'
import type { ResolvedCall } from '../../contract/calls'
import { References } from '../../contract/references'
import type { Route } from '../../contract/route'
import { builderOf, childrenOf, type Schema, takesAnything } from '../../contract/schema'
import { Unmounted } from '../../contract/unknowns'
import type { Module } from '../../evaluate/modules/module'
import type { Run } from '../../evaluate/run'
import { isPlainObject, type Value } from '../../evaluate/values'
import { BuilderCall } from '../../libraries/typebox/line'
import { isUploadBuilder, parsedFormOf } from '../../libraries/wrappers'
import { collect, type Listener, listenersOf, type RuleEvent } from './listeners'
import type { Context, Finding, Rule, Use } from './rule'

/** Hands the parts of the model to the rules' listeners. */
export class RuleRunner {
  private readonly inspections = new WeakMap<Schema, Inspection>()
  private readonly listeners: { [Event in RuleEvent]: Listener<Event>[] }

  constructor(rules: Rule[]) {
    this.listeners = {
      application: listenersOf(rules, 'application'),
      route: listenersOf(rules, 'route'),
      schema: listenersOf(rules, 'schema'),
      usedSchema: listenersOf(rules, 'usedSchema'),
      builderCall: listenersOf(rules, 'builderCall'),
      module: listenersOf(rules, 'module'),
      call: listenersOf(rules, 'call'),
    }
  }

  checkApplication(application: Application, context: Context): Finding[] {
    return collect([], this.listeners.application, application.node, application, context)
  }

  checkModule(module: Module, context: Context): Finding[] {
    return collect([], this.listeners.module, module.source.statements[0] ?? module.source, module, context)
  }

  checkCall(call: ResolvedCall, context: Context): Finding[] {
    return collect([], this.listeners.call, call.node, call, context)
  }

  /** The builder calls of one run, and the schemas that they made. */
  checkRun({ facts }: Run, context: Context): Finding[] {
    const findings: Finding[] = []
    for (const call of facts) {
      if (!(call instanceof BuilderCall)) continue
      collect(findings, this.listeners.builderCall, call.node, call, context)
      if (isPlainObject(call.result)) findings.push(...this.inspect(call.result, call.node, context).findings)
    }
    return findings
  }

  checkRoute(route: Route, context: Context): Finding[] {
    const findings = collect([], this.listeners.route, route.anchor, route, context)
    for (const declared of route.inputs) this.checkUse({ route, declared, slot: declared.slot }, context, findings)
    for (const declared of route.responses) this.checkUse({ route, declared, slot: undefined }, context, findings)
    return findings
  }

  /** Visits each schema once, through references too. */
  private checkUse({ route, declared, slot }: Use, context: Context, findings: Finding[]): void {
    const { node, isDocumentationOnly } = declared
    const seen = new Set<Inspection>()
    const enter = (schema: Value, keyword: string | undefined, isChecked: boolean): void => {
      const inspection = this.inspectWithin(schema, node, context)
      if (inspection) visit(inspection, keyword, isChecked)
    }
    const visit = (inspection: Inspection, keyword: string | undefined, isChecked: boolean): void => {
      if (seen.has(inspection)) return
      seen.add(inspection)
      const { schema, concerned, inner = [] } = inspection
      for (const finding of inspection.findings) findings.push(finding)
      if (concerned.length > 0 && isChecked) {
        const use = { route, declared, slot, keyword }
        for (const finding of collect([], concerned, node, schema, use, context))
          findings.push({ ...finding, isOfUse: true, severity: earned(finding, route) })
      }
      const isOpen = takesAnything(schema)
      for (const child of inner)
        visit(child.inspection, child.keyword, isChecked && !(isOpen && child.keyword === 'anyOf'))
      if (typeof schema.$ref === 'string')
        enter(new References(declared.schema, route.registry).resolve(schema.$ref), keyword, isChecked)
    }
    enter(declared.schema, undefined, !isDocumentationOnly)
  }

  private inspect(schema: Schema, node: ts.Node, context: Context): Inspection {
    return getOrCreate(this.inspections, schema, () => {
      const findings = collect([], this.listeners.schema, node, schema, context)
      const concerned = this.listeners.usedSchema.filter(({ concerns }) => concerns?.(schema) ?? true)
      return { schema, findings: orNone(findings), concerned: orNone(concerned), inner: undefined }
    })
  }

  /** Also looks inside the schema. `undefined` when no use of it can have a finding. */
  private inspectWithin(given: Value, node: ts.Node, context: Context): Inspection | undefined {
    const schema = asUsersSchema(given)
    if (!schema) return undefined
    const inspection = this.inspect(schema, node, context)
    if (!inspection.inner) {
      // A schema can contain itself.
      inspection.inner = NONE
      const inner: Inspection['inner'] = []
      for (const { schema: child, keyword } of childrenOf(schema)) {
        const found = this.inspectWithin(child, node, context)
        if (found) inner.push({ inspection: found, keyword })
      }
      inspection.inner = orNone(inner)
    }
    const { findings, concerned, inner } = inspection
    const isNotable = findings.length + concerned.length + inner.length > 0 || typeof schema.$ref === 'string'
    return isNotable ? inspection : undefined
  }
}

/**
 * Lowers an error to a warning when it rests on a guess: the route is not mounted, so its validator is assumed, or an
 * unread plugin may register the format or keyword.
 */
function earned({ severity, rule }: Finding, { unknownPrefix, registry, profile }: Route): Finding['severity'] {
  const mayBeRegistered =
    (rule === 'unknown-format' || rule === 'unknown-keyword') &&
    registry.gap !== undefined &&
    !registry.gap.package?.startsWith(`@${profile.framework}/`)
  return severity === 'error' && (unknownPrefix instanceof Unmounted || mayBeRegistered) ? 'warning' : severity
}

/** What is known about a schema whatever route uses it. */
interface Inspection {
  schema: Schema
  findings: Finding[]
  /** The rules that want to see each use of it. */
  concerned: Listener<'usedSchema'>[]
  /** The schemas inside it that are worth a visit, once a route has used it. */
  inner: { inspection: Inspection; keyword: string }[] | undefined
}

const NONE: never[] = []
/** Saves memory: these lists are kept for every schema and are nearly always empty, so the empty ones are shared. */
const orNone = <T>(list: T[]): T[] => (list.length > 0 ? list.slice() : NONE)

/** Leaves out what a framework's own builders put around the user's schema, or inside theirs. */
function asUsersSchema(given: Value): Schema | undefined {
  if (!isPlainObject(given)) return undefined
  const parsed = parsedFormOf(given)
  if (parsed) return isPlainObject(parsed) && parsed.type !== 'Date' ? asUsersSchema(parsed) : undefined
  return given.default !== undefined && isUploadBuilder(builderOf(given)) ? undefined : given
}
