import type { Written } from '../../composition/written'
import type { PathPart } from '../../contract/path'
import { callBack } from '../../evaluate/language/calls'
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
import { ForwardReference, LIBRARY, RouterTable } from './library'

/** What a module's metadata lists. Each import is one of the values that an entry may have. */
interface Contents {
  controllers: Value[]
  imports: Written[]
}

function contentsIn(metadata: Written): Contents {
  return {
    controllers: metadata.atOrUnknown('controllers').items.flatMap(({ value }) => possibilities(value)),
    imports: metadata.at('imports').items.flatMap(candidatesFor),
  }
}

function candidatesFor(imported: Written): Written[] {
  return possibilities(awaited(imported.value)).map((module) => imported.with(module))
}

/** The controllers that a root module reaches, each with its module. */
export class ModuleGraph {
  readonly controllers = new Map<ClassValue, Value>()
  readonly unknowns: Unknown[] = []
  /** The paths that `RouterModule` gives to modules. */
  readonly paths = new Map<Value, PathPart[]>()
  private readonly visited = new Set<Value>()

  constructor(root: Written) {
    for (const candidate of candidatesFor(root)) this.visit(candidate)
  }

  private visit(imported: Written): void {
    const module = resolved(imported.value)
    if (this.visited.has(module)) return
    this.visited.add(module)
    if (module instanceof ClassValue)
      for (const use of named(classUses(module, LIBRARY), 'Module')) this.read(contentsIn(use.argument(0)), module)
    else if (module instanceof RouterTable) this.route(module.routes, [])
    else if (module instanceof Unknown) this.lose(module)
    else if (isPlainObject(module)) {
      const written = imported.with(module)
      for (const candidate of candidatesFor(written.at('module'))) this.visit(candidate)
      this.read(contentsIn(written), module.module)
    }
  }

  private read({ controllers, imports }: Contents, module: Value): void {
    for (const controller of controllers) {
      if (controller instanceof ClassValue) this.controllers.set(controller, module)
      else if (controller instanceof Unknown) this.lose(controller)
    }
    for (const imported of imports) this.visit(imported)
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
  const site = { ...module.creation, run: new Run(module.creation.scope.module) }
  return site.run.guarded(site.node, () => callBack(module.creation.args[0], [], site))
}
