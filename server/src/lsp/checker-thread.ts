import { parentPort, workerData } from 'node:worker_threads'
import { Analysis } from '../analysis/analysis'
import { offersIn } from '../analysis/offers'
import { resolveOffer } from '../generate/actions'
import type { CheckerReply, CheckerRequest } from './checker-messages'
import { Slices } from './slices'

const HEARTBEAT_MS = 1000

/** A second analysis of the same workspace, which may ask the type checker and so may take its time. */
export function serveChecker(): void {
  const analysis = new Analysis(workerData as string[], { usesTypes: true })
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
    for (const steps = analysis.diagnostics.steps(urgent); ;) {
      const { done, value } = steps.next()
      if (value) reply({ kind: 'findings', revision, findings: value, files: done ? undefined : [...value.keys()] })
      if (done || (slices.isDue && !(await slices.pause()))) return
    }
  }

  function generate({ id, file, offset, offer }: Extract<CheckerRequest, { kind: 'generate' }>): void {
    try {
      const module = analysis.index.modules.get(file)
      const found = offersIn(file, offset, analysis.index).find((candidate) => candidate.id === offer)
      reply({
        kind: 'generated',
        id,
        result: found && module ? resolveOffer(found, module) : { error: 'There is nothing to generate here.' },
      })
    } catch (error) {
      reply({ kind: 'generated', id, result: { error: (error as Error).message } })
    }
  }

  parentPort?.on('message', (request: CheckerRequest) => {
    if (request.kind === 'check') return void check(request.revision, request.urgent)
    if (request.kind === 'generate') return generate(request)
    generation++
    if (request.kind === 'text') analysis.workspace.files.setUnsaved(request.file, request.text)
    else analysis.workspace.files.refresh(request.paths)
  })
}
