import { parentPort, workerData } from 'node:worker_threads'
import { createService, DISK, UnsavedFiles } from '../service'
import type { CheckerReply, CheckerRequest } from './checker-messages'
import { Slices } from './slices'

const HEARTBEAT_MS = 1000

/** A second service for the same workspace, which may ask the type checker and so may take its time. */
export function serveChecker(): void {
  const files = new UnsavedFiles(DISK)
  const service = createService({ roots: workerData as string[], files }, { usesTypes: true })
  const reply = (message: CheckerReply): void => parentPort?.postMessage(message)
  let generation = 0
  let lastBeat = 0

  function beat(): void {
    if (performance.now() - lastBeat < HEARTBEAT_MS) return
    lastBeat = performance.now()
    reply({ kind: 'alive' })
  }

  async function check(revision: number, urgent: string[]): Promise<void> {
    const own = ++generation
    const slices = new Slices(() => own !== generation, beat)
    if (!(await slices.pause())) return
    for (const steps = service.findingSteps(urgent); ;) {
      const { done, value } = steps.next()
      if (value instanceof Map)
        reply({ kind: 'findings', revision, findings: value, files: done ? undefined : [...value.keys()] })
      if (done || (slices.isDue && !(await slices.pause()))) return
    }
  }

  function generate({ id, file, offset, offer }: Extract<CheckerRequest, { kind: 'generate' }>): void {
    try {
      reply({ kind: 'generated', id, result: service.offerEdits(file, offset, offer) })
    } catch (error) {
      reply({ kind: 'generated', id, result: { error: (error as Error).message } })
    }
  }

  parentPort?.on('message', (request: CheckerRequest) => {
    if (request.kind === 'check') return void check(request.revision, request.urgent)
    if (request.kind === 'generate') return generate(request)
    generation++
    if (request.kind === 'text') files.setText(request.file, request.text)
    else service.refresh(request.paths)
  })
}
