import { ts } from 'ts-morph'
import { getOrCreate, groupBy } from '../../../shared/collections'
import { differences } from '../contract/compare'
import { ANNOTATIONS, builderOf, type Schema } from '../contract/schema'
import { membersOf, type Property, type Shape, without } from '../contract/shape'
import type { Modules } from '../evaluate/modules/modules'
import { originOf } from '../evaluate/values/provenance'
import { isInstalled } from '../host/paths'
import { fileOf, spanOf, type TextEdit } from '../workspace/spans'
import type { Code } from './code'
import { Draft } from './draft'
import { addMembers, builderCalled, insertAt, marginOf, type MemberList, removeMember, replace, wrap } from './edits'
import { isOptionalProperty, memberOfType, schemaOfProperty, schemaOfShape, typeOfShape } from './from-shape'

/** One property that a schema or a type should have as the other side has it. */
export interface Change {
  name: string
  /** The object to change, needed only to add the property. */
  owner?: Shape
  current?: Property
  wanted?: Property
}

const EXACTLY = { demands: 'every', reportsExtraKeys: true, datesAreStrings: true } as const

function isSame(a: Shape, b: Shape): boolean {
  return differences(a, b, EXACTLY).length === 0 && differences(b, a, EXACTLY).length === 0
}

/** The object literal that lists the schema's properties, unless they are copied from another schema. */
export function propertiesLiteralOf(schema: Schema | undefined): ts.ObjectLiteralExpression | undefined {
  const node = schema && (builderOf(schema) ?? 'Object') === 'Object' ? originOf(schema.properties) : undefined
  return node && ts.isObjectLiteralExpression(node) && !isInstalled(fileOf(node)) ? node : undefined
}

/** Edits for several files, each with its own imports. Gives nothing if one of the changes cannot be made. */
class Reconciliation {
  private readonly drafts = new Map<ts.SourceFile, Draft>()
  private readonly edits: TextEdit[] = []

  constructor(private readonly modules: Modules) {}

  apply(
    changes: Change[],
    listOf: (owner: Shape | undefined) => MemberList | undefined,
    print: (change: Change, draft: Draft, margin: string) => string,
    edit: (change: Change, draft: Draft) => TextEdit[] | undefined,
  ): TextEdit[] | undefined {
    for (const [list, added] of groupBy(
      changes.filter(({ current }) => !current),
      ({ owner }) => listOf(owner),
    )) {
      if (!list) return undefined
      this.edits.push(
        ...addMembers(
          list,
          added.map((change) => (margin) => print(change, this.draftOf(list), margin)),
        ),
      )
    }
    for (const [node, [change]] of groupBy(
      changes.filter(({ current }) => current),
      ({ current }) => current?.node,
    )) {
      const edits = node && change && !isInstalled(fileOf(node)) ? edit(change, this.draftOf(node)) : undefined
      if (!edits) return undefined
      this.edits.push(...edits)
    }
    return [...[...this.drafts.values()].flatMap((draft) => draft.finish([])), ...withoutOverlaps(this.edits)]
  }

  private draftOf(node: ts.Node): Draft {
    return getOrCreate(this.drafts, node.getSourceFile(), () => new Draft(node.getSourceFile(), this.modules))
  }
}

/** An edit inside a range that another one replaces is dropped, and an insertion there moves to the range's start. */
function withoutOverlaps(edits: TextEdit[]): TextEdit[] {
  return edits.flatMap((edit) => {
    const outer = edits.find(
      (other) => other !== edit && other.file === edit.file && other.start < edit.start && edit.end < other.end,
    )
    if (!outer) return [edit]
    return outer.text === '' && /^\r?\n/.test(edit.text)
      ? [{ ...edit, start: outer.start, end: outer.start, text: edit.text.replace(/^(\r?\n)([^]*)$/, '$2$1') }]
      : []
  })
}

/** Changes only the properties named, and keeps their options where these still apply. */
export function schemaEdits(changes: Change[], modules: Modules, widens = false): TextEdit[] | undefined {
  return new Reconciliation(modules).apply(
    changes,
    (owner) => (builderOf(owner?.schema) ? propertiesLiteralOf(owner?.schema) : undefined),
    ({ name, wanted }, draft, margin) =>
      `${draft.printer.key(name)}: ${draft.print(schemaOfProperty(wanted as Property, widens), margin)}`,
    ({ current, wanted }, draft) => {
      const entry = current?.node?.parent
      if (!current || !entry || !ts.isObjectLiteralElement(entry)) return undefined
      if (!wanted) return [removeMember(entry)]
      return ts.isPropertyAssignment(entry) && !ts.isObjectLiteralExpression(entry.initializer)
        ? valueEdits(entry.initializer, current, wanted, draft, widens)
        : undefined
    },
  )
}

