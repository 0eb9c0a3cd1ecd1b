import { type Node, ts } from 'ts-morph'
import { getOrCreate } from '../../../shared/collections'
import { basename, dirname, extname, isInstalled } from '../host/paths'
import { parseSource } from '../workspace/parse'
import type { Workspace } from '../workspace/workspace'
import { tsMorph } from './ts-morph'

const LIB_FOLDER = '/typebox-contracts-libs'

/** Whatever the project's own options say, `null` is kept apart and every import style resolves. */
const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ['lib.esnext.d.ts'],
  jsx: ts.JsxEmit.Preserve,
  types: [],
  strict: true,
  allowJs: true,
  allowImportingTsExtensions: true,
  experimentalDecorators: true,
  resolveJsonModule: true,
  noEmit: true,
}

let libTexts: Map<string, string> | undefined
const libTrees = new Map<string, ts.SourceFile | undefined>()

function libFile(path: string): ts.SourceFile | undefined {
  libTexts ??= new Map(
    tsMorph()
      .getLibFiles()
      .map(({ fileName, text }) => [basename(fileName), text]),
  )
  const text = libTexts.get(basename(path))
  return getOrCreate(libTrees, path, () => (text === undefined ? undefined : parseSource(path, text)))
}

export function isFromStandardLibrary(node: ts.Node): boolean {
  return node.getSourceFile().fileName.startsWith(LIB_FOLDER)
}

/** The node with ts-morph's API, through which it gives its `Type` and its `Symbol`. */
export function wrapped(node: ts.Node, typeChecker: ts.TypeChecker): Node {
  return tsMorph().createWrappedNode(node, { typeChecker })
}

/**
 * A type checker over the workspace's own syntax trees, so that it answers for the nodes that the analysis holds.
 * A ts-morph `Project` cannot be given trees, and would parse each file a second time.
 */
export function createChecker(workspace: Workspace, rootFiles: string[]): ts.TypeChecker {
  const { files, resolver } = workspace
  const { compiler } = tsMorph()
  const cache = compiler.createModuleResolutionCache('/', (name) => name, OPTIONS)
  const host: ts.CompilerHost = {
    getSourceFile: (path) => (path.startsWith(LIB_FOLDER) ? libFile(path) : workspace.syntaxTree(path)),
    getDefaultLibFileName: () => `${LIB_FOLDER}/lib.esnext.d.ts`,
    getDefaultLibLocation: () => LIB_FOLDER,
    getCurrentDirectory: () => '/',
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => '\n',
    writeFile: () => undefined,
    fileExists: (path) => files.isFile(path),
    directoryExists: (path) => path === dirname(path) || files.isDirectory(path.replace(/\/$/, '')),
    readFile: (path) => files.text(path),
    realpath: (path) => files.realPath(path),
    resolveModuleNameLiterals: (literals, fromFile) =>
      literals.map(({ text }) => {
        // Our resolver knows the project's aliases and unbuilt packages, and TypeScript's knows declaration files.
        const own = isInstalled(fromFile) ? undefined : resolver.resolve(text, fromFile)
        const isScript = own !== undefined && /\.[cm]?js$/.test(own)
        if (own && !isInstalled(own) && !isScript)
          return { resolvedModule: { resolvedFileName: own, extension: extname(own) } }
        const found = compiler.resolveModuleName(text, fromFile, OPTIONS, host, cache)
        return found.resolvedModule || !own || isInstalled(own)
          ? found
          : { resolvedModule: { resolvedFileName: own, extension: extname(own) } }
      }),
  }
  return compiler.createProgram(rootFiles, OPTIONS, host).getTypeChecker()
}
