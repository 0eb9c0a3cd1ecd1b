import { isDeepStrictEqual } from 'node:util'
import { ts } from 'ts-morph'
import type { RuleName } from '../../../shared/rule-names'
import type { Trace } from '../contract/handler'
import type { Route } from '../contract/route'
import { getOrCreate, groupBy } from '../incremental/cached'
import { Generations } from '../incremental/generations'
import { Memo, MemoMap } from '../incremental/memo'
import { RULES } from '../rules'
import type { Context, Finding } from '../rules/engine/rule'
import { RuleRunner } from '../rules/engine/runner'
import { applySuppressions, IGNORE_MARK } from '../rules/engine/suppressions'
import { Registrations } from '../rules/engine/vocabulary'
import type { CheckedShapes } from '../types/checked-shape'
import { Names } from '../types/names'
import { TypeReader } from '../types/type-reader'
import { syntaxErrorsOf } from '../workspace/parse'
import { dirname, isInstalled } from '../workspace/paths'
import { fileOf, nodeAt } from '../workspace/spans'
import type { WorkspaceIndex } from './workspace-index'

/** Findings by file. A file without any is absent. */
export type FindingsByFile = Map<string, Finding[]>

/** A piece of checking whose findings are kept until what it read changes. */
interface Unit {
  key: object
  files: string[]
  check(context: Context): Finding[]
}

const SEVERITY_ORDER = { error: 0, warning: 1, hint: 2 }
const NO_TRACE: Trace = { outcomes: [], reads: [], passesOn: false }

/** Runs the rules over the index, and applies the user's configuration and ignore comments. */
export class Diagnostics {
  /** Whether the last complete pass had questions for a type checker that it did not have. */
  lacksTypes = false
  private readonly runner = new RuleRunner(RULES)
  private readonly kept = new Generations<object>()
  private readonly routeUnits = new WeakMap<Route, Unit>()
  private readonly registrations: Registrations
  private readonly sources = new Memo(() => new Set(this.index.workspace.sourceFiles()))
  private readonly isNotable = new MemoMap(
    (file: string) => this.index.workspace.files.text(file)?.includes(IGNORE_MARK) ?? true,
    Object.is,
  )
  /** The files that can have findings which no rule reports: those with ignore comments, and those that cannot be read. */
  private readonly notable = new Memo<string[]>(
    () => [...this.sources.get()].filter((file) => this.isNotable.get(file)),
    isDeepStrictEqual,
  )

  /** Without `checked`, what needs the type checker is left out. */
  constructor(
    private readonly index: WorkspaceIndex,
    private readonly checked?: () => CheckedShapes,
  ) {
    this.registrations = new Registrations(index.workspace)
  }

  all(): FindingsByFile {
    const steps = this.steps([])
    for (;;) {
      const { done, value } = steps.next()
      if (done) return value
    }
  }

  /**
   * Checks one unit at each step, so that the caller can give up in between. The units of the `urgent` files come
   * first, and the step after them yields those files' findings.
   */
  *steps(urgent: string[]): Generator<FindingsByFile | undefined, FindingsByFile> {
    const units = this.units()
    const isUrgent = ({ files }: Unit): boolean => files.length === 0 || files.some((file) => urgent.includes(file))
    const found: Finding[] = []
    let lacksTypes = false
    const check = (unit: Unit): void => {
      const result = this.kept.remember(unit.key, () => this.run(unit))
      for (const finding of result.findings) found.push(finding)
      lacksTypes ||= result.lacksTypes
    }
    for (const unit of units.filter(isUrgent)) yield void check(unit)
    if (urgent.length > 0)
      yield this.settle(
        found.filter(({ span }) => urgent.includes(span.file)),
        urgent,
        false,
      )
    for (const unit of units) if (!isUrgent(unit)) yield void check(unit)
    this.kept.advance()
    this.lacksTypes = lacksTypes
    return this.settle(found, this.notable.get(), true)
  }

  /** What these files show without the rest of the workspace: the faults of their schemas and types. */
  ofModules(files: string[]): FindingsByFile {
    const modules = files
      .filter((file) => this.sources.get().has(file))
      .flatMap((file) => this.index.modules.get(file) ?? [])
    const context = this.newContext(() => undefined)
    const found = modules.flatMap((module) => [
      ...this.runner.checkModule(module, context),
      ...this.runner.checkRun(module.run, context),
    ])
    return this.settle(
      found.filter(({ span }) => files.includes(span.file)),
      [],
      false,
    )
  }

