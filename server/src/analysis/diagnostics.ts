import { isDeepStrictEqual } from 'node:util'
import type { RuleName } from '../../../shared/rule-names'
import type { Trace } from '../contract/handler'
import type { Route } from '../contract/route'
import { getOrCreate } from '../incremental/cached'
import { Generations } from '../incremental/generations'
import { Memo, MemoMap } from '../incremental/memo'
import { RULES } from '../rules'
import type { Context, Finding } from '../rules/engine/rule'
import { RuleRunner } from '../rules/engine/runner'
import { IGNORE_MARK } from '../rules/engine/suppressions'
import { Registrations } from '../rules/engine/vocabulary'
import type { CheckedShapes } from '../types/checked-shape'
import { Names } from '../types/names'
import { TypeReader } from '../types/type-reader'
import { dirname } from '../workspace/paths'
import { fileOf } from '../workspace/spans'
import { type FindingsByFile, settle } from './settle'
import { allUnits, type Unit, unitOfCall, unitOfModule, unitsOf } from './units'
import type { WorkspaceIndex } from './workspace-index'

const traceOf = ({ handler }: Route): Trace => handler?.trace() ?? { outcomes: [], reads: [], passesOn: false }

const CALL_RULES = new Set(RULES.filter((rule) => 'call' in rule).map(({ name }) => name))

const filesWithFaultyCalls = (findings: Finding[]): string[] =>
  findings.filter(({ rule }) => CALL_RULES.has(rule)).map(({ span }) => span.file)

/** During fast typing no pass reaches its end, where the units of older versions are let go. */
const MAX_UNSWEPT_PASSES = 3

/** Runs the rules over the index, and keeps each unit's findings until what it read changes. */
export class Diagnostics {
  /** Whether the last complete pass had questions for a type checker that it did not have. */
  lacksTypes = false
  private readonly runner = new RuleRunner(RULES)
  private readonly kept = new Generations()
  private unsweptPasses = 0
  private withFaultyCalls = new Set<string>()
  private readonly registrations: Registrations
  private readonly isNotable = new MemoMap((file: string) => {
    const { workspace } = this.index
    return (workspace.files.text(file)?.includes(IGNORE_MARK) ?? true) || workspace.doubtAbout(file) !== undefined
  }, Object.is)
  /** The files that can have findings which no rule reports: those with ignore comments, and those that cannot be read well. */
  private readonly notable = new Memo<string[]>(() => {
    const { workspace } = this.index
    const misread = workspace.configurationFiles().filter((file) => workspace.doubtAbout(file))
    return [...workspace.sourceFiles().filter((file) => this.isNotable.get(file)), ...misread]
  }, isDeepStrictEqual)

  /** Without `checked`, what needs the type checker is left out. */
  constructor(
    private readonly index: WorkspaceIndex,
    private readonly checked?: () => CheckedShapes,
  ) {
    this.registrations = new Registrations(index.workspace, () => index.entryFiles())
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
   * first, and the step after them yields those files' findings. Where a partial composition is faster, it does so twice.
   */
  *steps(urgent: string[]): Generator<FindingsByFile | undefined, FindingsByFile> {
    let lacksTypes = false
    const check = (unit: Unit, found: Finding[]): undefined => {
      const result = this.kept.remember([unit.subject], () => this.run(unit))
      for (const finding of result.findings) found.push(finding)
      lacksTypes ||= result.lacksTypes
    }
    const { index } = this
    const files = new Set(urgent)
    // A partial composition has no calls, whose findings would vanish for a moment.
    const mayHurry = !this.checked && urgent.length > 0 && !urgent.some((file) => this.withFaultyCalls.has(file))
    const partial = mayHurry ? index.earlyPartsIn(files) : undefined
    if (partial) {
      const context = this.newContext(() => undefined)
      yield this.settleIn(
        urgent,
        unitsOf(partial).flatMap((unit) => unit.check(this.runner, context)),
      )
      for (const file of index.entryFiles()) yield void index.modules.get(file)
    }
    const [composed, calls] = [index.composition(), index.callers.calls()]
    if (++this.unsweptPasses > MAX_UNSWEPT_PASSES) {
      for (const { subject } of allUnits(composed, calls)) this.kept.keep([subject])
      this.sweep()
    }
    if (urgent.length > 0) {
      const own: Finding[] = []
      const ownCalls = calls.filter(({ node }) => files.has(fileOf(node))).map(unitOfCall)
      for (const unit of [...unitsOf(index.partsIn(files)), ...ownCalls]) yield check(unit, own)
      for (const file of filesWithFaultyCalls(own)) this.withFaultyCalls.add(file)
      yield this.settleIn(urgent, own)
    }
    const all: Finding[] = []
    for (const unit of allUnits(composed, calls)) yield check(unit, all)
    this.withFaultyCalls = new Set(filesWithFaultyCalls(all))
    this.sweep()
    this.lacksTypes = lacksTypes
    const hasRun = (name: RuleName | undefined): boolean =>
      !lacksTypes || (name !== undefined && !RULES.find((rule) => rule.name === name)?.usesTypes)
    return settle(all, this.notable.get(), this.index.workspace, hasRun)
  }

  /** What these files show without the rest of the workspace: the faults of their schemas and types. */
  ofModules(files: string[]): FindingsByFile {
    const modules = files
      .filter((file) => this.index.workspace.isSource(file))
      .flatMap((file) => this.index.modules.get(file) ?? [])
    const context = this.newContext(() => undefined)
    return this.settleIn(
      files,
      modules.flatMap((module) => unitOfModule(module).check(this.runner, context)),
    )
  }

  /** For a pass that is not complete, and so cannot tell whether an ignore comment is unused. */
  private settleIn(files: string[], found: Finding[]): FindingsByFile {
    const own = found.filter(({ span }) => files.includes(span.file))
    return settle(own, files, this.index.workspace, () => false)
  }

  private sweep(): void {
    this.kept.advance()
    this.unsweptPasses = 0
  }

  private run(unit: Unit): { findings: Finding[]; lacksTypes: boolean } {
    let lacksTypes = false
    const findings = unit.check(this.runner, this.newContext(this.checked ?? (() => void (lacksTypes = true))))
    return { findings, lacksTypes }
  }

  private newContext(checked: () => CheckedShapes | undefined): Context {
    const { modules, workspace } = this.index
    const answers = new Map<unknown, Map<Route, unknown>>()
    const settings: Context['settings'] = (node) => workspace.configurations.in(dirname(fileOf(node))).settings
    const context: Context = {
      modules,
      types: new TypeReader(new Names(modules), checked),
      settings,
      once: <T>(question: (route: Route, context: Context) => T, route: Route) =>
        getOrCreate(
          getOrCreate(answers, question, () => new Map()),
          route,
          () => question(route, context),
        ) as T,
      trace: (route) => context.once(traceOf, route),
      vocabulary: (node) => {
        const [registered, { formats = [], keywords = [] }] = [this.registrations.get(), settings(node)]
        return { formats: [...registered.formats, ...formats], keywords: [...registered.keywords, ...keywords] }
      },
    }
    return context
  }
}
