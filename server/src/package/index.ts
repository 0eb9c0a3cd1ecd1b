import { types } from 'node:util'
import type * as Api from '../../../shared/api'
import { getOrCreate } from '../../../shared/collections'
import {
  canonicalPath,
  createService as createInner,
  DISK,
  type Files,
  filesInMemory,
  InputError,
  join,
  kindOnDisk,
  rootsFor,
  type Service,
} from '../service'

/** The published part of the service. docs/api.md describes it, and it must keep working. */

const MEMORY_FOLDER = '/workspace'

/** A host is only a handle, so that what it must do can change between releases. */
const filesOf = new WeakMap<Api.Host, Files>()

function hostOf(folder: string, files: Files): Api.Host {
  const host = Object.freeze({ folder })
  filesOf.set(host, files)
  return host
}

export const diskHost: typeof Api.diskHost = (folder) => {
  if (typeof folder !== 'string') throw new InputError('diskHost takes the path of a folder.')
  const kind = kindOnDisk(folder)
  if (kind !== 'directory')
    throw new InputError(`\`${folder}\` ${kind ? 'is a file' : 'does not exist'}. Give the project's folder.`)
  return hostOf(DISK.realPath(canonicalPath(folder)), DISK)
}

export const memoryHost: typeof Api.memoryHost = (files) => {
  if (Object.prototype.toString.call(files) !== '[object Object]')
    throw new InputError('memoryHost takes an object, with the text of each file under its path.')
  const contents = Object.entries(files).map(([name, content]): [string, Buffer] => {
    const path = join(MEMORY_FOLDER, name.replaceAll('\\', '/'))
    if (!path.startsWith(`${MEMORY_FOLDER}/`) || path.endsWith('/'))
      throw new InputError(`\`${name}\` is not a file in the workspace. Give a path such as src/app.ts.`)
    if (typeof content !== 'string' && !types.isUint8Array(content))
      throw new InputError(`The content of \`${name}\` is neither a string nor bytes.`)
    return [path, Buffer.from(content)]
  })
  return hostOf(MEMORY_FOLDER, filesInMemory(new Map(contents)))
}

export const createService: typeof Api.createService = (host) => {
  const files = filesOf.get(host)
  if (!files) throw new InputError('createService takes a host. Make one with diskHost or memoryHost.')
  const { folder } = host
  const services = new Map<string, Service>()

  /** The copy has no `undefined`, and shares nothing with what the service keeps. */
  const ask = async <T>(roots: string[], usesTypes: boolean, question: (service: Service) => T): Promise<T> => {
    const service = getOrCreate(services, [usesTypes, ...roots].join(), () =>
      createInner({ roots, files }, { usesTypes }),
    )
    service.refresh()
    service.assertConfigured(folder)
    return JSON.parse(JSON.stringify(question(service))) as T
  }
  return {
    check: async ({ types: usesTypes = true } = {}) =>
      ask(rootsFor([folder], files, folder), usesTypes, (service) =>
        service.report(service.findings(), [folder], folder),
      ),
    routes: async () => ask([folder], false, (service) => service.routes(folder)),
    openapi: async ({ app, version = '3.1' } = {}) => {
      if (version !== '3.1' && version !== '3.0') throw new InputError("The version must be '3.1' or '3.0'.")
      return ask([folder], false, (service) => service.document(app, version).document as Api.OpenApiDocument)
    },
  }
}
