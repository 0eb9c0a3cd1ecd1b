import type { ts } from 'ts-morph'
import type { Configuration } from '../../../../shared/configuration'
import type { RuleName, Severity } from '../../../../shared/rule-names'
import type { Application } from '../../contract/application'
import type { ResolvedCall } from '../../contract/calls'
import type { Trace } from '../../contract/handler'
import type { Declared, Route, Slot } from '../../contract/route'
import type { Schema } from '../../contract/schema'
import type { Module } from '../../evaluate/modules/module'
import type { Modules } from '../../evaluate/modules/modules'
import type { BuilderCall } from '../../libraries/typebox/line'
import type { TypeReader } from '../../types/type-reader'
import type { Span, TextEdit } from '../../workspace/spans'
import type { Vocabulary } from './vocabulary'

export interface Fix {
  title: string
  edits: TextEdit[]
  /** It cannot change what the author meant, so `--fix` and fix-all apply it. */
  isSafe?: boolean
}

/** Plain data, so that it can be cached and cross a thread. */
export interface Finding {
  rule: RuleName
  /** Only an editor shows `information`. */
  severity: Severity | 'information'
  message: string
  span: Span
  related: { span: Span; message: string }[]
  fixes: Fix[]
  /** Tells apart several findings of one rule on one range. */
  subject?: string
  isExcuse?: boolean
  /** It comes from one route's use of a schema, so another report's `isExcuse` does not cancel it. */
  isOfUse?: boolean
}

export type Location = ts.Node | Span

export interface Report {
  at: Location
  severity: Severity
  message: string
  related?: [Location | undefined, string][]
  fixes?: (Fix | undefined | false)[]
  subject?: string
  /**
   * Not a finding: it cancels the rule's finding at the same place, because the fault is harmless in this use. Findings
   * with `isOfUse` stay.
   */
  isExcuse?: boolean
}

export type Reports = Iterable<Report> | undefined

export interface Context {
  modules: Modules
  types: TypeReader
  /** The formats and keywords that are registered or configured. */
  vocabulary(node: ts.Node): Vocabulary
  settings(node: ts.Node): Configuration
  trace(route: Route): Trace
  /** Asks a question that several rules share only once. */
  once<T>(question: (route: Route, context: Context) => T, route: Route): T
}

/** How a schema reaches a route. */
export interface Use {
  route: Route
  /** The input or response that holds it. */
  declared: Declared
  /** Absent for a response. */
  slot?: Slot
  /** The keyword under which it stands in another schema. Absent for the whole schema. */
  keyword?: string
}

/** A rule has one or more of these listeners. */
export interface Rule {
  name: RuleName
  /** Whether the type checker can add to its findings. */
  usesTypes?: boolean
  application?(application: Application, context: Context): Reports
  route?(route: Route, context: Context): Reports
  /** Each schema that is built or used, without regard to any validator. Its result is cached for as long as the schema lives. */
  schema?(schema: Schema, context: Context): Reports
  /** Each schema inside a route's inputs and responses that the rule `concerns` itself with. */
  usedSchema?(schema: Schema, use: Use, context: Context): Reports
  /** Asked once for each schema, however many routes use it. False when no use of it can have a finding. */
  concerns?(schema: Schema): boolean
  builderCall?(call: BuilderCall, context: Context): Reports
  call?(call: ResolvedCall, context: Context): Reports
  module?(module: Module, context: Context): Reports
}

/** A fix, if all of its edits could be made. */
export function fix(
  title: string,
  edits: (TextEdit | undefined)[] | TextEdit | undefined,
  isSafe = false,
): Fix | undefined {
  const list = [edits].flat()
  return list.length > 0 && list.every((edit) => edit !== undefined) ? { title, edits: list, isSafe } : undefined
}

export function excuse(at: Location): Report {
  return { at, severity: 'hint', message: '', isExcuse: true }
}
