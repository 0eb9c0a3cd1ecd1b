import { parse } from 'yaml'
import { ENVIRONMENT } from '../evaluate/builtins/process'
import { attempt } from '../evaluate/builtins/pure'
import { getMember } from '../evaluate/language/members'
import { join as either } from '../evaluate/uncertainty/join'
import { type Call, firstUnknown, HostRecord, isPlainObject, Native, Unknown, type Value } from '../evaluate/values'
import { extname, isSourceFile, join, withoutExtension } from '../host/paths'
import { spread } from './library'

/** The `config` package: `config/default.*`, under the file of whichever environment is chosen. */

const MAPPING = 'custom-environment-variables'

function contentOf(file: string, call: Call): Value {
  const { modules } = call.scope.module
  if (isSourceFile(file)) return modules.import(file, 'default', file, call.node, call.run)
  if (!/^\.(json|ya?ml)$/.test(extname(file))) return Unknown.about(call.node, `reads a ${extname(file)} file`)
  return attempt(
    call,
    () => parse(modules.workspace.files.text(file) ?? '', { merge: true, logLevel: 'error' }) as Value,
  )
}

function merged(base: Value, over: Value, call: Call): Value {
  if (!isPlainObject(base) || !isPlainObject(over)) return over === undefined ? base : over
  const result = spread(call, base, over)
  for (const key of Object.keys(over)) result[key] = merged(base[key], over[key], call)
  return result
}

const get = new Native((call) => {
  const {
    args: [path],
    run,
    node,
  } = call
  const { files, packages } = run.workspace
  const folder = join(packages.ownerOf(run.file).directory, 'config')
  const names = [...files.entries(folder)]
    .filter(([name, { kind }]) => kind === 'file' && !run.workspace.isIgnored(join(folder, name)))
    .map(([name]) => name)
  const valueIn = (stem: string): Value => {
    const name = names.find((candidate) => withoutExtension(candidate) === stem)
    const steps = name ? (path as string).split('.') : []
    return steps.reduce(
      (holder, key) => (holder === undefined ? holder : getMember(holder, key, call)),
      name && contentOf(join(folder, name), call),
    )
  }
  const base = typeof path === 'string' ? valueIn('default') : undefined
  if (base === undefined || valueIn(MAPPING) !== undefined)
    return firstUnknown([path])?.at(node) ?? Unknown.atRunTime(node)
  const environment = ENVIRONMENT.get('NODE_ENV', node, run) ?? 'development'
  if (!(environment instanceof Unknown)) return merged(base, valueIn(String(environment)), call)
  const others = names
    .map(withoutExtension)
    .filter((stem) => !/^(default|test)$/.test(stem) && stem !== MAPPING && !stem.includes('.'))
  return others.reduce<Value>((value, stem) => either(value, merged(base, valueIn(stem), call), environment, run), base)
})

export const NODE_CONFIG = new HostRecord({ get })
