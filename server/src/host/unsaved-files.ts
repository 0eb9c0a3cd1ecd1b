import type { Entry, Files } from './host'
import { basename, dirname } from './paths'

/** An editor's text on top of other files. */
export class UnsavedFiles implements Files {
  /** The one edited last is at the end. */
  readonly texts = new Map<string, string>()
  private listener: Parameters<NonNullable<Files['onEdit']>>[0] | undefined

  constructor(private readonly saved: Files) {}

  /** `undefined` returns the file to what is saved. */
  setText(file: string, text: string | undefined): void {
    const wasOpen = this.texts.delete(file)
    if (text !== undefined) this.texts.set(file, text)
    this.listener?.(file, wasOpen === (text === undefined))
  }

  /** A later listener takes the place of an earlier one, which lets a replaced service go. */
  onEdit(listener: NonNullable<typeof this.listener>): void {
    this.listener = listener
  }

  sizeOf(file: string): number | undefined {
    return this.texts.get(file)?.length ?? this.saved.sizeOf(file)
  }

  read(file: string): Buffer | string {
    return this.texts.get(file) ?? this.saved.read(file)
  }

  list(directory: string): Map<string, Entry> {
    const own = [...this.texts.keys()].filter((file) => dirname(file) === directory)
    const added = own.map((file): [string, Entry] => [basename(file), { kind: 'file', isLink: false }])
    return new Map([...added, ...this.saved.list(directory)])
  }

  realPath(path: string): string {
    return this.saved.realPath(path)
  }
}
