import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** Data flows one way. A folder may import from those before it, and never from those after it. */
const LAYERS = [
  'incremental',
  'host',
  'workspace',
  'evaluate',
  'libraries',
  'contract',
  'composition',
  'frameworks',
  'types',
  'emit',
  'samples',
  'changes',
  'generate',
  'rules',
  'analysis',
  'service',
  'package',
  'lsp',
  'cli',
]

const FRONT_ENDS = ['package', 'lsp', 'cli']

const layerRules = LAYERS.map((layer, index) => {
  const later = [
    ...LAYERS.slice(index + 1),
    ...(index > LAYERS.indexOf('frameworks') && index < LAYERS.indexOf('analysis') ? ['frameworks'] : []),
  ]
  const patterns = [
    later.length > 0 && {
      regex: `^(\\.\\./)+(${later.join('|')})(/|$)`,
      message: 'See the order of the layers in docs/architecture.md.',
    },
    FRONT_ENDS.includes(layer) && {
      regex: `^(\\.\\./)+((${LAYERS.filter((other) => other !== 'service').join('|')})(/|$)|service/)|^@?ts-morph`,
      message: 'A front end reaches the core only through service/index.ts.',
    },
    layer === 'frameworks' && {
      regex: '^(\\.\\./)+incremental/',
      message: 'A framework only reads. The core keeps what it says.',
    },
    layer !== 'host' && { regex: '^(node:)?fs(/|$)', message: 'Files come from a host.' },
    layer !== 'lsp' && { regex: '^vscode-', message: 'Only lsp/ knows the protocol.' },
  ]
  return {
    files: [`server/src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: patterns.filter(Boolean) }] },
  }
})

export default defineConfig(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  {
    files: ['{client,server,shared}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unnecessary-type-assertion': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-call': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
    },
  },
  // The sample imports a type only for `@schemaFor`, which TypeScript counts as a use and this rule does not.
  { files: ['test/workspaces/**'], rules: { '@typescript-eslint/no-unused-vars': 'off' } },
  layerRules,
)
