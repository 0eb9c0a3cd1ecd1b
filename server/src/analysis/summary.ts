import { routesOfAll } from '../contract/application'
import { namedSchemasOf } from '../contract/named-schemas'
import type { Route } from '../contract/route'
import { unknownsOf } from '../contract/unknowns'
import type { Module } from '../evaluate/module'
import { remapping } from '../incremental/remap'
import { fileOf } from '../workspace/spans'
import type { WorkspaceIndex } from './workspace-index'

export interface Summary {
  files: number
  schemas: number
  routes: number
  /** The routes with a part that could not be evaluated. */
  notEvaluated: number
}

interface Count {
  file: string
  count: number
}

/** Counts again only what changed, as the next edit would have to wait for it. */
export class Summarizer {
  private readonly schemaCounts = remapping((module: Module): Count => ({
    file: module.file,
    count: namedSchemasOf(module).length,
  }))
  private readonly unknownCounts = remapping((route: Route): Count => ({
    file: fileOf(route.node),
    count: unknownsOf(route).length,
  }))

  constructor(private readonly index: WorkspaceIndex) {}

  summarize(isCounted: (file: string) => boolean): Summary {
    const { applications, survey } = this.index.composition()
    const counted = (counts: readonly Count[]): Count[] => counts.filter(({ file }) => isCounted(file))
    const routes = counted(this.unknownCounts(routesOfAll(applications)))
    return {
      files: this.index.workspace.sourceFiles().filter(isCounted).length,
      schemas: counted(this.schemaCounts(survey.entries)).reduce((sum, { count }) => sum + count, 0),
      routes: routes.length,
      notEvaluated: routes.filter(({ count }) => count > 0).length,
    }
  }
}
