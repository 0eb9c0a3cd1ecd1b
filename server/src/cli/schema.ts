import type { SchemaParams } from '../../../shared/protocol'
import { openFile } from './project'
import { EXIT, here, printJson, say } from './terminal'

export function schema(given: string, names: string[], { target }: Pick<SchemaParams, 'target'>): number {
  const { service, file } = openFile(given)
  const schemas = service.schemasOfFile({ file, names, target, base: here() }, say)
  if (Object.keys(schemas).length === 0) say(`${given} exports no schema.`)
  printJson(schemas)
  return EXIT.fine
}
