export interface Entry {
  kind: 'file' | 'directory'
  isLink: boolean
}

/** Files to read. Every path is canonical. */
export interface Files {
  /** In bytes or characters. `undefined` when there is no such file. */
  sizeOf(file: string): number | undefined
  /** Bytes are decoded by the caller. An error's `code` is shown to the user. */
  read(file: string): Buffer | string
  /** Empty for a directory that does not exist. */
  list(directory: string): Map<string, Entry>
  /** The path with its links resolved, or the path itself. */
  realPath(path: string): string
  /** Files that change by themselves tell the listener. `mayBeNew` also holds for one that may be gone. */
  onEdit?(listener: (file: string, mayBeNew: boolean) => void): void
}

/** All that a service knows of the world. */
export interface Host {
  /** The folders to check. Imports may lead out of them. */
  roots: string[]
  files: Files
}