function valueEdits(
  value: ts.Expression,
  current: Property,
  wanted: Property,
  draft: Draft,
  widens: boolean,
): TextEdit[] | undefined {
  const modified = builderCalled(value) === 'Optional' ? (value as ts.CallExpression).arguments[0] : undefined
  const inner = modified ?? value
  const [has, wants] = [without(current.shape(), 'undefined'), without(wanted.shape(), 'undefined')]
  const text = isSame(has, wants) ? inner.getText() : changedSchema(inner, has, wants, draft, widens)
  const isOptional = widens ? current.isOptional : isOptionalProperty(wanted)
  if (current.isOptional && !modified && !isOptional) return undefined
  if (modified && isOptional) return [replace(inner, text)]
  return [
    replace(
      value,
      isOptional && (!current.isOptional || text !== inner.getText()) ? `${draft.builders}.Optional(${text})` : text,
    ),
  ]
}

function changedSchema(node: ts.Expression, has: Shape, wants: Shape, draft: Draft, widens: boolean): string {
  const isNullable = (shape: Shape): boolean => membersOf(shape).some(({ kind }) => kind === 'null')
  const [list] = ts.isCallExpression(node) ? node.arguments : []
  if (wants.kind === 'null' || isSame(without(has, 'null'), without(wants, 'null')) || (widens && isNullable(wants))) {
    if (isNullable(wants)) return `${draft.builders}.Union([${node.getText()}, ${draft.builders}.Null()])`
    const members =
      list && ts.isArrayLiteralExpression(list)
        ? list.elements.filter((member) => builderCalled(member) !== 'Null')
        : [list]
    if (members.length === 1 && members[0] && /^(Union|Nullable)$/.test(builderCalled(node) ?? ''))
      return members[0].getText()
  }
  const fresh = schemaOfShape(wants, widens)
  const options = ts.isCallExpression(node) ? node.arguments.at(-1) : undefined
  const isOptions =
    options && ts.isObjectLiteralExpression(options) && !(builderCalled(node) === 'Object' && options === list)
  if (
    !isOptions ||
    typeof fresh === 'string' ||
    !('builder' in fresh) ||
    fresh.args.some((argument) => fresh.builder === 'String' && argument)
  )
    return draft.print(fresh, marginOf(node))
  const applies = ({ name }: ts.ObjectLiteralElementLike): boolean =>
    fresh.builder === builderCalled(node) ||
    [...ANNOTATIONS.filter((keyword) => !keyword.startsWith('example')), 'deprecated'].includes(name?.getText() ?? '')
  const kept = options.properties.filter(applies)
  const carried: Code[] =
    kept.length === 0
      ? []
      : [
          kept.length === options.properties.length
            ? options.getText()
            : `{ ${kept.map((option) => option.getText()).join(', ')} }`,
        ]
  return draft.print({ ...fresh, args: [...fresh.args, ...carried] }, marginOf(node))
}

export function typeEdits(changes: Change[], modules: Modules): TextEdit[] | undefined {
  return new Reconciliation(modules).apply(
    changes,
    (owner) => {
      const node = owner?.kind === 'object' ? owner.node : undefined
      return node && (ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node)) && !isInstalled(fileOf(node))
        ? node
        : undefined
    },
    ({ name, wanted }, draft) => memberOfType(name, wanted as Property, draft.printer),
    ({ current, wanted }, draft) => {
      const member = current?.node
      if (!current || !member || !ts.isPropertySignature(member) || !member.type) return undefined
      if (!wanted) return [removeMember(member)]
      const { questionToken, name, type } = member
      const [has, wants] = [without(current.shape(), 'undefined'), without(wanted.shape(), 'undefined')]
      const edits: TextEdit[] = []
      if (wanted.isOptional && !questionToken) edits.push(insertAt(name, name.end, '?'))
      if (!wanted.isOptional && questionToken) edits.push({ ...spanOf(questionToken), text: '' })
      const hasStrayUndefined = !wanted.isOptional && has !== current.shape()
      if (isSame(has, wants) && !hasStrayUndefined) return edits
      const gainsNull = !hasStrayUndefined && isSame(has, without(wants, 'null'))
      return [...edits, ...(gainsNull ? wrap(type, '', ' | null') : [replace(type, typeOfShape(wants, draft.printer))])]
    },
  )
}
