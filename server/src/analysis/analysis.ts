import type { Application } from '../contract/application'
import type { OpenApiVersion } from '../emit/dialects'
import { buildOpenApi, type OpenApiResult } from '../emit/openapi'
import type { Host } from '../host/host'
import { dirname } from '../host/paths'
import { Memo } from '../incremental/memo'
import { CheckedShapes } from '../types/checked-shape'
import { createChecker } from '../types/compiler'
import { fileOf } from '../workspace/spans'
import { Workspace } from '../workspace/workspace'
import { Diagnostics } from './diagnostics'
import { WorkspaceIndex } from './workspace-index'

/** All that a service keeps between questions. */
export class Analysis {
  readonly workspace: Workspace
  readonly index: WorkspaceIndex
  readonly diagnostics: Diagnostics
  private readonly shapes = new Memo(() => new CheckedShapes(createChecker(this.workspace, this.index.entryFiles())))

  constructor(
    readonly host: Host,
    { usesTypes, sibling }: { usesTypes: boolean; sibling?: Workspace },
  ) {
    this.workspace = new Workspace(host, sibling)
    this.index = new WorkspaceIndex(this.workspace)
    this.diagnostics = new Diagnostics(this.index, usesTypes ? () => this.shapes.get() : undefined)
  }

  openApi(application: Application, version: OpenApiVersion): OpenApiResult {
    const file = fileOf(application.node)
    return buildOpenApi(application, version, {
      owner: this.workspace.packages.ownerOf(file),
      configured: this.workspace.configurations.in(dirname(file)).settings.openapi,
      identified: () => this.index.identifiedSchemas(),
    })
  }
}
