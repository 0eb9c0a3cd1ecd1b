import { isDeepStrictEqual } from 'node:util'
import { CHANGES_NOTIFICATION, type ChangesResult, type OpenApiResult } from '../../../shared/protocol'
import { byCause, type Change, type FindingsByFile, InputError, messageOf, operationOf, proofText } from '../service'
import { BaseClient } from './base-client'
import type { Session } from './session'
import { Slices } from './slices'

/** A step may have to compile a schema, which a keystroke should not meet. */
const PAUSE_MS = 400

/** Compares the workspace with its base in git, whenever typing has paused and the findings are complete. */
export class Comparison {
  result: ChangesResult = { entries: [] }
  private client: BaseClient | undefined
  /** The roots and the ref that the client was started with. */
  private wanted: string | undefined
  private isIdle = false
  private generation = 0

  constructor(
    private readonly session: Session,
    private readonly onFindings: (findings: FindingsByFile) => void,
  ) {}

  /** An edit ends the comparison that is under way. */
  interrupt(): void {
    this.generation++
    this.isIdle = false
  }

  stop(): void {
    this.interrupt()
    this.client?.stop()
    this.client = this.wanted = undefined
  }

  resume(hasRoutes: boolean): void {
    const { service, settings, isTrusted } = this.session
    const ref = settings.compareWith
    const wanted = JSON.stringify([service.roots(), ref])
    if (wanted !== this.wanted) this.stop()
    if (!isTrusted) return this.show({ problem: 'Git runs only in a trusted workspace.', entries: [] })
    if (ref === 'off')
      return this.show({ problem: 'The setting `typeboxContracts.compareWith` is `off`.', entries: [] })
    if (!hasRoutes && !this.client) return this.show({ problem: 'This workspace has no routes yet.', entries: [] })
    this.isIdle = true
    this.wanted = wanted
    this.client ??= new BaseClient(__filename, { roots: service.roots(), ref }, () => this.start())
    this.start()
  }

  marksIn(app: string): OpenApiResult['marks'] {
    const marks: OpenApiResult['marks'] = {}
    for (const { level, kind, operations } of this.result.entries)
      for (const { name } of operations.filter((operation) => operation.app === app && operation.location))
        marks[name] ??= level === 'breaking' ? 'breaking' : kind === 'operation-added' ? 'new' : 'changed'
    return marks
  }

  private start(): void {
    if (this.isIdle)
      this.compare(++this.generation).catch((error: Error) =>
        this.session.connection.console.error(error.stack ?? error.message),
      )
  }

  private async compare(generation: number): Promise<void> {
    const { service, texts } = this.session
    const base = this.client?.base
    if (!base) return
    if ('problem' in base) return this.show({ problem: base.problem, entries: [] })
    const { contract, roots, label } = base
    const slices = new Slices(() => generation !== this.generation)
    if (!(await slices.pause(PAUSE_MS))) return
    try {
      for (
        const steps = service.changesSince(contract, { label: 'the workspace', roots });
        !slices.isDue || (await slices.pause());
      ) {
        const { done, value } = steps.next()
        if (done)
          return this.show(
            { base: label, entries: this.entriesOf(value.changes) },
            service.changeFindings(value, label, [...texts.keys()]),
          )
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      // Half-typed code neither adds findings nor takes them away.
      this.tell({ ...this.result, base: label, problem: error.message })
    }
  }

  private entriesOf(changes: Change[]): ChangesResult['entries'] {
    const { convert } = this.session
    return byCause(changes).map((same) => {
      const [first] = same
      return {
        level: first.level,
        kind: first.kind,
        message: messageOf(first),
        proof: first.example && proofText(first),
        location: convert.location(first.span),
        operations: same.map((change) => ({
          app: change.app,
          name: operationOf(change),
          location: change.declared && convert.location(change.declared),
        })),
      }
    })
  }

  private show(result: ChangesResult, findings: FindingsByFile = new Map()): void {
    this.onFindings(findings)
    this.tell(result)
  }

  private tell(result: ChangesResult): void {
    if (isDeepStrictEqual(result, this.result)) return
    this.result = result
    void this.session.connection.sendNotification(CHANGES_NOTIFICATION, {})
  }
}
