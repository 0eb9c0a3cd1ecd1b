// Bundles the compiler inside ts-morph as an ES module. What we never call, such as its language service, is then left
// out, and `ts.isIdentifier` becomes a direct call where it would pass through three getters.
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { getLibFiles, ts } from '@ts-morph/common'

const COMPILER = join(dirname(createRequire(import.meta.url).resolve('@ts-morph/common')), 'typescript.js')
const LIBS = 'typescript-libs.json'
/** Calls at the top level that only fill the language service's tables. */
const REGISTRATION = /^register(CodeFix|Refactor)\(/
const NODE_MAKER = /^(function createNodeFactory\(|var (NodeObject|TokenOrIdentifierObject) = class)/m
const EMPTY_FIELD =
  /^ {4}(this|node)\.(original|emitNode|symbol|localSymbol|locals|nextContainer|jsDoc|flowNode|(end|return)FlowNode) = void 0;\r?\n/gm

function indexOf(text, mark) {
  const index = text.indexOf(mark)
  if (index < 0) throw new Error(`${COMPILER} has changed its layout: \`${mark}\` is missing.`)
  return index
}

/** The parser gives each node empty fields for the binder and the emitter, which are a fifth of a syntax tree. */
function withoutEmptyFields(statement) {
  if (!NODE_MAKER.test(statement)) return statement
  return statement.replace(EMPTY_FIELD, '')
}

function compilerAsModule() {
  const whole = readFileSync(COMPILER, 'utf8')
  const bodyStart = indexOf(whole, '// src/compiler/corePublic.ts')
  const exported = [...whole.slice(0, bodyStart).matchAll(/^ {2}(\w+): \(\) => (\w+),?$/gm)]
  const body = whole.slice(bodyStart, indexOf(whole, '// src/server/_namespaces/ts.ts'))
  const statements = ts
    .createSourceFile('compiler.js', body, ts.ScriptTarget.Latest)
    .statements.map(({ pos, end }) => body.slice(pos, end).trimStart())
    .filter((text) => !REGISTRATION.test(text.replace(/^(\/\/.*\s+)+/, '')))
  const code = statements
    .map(withoutEmptyFields)
    .join('\n')
    .replace(/^var (\w+) = \{\};\n__export\(\1, /gm, 'var $1 = /* @__PURE__ */ __export({}, ')
  const declared = new Set([...code.matchAll(/^(?:var|function) (\w+)/gm)].map(([, name]) => name))
  const names = exported.filter(([, , local]) => declared.has(local))
  return `function __export(target, getters) {
  for (const name in getters) Object.defineProperty(target, name, { get: getters[name], enumerable: true })
  return target
}
${code}
export { ${names.map(([, name, local]) => `${local} as ${name}`).join(', ')} }`
}

/** Any use of `ts` as a whole would keep all of it. */
function withDirectImports(source) {
  return source
    .replace("import { ts } from 'ts-morph'", "import * as ts from 'ts-morph'")
    .replace(/^const (\{.*\}) = ts$/m, "import $1 from 'ts-morph'")
}

/** The compiler's enums are large objects, in which V8 would look a member up by its hash at each use. */
function withKindsAsNumbers(source) {
  return source.replace(/\b(?:ts\.)?SyntaxKind\.(\w+)/g, (written, name) => ts.SyntaxKind[name] ?? written)
}

export const compilerPlugin = {
  name: 'compiler',
  setup(build) {
    build.onLoad({ filter: /server[\\/]src[\\/].*\.ts$/ }, ({ path }) => ({
      contents: withKindsAsNumbers(withDirectImports(readFileSync(path, 'utf8'))),
      loader: 'ts',
    }))
    build.onResolve({ filter: /^ts-morph$/ }, () => ({ path: COMPILER }))
    build.onLoad({ filter: /typescript\.js$/ }, ({ path }) =>
      path === COMPILER ? { contents: compilerAsModule() } : undefined,
    )

    // The standard library's declarations are half of the bytes, and only the type checker reads them.
    build.onResolve({ filter: /^@ts-morph\/common$/ }, () => ({ path: LIBS, namespace: 'libs' }))
    build.onResolve({ filter: /./, namespace: 'libs' }, ({ path }) => ({ path, external: true }))
    build.onLoad({ filter: /./, namespace: 'libs' }, () => ({
      contents: `export const getLibFiles = () => require('./${LIBS}')`,
    }))
    build.onEnd(() => writeFileSync(join(build.initialOptions.outdir, LIBS), JSON.stringify(getLibFiles())))
  },
}
