import { Worker } from 'node:worker_threads'
import type { Resolved } from '../service'
import type { CheckerReply, CheckerRequest } from './checker-messages'

export interface CheckerHost {
  roots: string[]
  /** The open documents, which a new thread must be given. */
  texts: ReadonlyMap<string, string>
  onFindings(reply: Extract<CheckerReply, { kind: 'findings' }>): void
  onFailure(message: string, givesUp: boolean): void
}

export interface CheckerLimits {
  stallMs: number
  failures: number
}

const CHECKER_LIMITS: CheckerLimits = { stallMs: 60_000, failures: 3 }
const MAX_HEAP_MB = 3072

/** Owns the type-checking thread. It starts when first needed, and is replaced when it dies or stalls. */
export class CheckerClient {
  private worker: Worker | undefined
  private watchdog: NodeJS.Timeout | undefined
  private failures = 0
  private lastId = 0
  private pendingCheck: Extract<CheckerRequest, { kind: 'check' }> | undefined
  private readonly waiting = new Map<number, (result: Resolved | { error: string }) => void>()

  constructor(
    private readonly script: string,
    private readonly host: CheckerHost,
    private readonly limits = CHECKER_LIMITS,
  ) {}

  /** Passes on a change. It ends the check that is under way. */
  update(request: Extract<CheckerRequest, { kind: 'text' | 'refresh' }>): void {
    this.pendingCheck = undefined
    this.worker?.postMessage(request)
    this.watch()
  }

  check(revision: number, urgent: string[]): void {
    if (this.failures >= this.limits.failures) return
    this.pendingCheck = { kind: 'check', revision, urgent }
    this.send(this.pendingCheck)
  }

  generate(file: string, offset: number, offer: string): Promise<Resolved | { error: string }> {
    return new Promise((resolve) => {
      this.waiting.set(++this.lastId, resolve)
      this.send({ kind: 'generate', id: this.lastId, file, offset, offer })
    })
  }

  stop(reason = 'The type checker was stopped.'): void {
    void this.worker
      ?.removeAllListeners()
      .on('error', () => undefined)
      .terminate()
    this.worker = undefined
    this.pendingCheck = undefined
    for (const resolve of this.waiting.values()) resolve({ error: reason })
    this.waiting.clear()
    this.watch()
  }

  private send(request: CheckerRequest): void {
    ;(this.worker ??= this.start()).postMessage(request)
    if (!this.watchdog) this.watch()
  }

  private start(): Worker {
    const worker = new Worker(this.script, {
      workerData: this.host.roots,
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
    })
    worker.on('message', (reply: CheckerReply) => this.receive(reply))
    worker.on('error', (error: Error) => this.fail(`The type checker failed: ${error.message}`))
    worker.on('exit', () => this.fail('The type checker ended unexpectedly.'))
    worker.unref()
    for (const [file, text] of this.host.texts)
      worker.postMessage({ kind: 'text', file, text } satisfies CheckerRequest)
    return worker
  }

  private receive(reply: CheckerReply): void {
    if (reply.kind === 'generated') {
      this.waiting.get(reply.id)?.(reply.result)
      this.waiting.delete(reply.id)
    } else if (reply.kind === 'findings') {
      if (!reply.files && reply.revision === this.pendingCheck?.revision)
        [this.pendingCheck, this.failures] = [undefined, 0]
      this.host.onFindings(reply)
    }
    this.watch()
  }

  private watch(): void {
    clearTimeout(this.watchdog)
    const isBusy = this.pendingCheck !== undefined || this.waiting.size > 0
    const stalled = (): void => this.fail(`The type checker gave no answer for ${this.limits.stallMs / 1000} seconds.`)
    this.watchdog = isBusy ? setTimeout(stalled, this.limits.stallMs).unref() : undefined
  }

  private fail(message: string): void {
    const interrupted = this.pendingCheck
    this.stop(message)
    this.host.onFailure(message, ++this.failures >= this.limits.failures)
    if (interrupted) this.check(interrupted.revision, interrupted.urgent)
  }
}
