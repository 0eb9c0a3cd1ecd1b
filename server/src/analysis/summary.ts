import type { Summary } from '../../../shared/api'
import { routesOfAll } from '../contract/application'
import { namedSchemasOf } from '../contract/named-schemas'
import { unknownsOf } from '../contract/unknowns'
import { fileOf } from '../workspace/spans'
import type { WorkspaceIndex } from './workspace-index'

export function summaryOf(index: WorkspaceIndex, isCounted: (file: string) => boolean): Summary {
  const { applications, survey } = index.composition()
  const routes = routesOfAll(applications).filter(({ node }) => isCounted(fileOf(node)))
  return {
    files: index.workspace.sourceFiles().filter(isCounted).length,
    schemas: survey.entries.filter(({ file }) => isCounted(file)).flatMap(namedSchemasOf).length,
    routes: routes.length,
    notEvaluated: routes.filter((route) => unknownsOf(route).length > 0).length,
  }
}
