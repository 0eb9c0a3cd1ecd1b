import type { Application } from '../contract/application'
import type { OpenApiVersion } from '../emit/dialects'
import { buildOpenApi, type OpenApiResult } from '../emit/openapi'
import { Memo } from '../incremental/memo'
import { CheckedShapes } from '../types/checked-shape'
import { createChecker } from '../types/compiler'
import { dirname } from '../workspace/paths'
import { fileOf } from '../workspace/spans'
import { Workspace } from '../workspace/workspace'
import { Diagnostics } from './diagnostics'
import { type Summary, summaryOf } from './summary'
import { WorkspaceIndex } from './workspace-index'

/** What the command line and the language server ask. It knows neither of them. */
export class Analysis {
  readonly workspace: Workspace
  readonly index: WorkspaceIndex
  readonly diagnostics: Diagnostics
  private readonly shapes = new Memo(() => new CheckedShapes(createChecker(this.workspace, this.index.entryFiles())))

  /** `roots` are canonical paths. */
  constructor(roots: string[], { usesTypes }: { usesTypes: boolean }) {
    this.workspace = new Workspace(roots)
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

  summary(isCounted: (file: string) => boolean): Summary {
    return summaryOf(this.index, isCounted)
  }
}
