import { Worker } from 'node:worker_threads'
import { ancestors, type Contract, join, kindOnDisk, watchOnDisk } from '../service'
import type { BaseReply, BaseRequest } from './base-thread'

export type Base = { contract: Contract; roots: string[]; label: string } | { problem: string }

const MAX_HEAP_MB = 3072
/** One command of git touches several files. */
const SETTLE_MS = 150

/** Keeps the version that is compared with, and reads it again when a commit or a checkout makes it another. */
export class BaseClient {
  /** Absent until it is first read. */
  base: Base | undefined
  private key: string | undefined
  private worker: Worker | undefined
  private isOutdated = false
  private timer: NodeJS.Timeout | undefined
  private unwatch: (() => void) | undefined

  constructor(
    private readonly script: string,
    private readonly request: BaseRequest,
    private readonly onChange: () => void,
  ) {
    this.read()
  }

  stop(): void {
    clearTimeout(this.timer)
    this.unwatch?.()
    void this.worker
      ?.removeAllListeners()
      .on('error', () => undefined)
      .terminate()
  }

  private read(): void {
    this.isOutdated = this.worker !== undefined
    if (this.isOutdated) return
    const { roots } = this.request
    if (!roots.some((root) => [...ancestors(root)].some((folder) => kindOnDisk(join(folder, '.git'))))) {
      const telltales = roots.map((root) => join(root, '.git'))
      return queueMicrotask(() =>
        this.receive({ telltales, roots: [], problem: 'This folder is not in a git repository.' }),
      )
    }
    const workerData: BaseRequest = { ...this.request, known: this.key }
    this.worker = new Worker(this.script, { workerData, resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB } })
    this.worker.once('message', (reply: BaseReply) => this.receive(reply))
    this.worker.once('error', ({ message }: Error) =>
      this.receive({ telltales: [], roots: [], problem: `The older version could not be read: ${message}` }),
    )
    this.worker.unref()
  }

  private receive({ telltales, key, roots, label = '', contract, problem }: BaseReply): void {
    this.worker = undefined
    if (telltales.length > 0) {
      const earlier = this.unwatch
      this.unwatch = watchOnDisk(telltales, () => {
        clearTimeout(this.timer)
        this.timer = setTimeout(() => this.read(), SETTLE_MS).unref()
      })
      earlier?.()
    }
    this.key = key
    if (problem !== undefined) this.base = { problem }
    else if (contract) this.base = { contract, roots, label }
    else if (this.base && 'label' in this.base) this.base = { ...this.base, label }
    this.onChange()
    // git may have moved on while nothing watched it, or while the thread read.
    if (this.isOutdated || contract) this.read()
  }
}
