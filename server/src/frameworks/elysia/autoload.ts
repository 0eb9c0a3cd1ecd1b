import type { Recorder } from '../../composition/recorder'
import { argumentOf } from '../../composition/written'
import { glob } from '../../evaluate/builtins/glob'
import { absolutePath } from '../../evaluate/builtins/node'
import { callBack, invoke } from '../../evaluate/language/calls'
import { getMember } from '../../evaluate/language/members'
import { type Call, Closure, isCallable, Native, Unknown, type Value } from '../../evaluate/values'
import { dirname, join } from '../../host/paths'

const DEFAULT_PATTERN = '**/*.{ts,tsx,js,jsx,mjs,cjs}'

/** `elysia-autoload`: mounts each file of a folder on `plugin`, under the file's path. */
export function autoload(call: Call, plugin: Recorder): Value {
  const options = argumentOf(call, 0)
  const doubt = ['dir', 'pattern', 'prefix', 'import'].map((name) => options.atOrUnknown(name).unknown).find(Boolean)
  const folder = doubt ?? folderOf(options.at('dir').text ?? './routes', call)
  if (folder instanceof Unknown) return folder
  const files = glob(
    options.at('pattern').text ?? DEFAULT_PATTERN,
    { cwd: folder, ignore: options.at('ignore').texts },
    call,
  )
  if (files instanceof Unknown) return files
  const send = (method: string, args: Value[], on: Value = plugin): Value =>
    invoke(getMember(on, method, call), { ...call, args, thisValue: on })

  for (const file of files.filter((path) => !path.endsWith('.d.ts')).sort(byParameters)) {
    const namespace = call.scope.module.importDynamically({ ...call, args: [join(folder, file)] })
    const chosen = options.at('import').value ?? 'default'
    const name = isCallable(chosen) ? callBack(chosen, [namespace], call) : chosen
    const exported = typeof name === 'string' ? getMember(namespace, name, call) : name
    // A function without parameters makes the instance.
    const isFactory = exported instanceof Closure && exported.node.parameters.length === 0
    const routes = isFactory ? callBack(exported, [], call) : exported
    if (!routes) continue
    const url = (options.at('prefix').text ?? '').replace(/\/$/, '') + urlOf(file)
    const schema = options.at('schema').value
    const hooks = isCallable(schema)
      ? callBack(schema, [call.run.adopt({ path: file, url }, call.node)], call)
      : undefined
    const mount = new Native(({ args: [group] }) => send('use', [routes], group))
    send('group', hooks ? [url, hooks, mount] : [url, mount])
  }
  return plugin
}

/** A relative folder starts beside the program's entry. */
function folderOf(dir: string, call: Call): string | Unknown {
  const { modules, file } = call.scope.module
  const { files, packages } = modules.workspace
  const top = packages.ownerOf(file).directory
  const starts = [dirname(file), dirname(call.run.file), join(top, 'src'), top]
  const folder = starts.map((start) => absolutePath([start, dir], call)).find((path) => files.isDirectory(path))
  return folder ?? Unknown.about(call.node, 'names no folder of the workspace')
}

const parametersIn = (path: string): number => path.split('[').length
const byParameters = (a: string, b: string): number => parametersIn(a) - parametersIn(b)

function urlOf(file: string): string {
  const path = `/${file}`
    .replace(/\.\w+$/, '')
    .replace(/\/?\([^/]*\)/g, '')
    .replace(/\[\.\.\.[^\]]*\]/g, '*')
    .replace(/\[([^\]]*)\]/g, ':$1')
  return path.replace(/\/index$/, '')
}
