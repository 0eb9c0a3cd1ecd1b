import { isDeepStrictEqual } from 'node:util'
import { getOrCreate } from '../../../shared/collections'
import type { RuleName } from '../../../shared/rule-names'
import type { Composition } from '../composition/composer'
import { routesOfAll } from '../contract/application'
import type { ResolvedCall } from '../contract/calls'
import type { Trace } from '../contract/handler'
import type { Route } from '../contract/route'
import type { Module } from '../evaluate/modules/module'
import type { Draft } from '../evaluate/program/draft'
import type { Run } from '../evaluate/run'
import { dirname } from '../host/paths'
import { Kept } from '../incremental/kept'
import { Memo, MemoMap } from '../incremental/memo'
import { completed } from '../incremental/steps'
import { RULES } from '../rules'
import type { Context, Finding } from '../rules/engine/rule'
import { RuleRunner } from '../rules/engine/runner'
import { IGNORE_MARK } from '../rules/engine/suppressions'
import { Registrations } from '../rules/engine/vocabulary'
import type { CheckedShapes } from '../types/checked-shape'
import { Names } from '../types/names'
import { TypeReader } from '../types/type-reader'
import { fileOf } from '../workspace/spans'
import { type FindingsByFile, settle } from './settle'
import type { WorkspaceIndex } from './workspace-index'

const traceOf = ({ handler }: Route): Trace => handler?.trace() ?? { outcomes: [], reads: [], passesOn: false }

/** How the rules check one kind of subject. */
type Check = 'checkModule' | 'checkRun' | 'checkRoute' | 'checkCall' | 'checkApplication'
type Task = [check: Check, subject: object]

function* tasksOf(modules: Module[], runs: Run[], routes: Route[]): Iterable<Task> {
  for (const module of modules) yield ['checkModule', module]
  for (const run of new Set([...modules.map((module) => module.run), ...runs])) yield ['checkRun', run]
  for (const route of routes) yield ['checkRoute', route]
}

function* allTasks({ applications, survey }: Composition, calls: ResolvedCall[]): Iterable<Task> {
  yield* tasksOf(survey.entries, survey.runs, routesOfAll(applications))
  for (const call of calls) yield ['checkCall', call]
  for (const application of applications) yield ['checkApplication', application]
}

interface Outcome {
  findings: Finding[]
  lacksTypes: boolean
}

/** Yielded when the file that was edited last has its findings, so that all which follows can wait. */
export const BACKGROUND = 'background'

/** Work in small steps, between which the caller can give up. Some of them yield the findings of one file. */
export type Steps<Result> = Generator<FindingsByFile | typeof BACKGROUND | undefined, Result>

/** During fast typing no pass reaches its end, where the findings of older versions are let go. */
const MAX_UNSWEPT_PASSES = 3

/** Runs the rules over the index, and keeps the findings of each route, module and so on until what it read changes. */
export class Diagnostics {
  /** Whether the last complete pass had questions for a type checker that it did not have. */
  lacksTypes = false
  private readonly runner = new RuleRunner(RULES)
  private readonly kept = new Kept()
  private unsweptPasses = 0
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
    return completed(this.steps([]))
  }

  /**
   * The `urgent` files come first, each by itself: once as the last composition had them, and once more after the new
   * one. Only the result has what concerns several files or routes, such as calls and duplicates.
   */
  *steps(urgent: string[]): Steps<FindingsByFile> {
    const { index } = this
    if (!index.composer.isFresh) {
      const answered: boolean[] = []
      for (const file of this.checked ? [] : urgent) answered.push(yield* this.stepsOfFile(file))
      if (answered[0] && index.composer.hasComposed) yield BACKGROUND
      for (const file of index.modules.loadOrder()) yield void index.modules.get(file)
    }
    const composition = index.composition()
    if (++this.unsweptPasses > MAX_UNSWEPT_PASSES) {
      for (const [, subject] of allTasks(composition, [])) this.kept.hold(subject)
      this.sweep()
    }
    for (const file of urgent) yield* this.stepsOfFile(file)
    yield* index.callers.read()
    const calls = index.callers.calls()
    const { findings, lacksTypes } = yield* this.perform(allTasks(composition, calls))
    this.sweep()
    this.lacksTypes = lacksTypes
    const hasRun = (name: RuleName | undefined): boolean =>
      !lacksTypes || (name !== undefined && !RULES.find((rule) => rule.name === name)?.usesTypes)
    return settle(findings, this.notable.get(), index.workspace, hasRun)
  }

  /** What one file shows of its own module and routes. The result is false when that takes a new composition. */
  *stepsOfFile(file: string): Steps<boolean> {
    const parts = this.index.composer.partsIn(file)
    if (!parts) return false
    const { findings } = yield* this.perform(
      tasksOf(parts.module ? [parts.module] : [], parts.runs, parts.routes),
      parts.draft,
    )
    const own = findings.filter(({ span }) => span.file === file)
    // Such a part of a pass cannot tell whether an ignore comment is unused.
    const shown = settle(own, [file], this.index.workspace, () => false).get(file) ?? []
    // Before the first composition, no findings would pass for a clean file.
    if (shown.length > 0 || this.index.composer.hasComposed) yield new Map([[file, shown]])
    return true
  }

  private *perform(tasks: Iterable<Task>, draft?: Draft): Steps<Outcome> {
    const all: Outcome = { findings: [], lacksTypes: false }
    // Without a composition no sweep is sure to follow, so nothing new is kept.
    const ask = this.index.composer.isFresh ? 'get' : 'peek'
    for (const [check, subject] of tasks) {
      const { findings, lacksTypes } = this.index.modules.withDraft(draft, () =>
        this.kept[ask](this.run, subject, check),
      )
      for (const finding of findings) all.findings.push(finding)
      all.lacksTypes ||= lacksTypes
      yield
    }
    return all
  }

  private sweep(): void {
    this.kept.sweep()
    this.unsweptPasses = 0
  }

  private readonly run = (subject: object, check: Check): Outcome => {
    let lacksTypes = false
    const context = this.newContext(this.checked ?? (() => void (lacksTypes = true)))
    return { findings: this.runner[check](subject as never, context), lacksTypes }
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
