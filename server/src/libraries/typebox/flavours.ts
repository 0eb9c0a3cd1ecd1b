import type { ts } from 'ts-morph'
import { moduleSyntaxOf, NAMESPACE } from '../../evaluate/modules/module-syntax'
import type { Modules } from '../../evaluate/modules/modules'
import { Run } from '../../evaluate/run'
import { HostRecord } from '../../evaluate/values'
import { dependenciesOf } from '../../workspace/packages'
import type { LineName } from './markers'

/** Which TypeBox a file uses. */
export interface Flavour {
  line: LineName
  /** The package that the builders come from. */
  specifier: string
  /** Their object's exported name: `Type`, or Elysia's `t`. */
  exported: string
  /** Its name in the file, when it is imported already. */
  local?: string
}

export const FLAVOURS: Record<LineName | 'elysia', Flavour> = {
  '0.34': { line: '0.34', specifier: '@sinclair/typebox', exported: 'Type' },
  '1': { line: '1', specifier: 'typebox', exported: 'Type' },
  elysia: { line: '0.34', specifier: 'elysia', exported: 't' },
}

/** The builders that the file imports, else those that its package depends on. */
export function flavourOf(source: ts.SourceFile, modules: Modules): Flavour {
  const { imports } = moduleSyntaxOf(source)
  for (const [local, { specifier, name }] of imports) {
    const mayHoldBuilders =
      name === 'Type' || name === 't' || ((name === 'default' || name === NAMESPACE) && specifier.includes('typebox'))
    const builders = mayHoldBuilders
      ? modules.import(specifier, name, source.fileName, source, new Run({ file: source.fileName, modules }))
      : undefined
    if (!(builders instanceof HostRecord) || !('Object' in builders.members)) continue
    const isElysia = 'UnionEnum' in builders.members
    return { ...FLAVOURS[isElysia ? 'elysia' : 'Cyclic' in builders.members ? '1' : '0.34'], local }
  }
  const imported = new Set([...imports.values()].map(({ specifier }) => specifier))
  const dependencies = dependenciesOf(modules.workspace.packages.ownerOf(source.fileName))
  const flavours = [FLAVOURS['0.34'], FLAVOURS['1'], FLAVOURS.elysia]
  return (
    flavours.find(({ specifier }) => imported.has(specifier)) ??
    flavours.find(({ specifier }) => specifier in dependencies) ??
    FLAVOURS['0.34']
  )
}
