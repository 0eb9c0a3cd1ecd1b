import { getReasonPhrase, ReasonPhrases, StatusCodes } from 'http-status-codes'
import { pure } from '../evaluate/builtins/pure'
import { HostRecord } from '../evaluate/values'

const codes = Object.fromEntries(Object.entries(StatusCodes).filter(([, code]) => typeof code === 'number'))

/** The `http-status-codes` package. */
export const HTTP_STATUS_CODES = new HostRecord({
  ...codes,
  StatusCodes: new HostRecord({ ...StatusCodes }),
  ReasonPhrases: new HostRecord({ ...ReasonPhrases }),
  getReasonPhrase: pure(getReasonPhrase),
  getStatusText: pure(getReasonPhrase),
})

/** Status codes by constant name, under the older and the newer names of each. */
export const STATUS_CONSTANTS: Readonly<Record<string, unknown>> = {
  ...codes,
  AMBIGUOUS: 300,
  FOUND: 302,
  PAYLOAD_TOO_LARGE: 413,
  URI_TOO_LONG: 414,
  I_AM_A_TEAPOT: 418,
  MISDIRECTED: 421,
}

/** The code for a name in any spelling: `NOT_FOUND`, `NotFound`, `Not Found`. */
export function statusNamed(name: string): number | undefined {
  const plain = (text: string): string => text.replace(/[^a-z]/gi, '').toLowerCase()
  return Object.entries(STATUS_CONSTANTS).find(([constant]) => plain(constant) === plain(name))?.[1] as
    number | undefined
}
