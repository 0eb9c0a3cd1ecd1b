import type { ts } from 'ts-morph'
import type { FunctionNode, Value } from '../evaluate/values'
import type { Slot } from './route'

/** One way in which a handler answers. */
export interface Outcome {
  /** `default` when the handler sets none. */
  status: number | 'default' | 'unknown'
  /** Where the status is set, else where the value is sent. */
  statusNode: ts.Node
  /** The expression that is sent, if there is one. */
  value?: ts.Node
  /** The expression stands left of `??` or `||`, so it is not sent when it is null. */
  isNonNull?: boolean
  /** Whether the interpreter saw plain data, which cannot carry a status of its own. */
  isData?: boolean
  /** The schema that a response helper was given. */
  helperSchema?: { schema: Value; node: ts.Node }
}

export interface InputRead {
  slot: Slot
  key: string
  node: ts.Node
}

export interface Trace {
  outcomes: Outcome[]
  reads: InputRead[]
  /** Whether it may hand the request to a later route. */
  passesOn: boolean
}

export interface Handler {
  node: FunctionNode
  /** Whether what the function returns is what is sent, so that its declared return type describes the response. */
  returnsResponse: boolean
  /** Follows the function's body. */
  trace(): Trace
}
