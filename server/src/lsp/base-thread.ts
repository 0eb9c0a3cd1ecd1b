import { parentPort } from 'node:worker_threads'
import {
  type Contract,
  createService,
  DISK,
  type Files,
  GitFiles,
  InputError,
  Repository,
  withoutTracking,
} from '../service'

export interface BaseRequest {
  roots: string[]
  /** Empty for the default branch. */
  ref: string
  /** The `key` of the base that the server has. */
  known?: string
}

export interface BaseReply {
  /** The files that tell of a commit or a checkout. */
  telltales: string[]
  /** The same for the same commits. */
  key?: string
  /** The roots that are in a repository. */
  roots: string[]
  label?: string
  /** Absent when the key is the known one, or there is a problem. */
  contract?: Contract
  problem?: string
}

/** Reads the older version and ends, so that neither git nor a second analysis holds up typing or stays in memory. */
export function serveBase(request: BaseRequest): void {
  const reply: BaseReply = { telltales: [], roots: [] }
  try {
    withoutTracking(() => readBase(request, reply))
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    reply.problem = error.message
  }
  parentPort?.postMessage(reply)
}

function readBase({ roots, ref, known }: BaseRequest, reply: BaseReply): void {
  const problems: unknown[] = []
  const found = roots.flatMap((root) => {
    try {
      const real = DISK.realPath(root)
      const repository = new Repository(real)
      const branch = ref.replace(/\.\.\.$/, '') || repository.defaultBranch()
      reply.telltales.push(...repository.telltales(branch))
      if (!branch)
        throw new InputError(
          'The repository has no branch `main` or `master`. Name one in the setting `typeboxContracts.compareWith`.',
        )
      return { root, real, repository, branch, commit: repository.mergeBaseOf(branch, 'HEAD') }
    } catch (error) {
      problems.push(error)
      return []
    }
  })
  if (found.length === 0) throw problems[0] ?? new InputError('No folder is open.')
  const label = [...new Set(found.map(({ branch }) => branch))].join(', ')
  Object.assign(reply, {
    label,
    roots: found.map(({ root }) => root),
    key: found.map(({ root, commit }) => root + commit).join(),
  })
  if (reply.key === known) return

  const layers: GitFiles[] = []
  const top = (): Files => layers.at(-1) ?? DISK
  for (const { real, repository, commit } of found) layers.push(new GitFiles(repository, commit, real, top()))
  const host = { roots: found.map(({ real }) => real), files: top() }
  const contract = createService(host).contract({ label })
  for (const layer of layers) layer.assertComplete(label)
  reply.contract = contract
}
