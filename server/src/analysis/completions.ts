import { ts } from 'ts-morph'
import { fieldsOf, fieldsOfSlot } from '../contract/fields'
import { AJV_FORMATS } from '../contract/profile'
import { builderCalled, contains } from '../generate/edits'
import { dirname } from '../host/paths'
import { cachedByIdentity } from '../incremental/cached'
import { Registrations } from '../rules/engine/vocabulary'
import { Names } from '../types/names'
import { nodeAt } from '../workspace/spans'
import type { Workspace } from '../workspace/workspace'
import { idOccurrences } from './occurrences'
import { routesIn } from './symbols'
import type { WorkspaceIndex } from './workspace-index'

export interface Completions {
  names: string[]
  /** What they are, such as `format`. */
  detail: string
  /** The range that a name replaces. */
  start: number
  end: number
}

const registrationsOf = cachedByIdentity((workspace: Workspace) => new Registrations(workspace))

export function completionsAt(source: ts.SourceFile, offset: number, index: WorkspaceIndex): Completions | undefined {
  const node = nodeAt(source, offset)
  const isInString =
    ts.isStringLiteralLike(node) && offset > node.getStart() && (offset < node.end || node.isUnterminated === true)
  const inString = isInString ? namesForString(node, index) : undefined
  if (inString)
    return { ...inString, start: node.getStart() + 1, end: isInString && node.isUnterminated ? offset : node.end - 1 }
  const start = offset - (/\w*$/.exec(source.text.slice(Math.max(0, offset - 100), offset))?.[0].length ?? 0)
  const names = pathParameters(node, isInString, source.text.charAt(start - 1), index)
  return names.length > 0
    ? {
        names,
        detail: 'path parameter',
        start,
        end: offset + (/^\w*/.exec(source.text.slice(offset, offset + 100))?.[0].length ?? 0),
      }
    : undefined
}

function namesForString(
  node: ts.StringLiteralLike,
  index: WorkspaceIndex,
): Pick<Completions, 'names' | 'detail'> | undefined {
  const { parent } = node
  const key =
    ts.isPropertyAssignment(parent) && parent.initializer === node
      ? parent.name.getText().replace(/['"]/g, '')
      : undefined
  if (
    ts.isArrayLiteralExpression(parent) &&
    ts.isCallExpression(parent.parent) &&
    /^(Pick|Omit|Index)$/.test(builderCalled(parent.parent) ?? '')
  ) {
    const given = parent.elements.flatMap((element) =>
      element !== node && ts.isStringLiteralLike(element) ? [element.text] : [],
    )
    const { list } = fieldsOf(new Names(index.modules).valueAt(parent.parent.arguments[0] ?? node))
    return { names: list.map(({ name }) => name).filter((name) => !given.includes(name)), detail: 'property' }
  }
  if (builderCalled(parent) === 'Ref' || key === '$ref') {
    return {
      names: [
        ...new Set(
          idOccurrences(index.composition()).flatMap(({ name, isDefinition }) => (isDefinition ? [name] : [])),
        ),
      ],
      detail: 'schema',
    }
  }
  const isInSchema =
    builderCalled(parent.parent.parent) === 'String' || /\btype['"]?:\s*['"]string/.test(parent.parent.getText())
  if (key !== 'format' || !isInSchema) return undefined
  const { workspace } = index
  const configured = workspace.configurations.in(dirname(node.getSourceFile().fileName)).settings.formats ?? []
  return {
    names: [...new Set([...AJV_FORMATS, ...registrationsOf(workspace).get().formats, ...configured])].filter(
      (name) => name !== '*',
    ),
    detail: 'format',
  }
}

/** In a path, the declared params that it lacks. In the params, the path's parameters that they lack. */
function pathParameters(node: ts.Node, isInString: boolean, before: string, index: WorkspaceIndex): string[] {
  return routesIn(node.getSourceFile().fileName, index).flatMap(({ route }) => {
    const inPath = route.path.parameters.map(({ name }) => name).filter((name) => /^\w+$/.test(name))
    const declared = fieldsOfSlot(route, 'path')?.list.map(({ name }) => name) ?? []
    if (route.parts.at(-1)?.node === node)
      return before === ':' || before === '{' ? declared.filter((name) => !inPath.includes(name)) : []
    const map = ts.isIdentifier(node) && ts.isShorthandPropertyAssignment(node.parent) ? node.parent.parent : node
    const isInParams = route.inputs.some(
      ({ slot, node: schema, nameNode }) =>
        slot === 'path' &&
        (isInString
          ? nameNode === node
          : ts.isObjectLiteralExpression(map) && map.parent === schema && contains(schema, map)),
    )
    return isInParams ? inPath.filter((name) => !declared.includes(name)) : []
  })
}
