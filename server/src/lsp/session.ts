import {
  type ClientCapabilities,
  type Connection,
  type Diagnostic,
  DiagnosticSeverity,
  type WorkDoneProgressServerReporter,
} from 'vscode-languageserver/node'
import { groupBy } from '../../../shared/collections'
import { PRODUCT } from '../../../shared/product'
import { type Settings, type Status, STATUS_NOTIFICATION } from '../../../shared/protocol'
import { BACKGROUND, createService, DISK, type FindingsByFile, type Service, UnsavedFiles } from '../service'
import { Board } from './board'
import { CheckerClient } from './checker-client'
import { Comparison } from './comparison'
import { Convert } from './convert'
import { Slices } from './slices'

/** The type checker is slow to restart, so it waits for a pause in typing. */
const CHECKER_DELAY_MS = 200

/**
 * Once the open files have their findings, the rest waits for a pause in typing. The pause grows with the longest step
 * of the last pass, since the next edit would have to wait for such a step to end.
 */
const pauseAfter = (longestStepMs: number): number => Math.min(Math.max(20, 2 * longestStepMs), 1000)

/** With more files, a pass seldom ends within one slice. */
const MAX_FILES_OF_SHORT_PASS = 200

export const DEFAULT_SETTINGS: Settings = { typeChecker: true, codeLens: true, compareWith: '' }

/** Keeps the service in step with the editor, and publishes what it finds. */
export class Session {
  service!: Service
  board = new Board()
  checker!: CheckerClient
  capabilities: ClientCapabilities = {}
  settings = DEFAULT_SETTINGS
  isTrusted = true
  readonly comparison = new Comparison(this, (findings) => {
    const isNews = this.board.compared.size + findings.size > 0
    this.board.compared = findings
    if (isNews) void this.publish()
  })
  readonly convert = new Convert(() => this.service)
  private readonly files = new UnsavedFiles(DISK)
  readonly texts: ReadonlyMap<string, string> = this.files.texts
  readonly versions = new Map<string, number>()
  private readonly published = new Map<string, string>()
  private revision = 0
  private isIndexed = false
  private isLong = true
  private longestStepMs = 0
  private pause: Promise<boolean> | undefined
  private timer: NodeJS.Timeout | undefined

  constructor(readonly connection: Connection) {
    this.setRoots([])
  }

  setRoots(roots: string[]): void {
    this.service = createService({ roots, files: this.files })
    this.board = new Board()
    this.isIndexed = false
    this.checker?.stop()
    this.checker = new CheckerClient(__filename, {
      roots,
      texts: this.texts,
      onFindings: ({ revision, findings, files }) => {
        if (revision !== this.revision) return
        this.board.setTyped(findings, files)
        void this.publish(files)
      },
      onFailure: (message, givesUp) => {
        this.connection.console.warn(message)
        if (!givesUp) return
        this.connection.window.showWarningMessage(`${message} Checks that need it are off until the server restarts.`)
        this.board.setTyped(new Map())
        void this.publish()
      },
    })
  }

  /** `undefined` when the file is closed. */
  setText(file: string, text: string | undefined): void {
    const before = this.service.text(file)
    this.files.setText(file, text)
    const after = this.service.text(file)
    if (before !== after) this.board.shift(file, before ?? '', after ?? '')
    this.checker.update({ kind: 'text', file, text })
    this.schedule()
  }

  refresh(paths: string[]): void {
    const { service } = this
    const before = [...this.board.files].map((file) => [file, service.text(file)] as const)
    service.refresh(paths)
    for (const [file, text] of before)
      if (service.text(file) !== text) this.board.shift(file, text ?? '', service.text(file) ?? '')
    this.checker.update({ kind: 'refresh', paths })
    this.schedule()
  }

  /** Starts a pass once the messages that have arrived are handled. It ends any earlier one. */
  schedule(): void {
    const revision = ++this.revision
    this.comparison.interrupt()
    clearTimeout(this.timer)
    this.timer = setTimeout(
      () => this.analyze(revision).catch((error: Error) => this.connection.console.error(error.stack ?? error.message)),
      1,
    )
  }

