import { isDeepStrictEqual } from 'node:util'
import { Memo, MemoMap } from '../../incremental/memo'
import type { Workspace } from '../../workspace/workspace'

/** Names that code registers with a validator. `*` among them stands for names that are chosen at run time. */
export interface Vocabulary {
  formats: string[]
  keywords: string[]
}

export function isRegistered(name: string, names: string[]): boolean {
  return names.includes(name) || names.includes('*')
}

const NAME = String.raw`\s*(?:['"\`]([^'"\`$]+)['"\`])?`
const FORMAT = new RegExp(
  String.raw`(?:\bFormat(?:Registry)?\.Set|\.addFormat|\bTypeSystem\.(?:Create)?Format)\(${NAME}`,
  'g',
)
const KEYWORD = new RegExp(String.raw`\.add(?:Keyword|Vocabulary)\((?:\s*\{[^{}]*?\bkeyword:)?${NAME}`, 'g')

/** Finds registrations by their text, since they often stand in code that no evaluation reaches. */
export class Registrations {
  private readonly byFile = new MemoMap((file: string): Vocabulary => {
    const text = this.workspace.files.text(file) ?? ''
    const names = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name]) => name ?? '*')
    return /Format|addKeyword|addVocabulary/.test(text)
      ? { formats: names(FORMAT), keywords: names(KEYWORD) }
      : { formats: [], keywords: [] }
  }, isDeepStrictEqual)

  private readonly all = new Memo<Vocabulary>(() => {
    const found = this.workspace.sourceFiles().map((file) => this.byFile.get(file))
    return { formats: found.flatMap(({ formats }) => formats), keywords: found.flatMap(({ keywords }) => keywords) }
  }, isDeepStrictEqual)

  constructor(private readonly workspace: Workspace) {}

  get(): Vocabulary {
    return this.all.get()
  }
}
