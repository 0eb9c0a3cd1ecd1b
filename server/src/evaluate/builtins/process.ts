import type { ts } from 'ts-morph'
import { dirname } from '../../host/paths'
import type { Run } from '../run'
import { Exit, HostObject, HostRecord, Native, Unknown, type Value } from '../values'

/** A variable is known only if the configuration gives it a value. */
class Environment extends HostObject {
  get(key: PropertyKey, node: ts.Node, run: Run): Value {
    const { env = {} } = run.workspace.configurations.in(dirname(run.file)).settings
    if (Object.hasOwn(env, key)) return env[key as string] ?? undefined
    return new EnvironmentVariable(String(key), node)
  }
}

export class EnvironmentVariable extends Unknown {
  constructor(
    readonly variable: string,
    node: ts.Node,
  ) {
    super(`the environment variable \`${variable}\` has a value only at run time`, node)
  }
}

export const ENVIRONMENT = new Environment()

export const PROCESS = new HostRecord({
  env: ENVIRONMENT,
  // Package managers start a script in its package's folder.
  cwd: new Native(({ run }) => run.workspace.packages.ownerOf(run.file).directory),
  exit: new Native(({ node }) => new Exit('the process ends', node)),
})
