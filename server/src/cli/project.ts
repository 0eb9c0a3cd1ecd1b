import {
  canonicalPath,
  createService,
  DISK,
  enclosingRoot,
  extname,
  InputError,
  isInside,
  kindOnDisk,
  type Service,
  SOURCE_EXTENSIONS,
  writeFileWhole,
} from '../service'
import { tuneEngine } from './engine-tuning'
import { displayPath, here, Progress, say } from './terminal'
import { warnOfEncodings } from './warnings'

/** Turns the paths on the command line into a service. */

export function existingPath(given: string): string {
  if (!kindOnDisk(given))
    throw new InputError(`\`${given}\` does not exist. Give the path of a project's folder or of a source file.`)
  return DISK.realPath(canonicalPath(given))
}

export function isDirectory(path: string): boolean {
  return kindOnDisk(path) === 'directory'
}

const packageAround = (path: string): string => enclosingRoot(path, DISK, existingPath('.'))

export function open(roots: string[], usesTypes = false): Service {
  tuneEngine()
  const service = createService({ roots, files: DISK }, { usesTypes })
  service.assertConfigured(here())
  return service
}

export function load(service: Service, progress = new Progress()): void {
  for (const { done, total } of service.load()) progress.show(() => `Reading ${done} of ${total} files`)
  progress.clear()
}

export function openDirectory(given = '.'): Service {
  const path = existingPath(given)
  if (!isDirectory(path)) throw new InputError(`\`${given}\` is a file. Give the project's folder.`)
  const service = open([path])
  warnOfEncodings(service, service.sourceFiles())
  load(service)
  if (leavesOutItsPackage(path, service))
    say(
      `\`${given}\` is read alone, so prefixes and plugins from the rest of its package are missing. For those, give \`${displayPath(packageAround(path))}\`.`,
    )
  return service
}

function leavesOutItsPackage(directory: string, service: Service): boolean {
  const root = packageAround(directory)
  if (root === directory || service.applications().some(({ isServed }) => isServed)) return false
  const files = createService({ roots: [root], files: DISK }).evaluatedFiles()
  return files.some((file) => isInside(directory, file)) && files.some((file) => !isInside(directory, file))
}

export function assertSourceFile(path: string, given: string): void {
  if (!SOURCE_EXTENSIONS.includes(extname(path)))
    throw new InputError(`\`${given}\` is not a TypeScript or JavaScript file.`)
}

export function openFile(given: string): { service: Service; file: string } {
  const file = existingPath(given)
  if (isDirectory(file)) throw new InputError(`\`${given}\` is a folder. Give a source file.`)
  assertSourceFile(file, given)
  const service = open([packageAround(file)])
  warnOfEncodings(service, [file])
  return { service, file }
}

export function writeOutput(path: string, content: string | Buffer): void {
  try {
    writeFileWhole(path, content)
  } catch (error) {
    throw new InputError(`\`${path}\` cannot be written (${(error as NodeJS.ErrnoException).code}).`)
  }
}
