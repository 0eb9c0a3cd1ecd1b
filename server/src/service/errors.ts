import { InputError } from '../host/input-error'
import { didYouMean } from '../workspace/spelling'

export function noSuchApplication(app: string, names: string[]): InputError {
  return new InputError(
    `There is no application named \`${app}\`.${didYouMean(app, names)} Choose one of: ${names.join(', ')}.`,
  )
}
