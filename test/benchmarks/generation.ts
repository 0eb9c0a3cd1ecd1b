// `npm run bench:generation`: three generators on the exported data types of real packages. docs/generation.md has the method.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { generateCode } from '@daxserver/validation-schema-codegen'
import { TypeScriptToTypeBox } from '@sinclair/typebox-codegen'
import ts from 'typescript'
import { cli } from '../support/cli'
import { compileErrors, equivalence } from '../support/compile'
import { REPOSITORY, writeFiles, writeProject } from '../support/project'

const PACKAGES = {
  'vscode-languageserver-types': 'lib/esm/main.d.ts',
  '@types/estree': 'index.d.ts',
  'openapi-types': 'dist/index.d.ts',
}

/** The type declarations of a package, without its functions and values. Those of its first namespace count as top-level. */
function typesOf(name, file) {
  const path = join(REPOSITORY, 'node_modules', name, file)
  if (!existsSync(path)) throw new Error(`${name} is not installed.`)
  const { statements } = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true)
  const isType = (node) =>
    ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node)
  const namespace = statements.find((node) => node.name?.text === 'OpenAPIV3')
  const types = (namespace?.body.statements ?? statements).filter(isType)
  const commentOf = (node) => node.getFullText().slice(0, node.getLeadingTriviaWidth())
  return types.map((node) => commentOf(node) + node.getText().replace(/^(export )?(declare )?/, 'export ')).join('')
}

/** The types without type parameters in which nothing is a function, a bigint or a built-in object. */
function dataTypesIn(file) {
  const program = ts.createProgram([file], { strict: true, types: [], lib: ['lib.es2022.d.ts'] })
  const checker = program.getTypeChecker()
  const isData = (root) => {
    const seen = new Set([root])
    for (const type of seen) {
      if (type.getCallSignatures().length > 0 || type.flags & ts.TypeFlags.BigIntLike) return false
      const isObject = type.flags & ts.TypeFlags.Object
      const members =
        isObject && !checker.isArrayLikeType(type)
          ? type.getProperties().map((property) => checker.getTypeOfSymbol(property))
          : []
      for (const part of [
        ...(type.types ?? []),
        ...members,
        ...(isObject ? checker.getIndexInfosOfType(type).map((index) => index.type) : []),
      ])
        seen.add(part)
    }
    return true
  }
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
  return symbols
    .filter((symbol) => !symbol.declarations[0].typeParameters && isData(checker.getDeclaredTypeOfSymbol(symbol)))
    .map(({ name }) => name)
}

const GENERATORS = {
  'typebox-contracts': {
    suffix: 'Schema',
    run: (root) => cli(root, ['generate', 'types.ts', '--typebox', '0.34']).stdout,
  },
  '@sinclair/typebox-codegen': { suffix: '', run: (_root, source) => TypeScriptToTypeBox.Generate(source) },
  '@daxserver/validation-schema-codegen': { suffix: '', run: (_root, sourceCode) => generateCode({ sourceCode }) },
}

/** A generator that throws on a whole package gets it again without the types that it throws on. */
async function outputOf(run, root, source) {
  const attempt = (text) =>
    Promise.resolve()
      .then(() => run(root, text))
      .catch(() => undefined)
  const whole = await attempt(source)
  if (whole !== undefined) return whole
  const { statements } = ts.createSourceFile('types.ts', source, ts.ScriptTarget.Latest, true)
  const textOf = (kept) => statements.flatMap((node) => (kept.has(node) ? node.getFullText() : [])).join('')
  const accepted = new Set()
  for (const statement of statements) {
    const needed = new Set([statement])
    for (const node of needed) {
      const words = node
        .getText()
        .replace(/\/\*[^]*?\*\//g, '')
        .split(/\W+/)
      for (const other of statements) if (words.includes(other.name.text)) needed.add(other)
    }
    if (!accepted.has(statement) && (await attempt(textOf(needed)))) for (const node of needed) accepted.add(node)
  }
  return (await attempt(textOf(accepted))) ?? ''
}

/** A type counts when its own statement compiles and its static type is assignable to the source both ways. */
async function score(root, source, names, { suffix, run }) {
  const text = await outputOf(run, root, source)
  const header = `import type { Static } from '@sinclair/typebox'; import type * as types from './types'; import * as schemas from './schemas'`
  writeFiles(root, {
    'schemas.ts': text,
    'proof.ts': [
      header,
      ...names.map((name) => equivalence(`Static<typeof schemas.${name}${suffix}>`, `types.${name}`)),
    ].join('\n'),
  })
  if (text === '') return []
  const output = ts.createSourceFile('schemas.ts', text, ts.ScriptTarget.Latest, true)
  const declaredAt = (line) =>
    output.statements
      .find(({ end }) => output.getLineAndCharacterOfPosition(end).line >= line)
      ?.declarationList?.declarations[0].name.getText()
  const failed = compileErrors([`${root}/schemas.ts`, `${root}/proof.ts`]).map(({ file, line }) =>
    file.endsWith('proof.ts') ? names[line - 1] + suffix : declaredAt(line),
  )
  return names.filter((name) => !failed.includes(name + suffix))
}

async function main() {
  console.log(`| Package | Types | ${Object.keys(GENERATORS).join(' | ')} |\n|---|---|---|---|---|`)
  const rows = []
  for (const [name, file] of Object.entries(PACKAGES)) {
    const source = typesOf(name, file)
    const root = writeProject({ 'types.ts': source }, { installed: true })
    const names = dataTypesIn(`${root}/types.ts`)
    const passed = []
    for (const generator of Object.values(GENERATORS)) passed.push(await score(root, source, names, generator))
    rows.push([names.length, ...passed.map(({ length }) => length)])
    console.log(`| \`${name}\` | ${rows.at(-1).join(' | ')} |`)
    if (passed[0].length < names.length)
      console.error(`Not equivalent in ${name}: ${names.filter((type) => !passed[0].includes(type)).join(', ')}`)
  }
  const [total, ...sums] = rows.reduce((sum, row) => sum.map((value, index) => value + row[index]))
  console.log(`| All | ${total} | ${sums.map((sum) => `${sum} (${((100 * sum) / total).toFixed(1)}%)`).join(' | ')} |`)
}

void main()