  private async analyze(revision: number): Promise<void> {
    const urgent = [...this.texts.keys()].reverse()
    const slices = new Slices(() => revision !== this.revision)
    let progress: WorkDoneProgressServerReporter | undefined
    const pending = new Set<string>()
    try {
      for (const steps = this.service.findingSteps(urgent); revision === this.revision;) {
        const start = performance.now()
        const { done, value } = steps.next()
        if (this.isIndexed) this.longestStepMs = Math.max(this.longestStepMs, performance.now() - start)
        if (done) return this.finish(value, revision, urgent)
        const own = value === BACKGROUND ? undefined : value
        if (own) this.board.setOwn(own)
        for (const file of own?.keys() ?? []) pending.add(file)
        // A pass that ends within one slice publishes once. In a longer one the open files do not wait for the rest.
        if (!slices.isDue && !(value && (this.isLong || slices.hasPaused))) continue
        await this.publish([...pending])
        if (!this.isIndexed) progress ??= await this.beginProgress()
        if (value !== BACKGROUND) await slices.pause()
        else await this.waitForPause(slices)
        pending.clear()
      }
    } finally {
      progress?.done()
    }
  }

  private async waitForPause(slices: Slices): Promise<void> {
    const pause = (this.pause = slices.pause(pauseAfter(this.longestStepMs)))
    if (await pause) this.longestStepMs = 0
    if (this.pause === pause) this.pause = undefined
  }

  /** For a request that the editor sends by itself after each edit, and whose answer takes a composition. */
  async afterTyping(): Promise<void> {
    while (this.pause) await this.pause
  }

  private async beginProgress(): Promise<WorkDoneProgressServerReporter | undefined> {
    if (!this.capabilities.window?.workDoneProgress) return undefined
    const progress = await this.connection.window.createWorkDoneProgress()
    progress.begin('TypeBox Contracts', undefined, 'Indexing')
    return progress
  }

  private finish(findings: FindingsByFile, revision: number, urgent: string[]): void {
    const wantsTypes = this.settings.typeChecker && this.service.lacksTypes()
    const fileCount = this.service.evaluatedFiles().length
    if (!this.isIndexed) this.connection.console.info(`Indexed ${fileCount} files.`)
    this.isIndexed = true
    this.isLong = fileCount > MAX_FILES_OF_SHORT_PASS
    this.board.setComplete(findings)
    if (!wantsTypes) this.board.setTyped(new Map())
    void this.publish()
    this.timer = setTimeout(() => {
      const { routes, schemas, notEvaluated } = this.service.summary()
      void this.connection.sendNotification(STATUS_NOTIFICATION, { routes, schemas, notEvaluated } satisfies Status)
      if (this.capabilities.workspace?.codeLens?.refreshSupport)
        this.connection.sendRequest('workspace/codeLens/refresh').catch(() => undefined)
      if (wantsTypes) this.checker.check(revision, urgent)
      this.comparison.resume(routes > 0)
    }, CHECKER_DELAY_MS)
  }

  /** Sends each file whose diagnostics differ from what the editor has. */
  private async publish(only?: string[]): Promise<void> {
    const sent: Promise<void>[] = []
    const problems = groupBy(only ? [] : this.service.configurationProblems(), ({ span }) => span.file)
    for (const file of only ??
      new Set([...this.texts.keys(), ...this.published.keys(), ...this.board.files, ...problems.keys()])) {
      const diagnostics = [
        ...this.board.findingsIn(file).map((finding) => this.convert.diagnostic(finding)),
        ...(problems.get(file) ?? []).map(({ span, message }): Diagnostic => ({
          source: PRODUCT,
          severity: DiagnosticSeverity.Error,
          range: this.convert.range(span),
          message,
        })),
      ]
      // An open file hears back after each of its edits, also when nothing changed.
      const version = this.versions.get(file)
      const state = diagnostics.length > 0 || version !== undefined ? JSON.stringify([version, diagnostics]) : undefined
      if (state === this.published.get(file)) continue
      if (state === undefined) this.published.delete(file)
      else this.published.set(file, state)
      sent.push(this.connection.sendDiagnostics({ uri: this.convert.uri(file), version, diagnostics }))
    }
    await Promise.allSettled(sent)
  }
}
