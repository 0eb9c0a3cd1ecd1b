import { version } from '../package.json'

export const PRODUCT = 'typebox-contracts'
export const VERSION = version
