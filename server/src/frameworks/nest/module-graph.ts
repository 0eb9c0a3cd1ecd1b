import type { PathPart } from '../../contract/path'
import { callBack } from '../../evaluate/calls'
import { Run } from '../../evaluate/run'
import {
  awaited,
  ClassValue,
  isPlainObject,
  packageBehind,
  possibilities,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { classUses, named } from '../common/decorated'
import { pathPart } from '../common/routes'
import type { Written } from '../common/written'
import { ForwardReference, LIBRARY, RouterTable } from './library'

/** The controllers that a root module reaches, each with its module. */
export class ModuleGraph {
  readonly controllers = new Map<ClassValue, Value>()
  readonly unknowns: Unknown[] = []
  /** The paths that `RouterModule` gives to modules. */
  readonly paths = new Map<Value, PathPart[]>()
  private readonly visited = new Set<Value>()

  constructor(root: Written) {
    this.visit(root)
  }

  private visit(imported: Written): void {
    for (const module of possibilities(awaited(imported.value)).map(resolved)) {
      if (this.visited.has(module)) continue
      this.visited.add(module)
      const written = imported.with(module)
      if (module instanceof RouterTable) this.route(module.routes, [])
      else if (module instanceof ClassValue)
        for (const use of named(classUses(module, LIBRARY), 'Module')) this.read(use.argument(0), module)
      else if (module instanceof Unknown) this.lose(module)
      else if (isPlainObject(module)) {
        this.visit(written.at('module'))
        this.read(written, module.module)
      }
    }
  }

  private read(metadata: Written, module: Value): void {
    for (const controller of metadata.atOrUnknown('controllers').items.flatMap(({ value }) => possibilities(value))) {
      if (controller instanceof ClassValue) this.controllers.set(controller, module)
      else if (controller instanceof Unknown) this.lose(controller)
    }
    for (const imported of metadata.at('imports').items) this.visit(imported)
  }

  private lose(unknown: Unknown): void {
    if (!packageBehind(unknown)) this.unknowns.push(unknown)
  }

  private route(routes: Written, outer: PathPart[]): void {
    for (const entry of routes.items) {
      const path = isPlainObject(entry.value) ? [...outer, pathPart(entry.atOrUnknown('path'))] : outer
      this.paths.set(entry.at('module').or(entry).value, path)
      if (path.length < 50) this.route(entry.at('children'), path)
    }
  }
}

function resolved(module: Value): Value {
  if (!(module instanceof ForwardReference)) return module
  const site = { ...module.creation, run: new Run() }
  return site.run.guarded(site.node, () => callBack(module.creation.args[0], [], site))
}