  private units(): Unit[] {
    const { runner, index } = this
    const { applications, runs } = index.composition()
    const modules = index.entries()
    const fileOfRun = new Map(modules.map(({ run, file }) => [run, file]))
    return [
      ...modules.map((module): Unit => ({
        key: module,
        files: [module.file],
        check: (context) => runner.checkModule(module, context),
      })),
      ...runs.map((run): Unit => {
        const [entered] = run.entered
        return {
          key: run,
          files: [fileOfRun.get(run) ?? (entered ? fileOf(entered) : '')],
          check: (context) => runner.checkRun(run, context),
        }
      }),
      ...applications.flatMap(({ routes }) =>
        routes.map((route) => getOrCreate(this.routeUnits, route, () => this.unitOf(route))),
      ),
      ...index.callers.calls().map((call): Unit => ({
        key: call,
        files: [fileOf(call.node)],
        check: (context) => runner.checkCall(call, context),
      })),
      ...applications.map((application): Unit => ({
        key: application,
        files: [],
        check: (context) => runner.checkApplication(application, context),
      })),
    ]
  }

  private unitOf(route: Route): Unit {
    const files = [route.node, route.handler?.node].flatMap((node) => (node ? [fileOf(node)] : []))
    return { key: route, files, check: (context) => this.runner.checkRoute(route, context) }
  }

  private run(unit: Unit): { findings: Finding[]; lacksTypes: boolean } {
    let lacksTypes = false
    const findings = unit.check(this.newContext(this.checked ?? (() => void (lacksTypes = true))))
    return { findings, lacksTypes }
  }

  private newContext(checked: () => CheckedShapes | undefined): Context {
    const { modules, workspace } = this.index
    const traces = new Map<Route, Trace>()
    const settings: Context['settings'] = (node) => workspace.configurations.in(dirname(fileOf(node))).settings
    return {
      modules,
      types: new TypeReader(new Names(modules), checked),
      settings,
      trace: (route) => getOrCreate(traces, route, () => route.handler?.trace() ?? NO_TRACE),
      vocabulary: (node) => {
        const [registered, { formats = [], keywords = [] }] = [this.registrations.get(), settings(node)]
        return { formats: [...registered.formats, ...formats], keywords: [...registered.keywords, ...keywords] }
      },
    }
  }

  /** One finding for each cause, in the user's own files, at the configured severity and in source order. */
  private settle(found: Finding[], notable: string[], isComplete: boolean): FindingsByFile {
    const { workspace } = this.index
    const sources = this.sources.get()
    const byFile = groupBy(found, ({ span }) => span.file)
    const hasRun = (name: RuleName | undefined): boolean =>
      isComplete && (!this.lacksTypes || (name !== undefined && !RULES.find((rule) => rule.name === name)?.usesTypes))
    const isOwn = (file: string): boolean => sources.has(file) || (file.endsWith('.json') && !isInstalled(file))
    const settled: FindingsByFile = new Map()
    for (const file of new Set([...byFile.keys(), ...notable].filter(isOwn).sort())) {
      const source = workspace.syntaxTree(file)
      const levels = workspace.configurations.in(dirname(file)).settings.rules ?? {}
      const own = source
        ? applySuppressions(
            distinct(byFile.get(file) ?? []).filter((finding) => !isInBrokenCode(finding, source)),
            source,
            hasRun,
          )
        : [unreadable(file, workspace.whyUnreadable(file))]
      const findings = own.flatMap((finding) => {
        const severity = levels[finding.rule] ?? finding.severity
        return severity === 'off' ? [] : [{ ...finding, severity }]
      })
      if (findings.length > 0)
        settled.set(
          file,
          findings.sort(
            (a, b) => a.span.start - b.span.start || a.rule.localeCompare(b.rule) || a.message.localeCompare(b.message),
          ),
        )
    }
    return settled
  }
}

function unreadable(file: string, reason: string): Finding {
  return {
    rule: 'not-evaluated',
    severity: 'hint',
    message: `This file is skipped: ${reason}.`,
    span: { file, start: 0, end: 0 },
    related: [],
    fixes: [],
  }
}

/** Of the findings for one cause, the gravest. The message breaks a tie, so that the order of checking does not. */
function distinct(findings: Finding[]): Finding[] {
  const byCause = groupBy(
    new Set(findings),
    ({ rule, span, subject }) => `${rule} ${span.start} ${span.end} ${subject}`,
  )
  const rank = ({ severity, message, related }: Finding): string =>
    `${SEVERITY_ORDER[severity]}${message}${JSON.stringify(related[0]?.span)}`
  return [...byCause.values()].map((same) =>
    same.reduce((best, finding) => (rank(finding) < rank(best) ? finding : best)),
  )
}

/** While a declaration is half-written, what it seems to say is not what the user means. */
function isInBrokenCode({ span, rule }: Finding, source: ts.SourceFile): boolean {
  const errors = syntaxErrorsOf(source)
  if (errors.length === 0 || rule === 'not-evaluated') return false
  const statement = ts.findAncestor(
    nodeAt(source, span.start),
    (node) => ts.isStatement(node) || ts.isClassElement(node),
  )
  return !statement || errors.some((offset) => offset >= statement.getStart() && offset <= statement.end)
}
