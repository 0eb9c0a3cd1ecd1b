import { getLibFiles } from '@ts-morph/common'
import { createWrappedNode, ts } from 'ts-morph'

const LIBRARY = { createWrappedNode, getLibFiles, compiler: ts }

/** All of ts-morph, with the type checker. The build makes it a file of its own, which only this call loads. */
export function tsMorph(): typeof LIBRARY {
  return LIBRARY
}
