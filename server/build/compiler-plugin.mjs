// Bundles the compiler inside ts-morph as an ES module. What we never call, such as its type checker, is then left
// out, and `ts.isIdentifier` becomes a direct call where it would pass through three getters.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { ts } from '@ts-morph/common'

export const COMPILER = join(dirname(createRequire(import.meta.url).resolve('@ts-morph/common')), 'typescript.js')
/** Calls at the top level that only fill the language service's tables. */
const REGISTRATION = /^register(CodeFix|Refactor)\(/
const NODE_MAKER = /^(function createNodeFactory\(|var (NodeObject|TokenOrIdentifierObject) = class)/m
const EMPTY_FIELD =
  /^ {4}(this|node)\.(original|emitNode|symbol|localSymbol|locals|nextContainer|jsDoc|flowNode|(end|return)FlowNode) = void 0;\r?\n/gm

/** A patch that no longer matches would cost speed without a word, so it fails the build. */
function expectMatch(isFound, what) {
  if (!isFound) throw new Error(`The compiler has changed, and ${what} is not found. Update compiler-plugin.mjs.`)
}

function indexOf(text, mark) {
  expectMatch(text.includes(mark), `\`${mark}\``)
  return text.indexOf(mark)
}

function replaced(text, pattern, replacement) {
  expectMatch(text.search(pattern) >= 0, pattern)
  return text.replace(pattern, replacement)
}

/** The parser gives each node empty fields for the binder and the emitter, which are a fifth of a syntax tree. */
function withoutEmptyFields(statements) {
  const makers = statements.filter((statement) => NODE_MAKER.test(statement))
  expectMatch(makers.length === 3, NODE_MAKER)
  return statements.map((statement) => (makers.includes(statement) ? replaced(statement, EMPTY_FIELD, '') : statement))
}

export function compilerAsModule(whole = readFileSync(COMPILER, 'utf8')) {
  const bodyStart = indexOf(whole, '// src/compiler/corePublic.ts')
  const exported = [...whole.slice(0, bodyStart).matchAll(/^ {2}(\w+): \(\) => (\w+),?$/gm)]
  const body = whole.slice(bodyStart, indexOf(whole, '// src/server/_namespaces/ts.ts'))
  const statements = ts
    .createSourceFile('compiler.js', body, ts.ScriptTarget.Latest)
    .statements.map(({ pos, end }) => body.slice(pos, end).trimStart())
  const needed = statements.filter((text) => !REGISTRATION.test(text.replace(/^(\/\/.*\s+)+/, '')))
  expectMatch(needed.length < statements.length, REGISTRATION)
  const code = replaced(
    withoutEmptyFields(needed).join('\n'),
    /^var (\w+) = \{\};\n__export\(\1, /gm,
    'var $1 = /* @__PURE__ */ __export({}, ',
  )
  const declared = new Set([...code.matchAll(/^(?:var|function) (\w+)/gm)].map(([, name]) => name))
  const names = exported.filter(([, , local]) => declared.has(local))
  expectMatch(names.length > 0, 'the list of its exports')
  return `function __export(target, getters) {
  for (const name in getters) Object.defineProperty(target, name, { get: getters[name], enumerable: true })
  return target
}
${code}
export { ${names.map(([, name, local]) => `${local} as ${name}`).join(', ')} }`
}

/** Any use of `ts` as a whole would keep all of it. */
function withDirectImports(source) {
  const direct = source
    .replace(/^import \{ (?:type [\w ]+, )*ts(?:, type [\w ]+)* \} from 'ts-morph'/m, "import * as ts from 'ts-morph'")
    .replace(/^const (\{.*\}) = ts$/m, "import $1 from 'ts-morph'")
  if (/^import \{[^}]*\} from 'ts-morph'/m.test(source) && !direct.includes('import * as ts'))
    throw new Error("Import only `ts` and types from 'ts-morph'. types/ts-morph.ts gives the rest.")
  return direct
}

export const compilerPlugin = {
  name: 'compiler',
  setup(build) {
    build.onLoad({ filter: /types[\\/]ts-morph\.ts$/ }, () => ({
      contents: `export const tsMorph = () => require('./ts-morph.js').tsMorph()`,
    }))
    build.onResolve({ filter: /^\.\/ts-morph\.js$/ }, ({ path }) => ({ path, external: true }))
    build.onLoad({ filter: /server[\\/]src[\\/].*\.ts$/ }, ({ path }) => ({
      contents: withDirectImports(readFileSync(path, 'utf8')),
      loader: 'ts',
    }))
    build.onResolve({ filter: /^ts-morph$/ }, () => ({ path: COMPILER }))
    build.onLoad({ filter: /typescript\.js$/ }, ({ path }) =>
      path === COMPILER ? { contents: compilerAsModule() } : undefined,
    )
  },
}
