// Builds dist/: the command line and server, the library, the extension, the preview's page, and the licences of what they bundle.
import { spawnSync } from 'node:child_process'
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'esbuild'
import { isBuiltFrom, noteBuiltFrom, fingerprint } from './server/build/fingerprint.mjs'
import { compilerPlugin } from './server/build/compiler-plugin.mjs'

const isDebug = process.argv.includes('--debug')
const common = {
  bundle: true,
  minify: !isDebug,
  sourcemap: isDebug,
  metafile: true,
  logLevel: 'warning',
  legalComments: 'none',
}
const forNode = { ...common, platform: 'node', target: 'node20', mainFields: ['module', 'main'] }

// As a module the bundle runs itself, and as a script it gives the launcher its function. Wrapping it there would copy it.
const PARAMETERS = 'exports, require, module, __filename, __dirname'
const SELF_WRAPPING = {
  banner: { js: `((run) => (typeof __filename === 'string' ? run(${PARAMETERS}) : run))(function (${PARAMETERS}) {` },
  footer: { js: '})' },
}

const sources = fingerprint()
if (isBuiltFrom(sources)) process.exit()
rmSync('dist', { recursive: true, force: true })
const results = await Promise.all([
  build({
    ...forNode,
    entryPoints: { server: 'server/src/main.ts' },
    outdir: 'dist',
    plugins: [compilerPlugin],
    ...SELF_WRAPPING,
  }),
  build({
    ...forNode,
    entryPoints: { index: 'server/src/package/index.ts' },
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    plugins: [compilerPlugin],
  }),
  build({ ...forNode, entryPoints: ['server/src/types/ts-morph.ts'], outdir: 'dist' }),
  build({
    ...forNode,
    entryPoints: { cli: 'server/src/launcher.ts' },
    outdir: 'dist',
    banner: { js: '#!/usr/bin/env node' },
  }),
  build({
    ...forNode,
    entryPoints: { extension: 'client/src/extension.ts' },
    outdir: 'dist',
    external: ['vscode'],
    loader: { '.html': 'text' },
  }),
  build({
    ...common,
    entryPoints: ['client/preview/page.ts', 'client/preview/page.css'],
    outdir: 'dist/preview',
    target: 'es2022',
  }),
])
chmodSync('dist/cli.js', 0o755)
// The launcher reads the bundle as one byte for each character, which halves its memory.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
writeFileSync('dist/server.js', readFileSync('dist/server.js', 'utf8').replace(/[\u0080-\uFFFF]/g, escaped))
for (const file of ['swagger-ui-bundle.js', 'swagger-ui.css'])
  copyFileSync(`node_modules/swagger-ui-dist/${file}`, `dist/preview/${file}`)
// Both module systems get the same code, so that a host from one works with a service from the other.
writeFileSync(
  'dist/index.mjs',
  `import library from './index.cjs'\nexport const { createService, diskHost, memoryHost } = library\n`,
)
for (const file of ['index.d.cts', 'index.d.mts']) copyFileSync('shared/api.ts', `dist/${file}`)
await writeConfigurationSchema()
writeLicences()
// Real runs show V8 which functions to cache.
const SAMPLES = ['test/workspaces/bookshop', 'test/workspaces/notes']
for (const command of [['check', '--no-types', ...SAMPLES], ...SAMPLES.map((sample) => ['openapi', sample])]) {
  spawnSync(process.execPath, ['dist/cli.js', ...command], {
    env: { ...process.env, TYPEBOX_CONTRACTS_WRITE_CACHE: '1' },
  })
}
noteBuiltFrom(sources)

async function writeConfigurationSchema() {
  await build({
    ...forNode,
    sourcemap: false,
    entryPoints: ['shared/configuration.ts'],
    outfile: 'dist/configuration.cjs',
  })
  const { ConfigurationSchema } = createRequire(import.meta.url)('./dist/configuration.cjs')
  writeFileSync(
    'dist/configuration.schema.json',
    JSON.stringify({ ...ConfigurationSchema, allowComments: true, allowTrailingCommas: true }, null, 2),
  )
  rmSync('dist/configuration.cjs')
}

function writeLicences() {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs))
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []))
  const sections = [...folders, 'node_modules/swagger-ui-dist', 'node_modules/typescript'].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'))
    const files = readdirSync(folder).filter((file) =>
      /^(licen[cs]e|notice)|^swagger-ui-bundle\.js\.LICENSE/i.test(file),
    )
    return [`${name} (${license})`, ...files.map((file) => readFileSync(`${folder}/${file}`, 'utf8').trim())].join(
      '\n\n',
    )
  })
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', `${sections.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`)
}
