import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { REPOSITORY } from './project'

export const CLI = join(REPOSITORY, 'dist/cli.js')
export const SAMPLE = join(REPOSITORY, 'test/workspaces/bookshop')

/** Runs the built command line in a folder. */
export function cli(cwd, args, nodeFlags = []) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, CLI, ...args], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0' },
    maxBuffer: 1 << 28,
    timeout: 200_000,
  })
  return { status, stdout, stderr, json: () => JSON.parse(stdout) }
}
