import { type Framework, PartialLibrary } from '../../composition/framework'
import { Recorder } from '../../composition/recorder'
import { argumentOf } from '../../composition/written'
import { Native } from '../../evaluate/values'
import { ExpressValidate } from './express-validate'
import { QuickValidate } from './quick-validate'
import { ReqValidator } from './req-validator'

const reqValidator = new Native((call) => new ReqValidator(argumentOf(call, 0)))
const validate = new Native((call) => new ExpressValidate(argumentOf(call, 0)))
const enableValidations = new Native((call) => {
  const [app] = call.args
  if (app instanceof Recorder)
    app.record('use', { ...call, args: [new QuickValidate(argumentOf(call, 1), argumentOf(call, 2))] })
})

/** Validators from before TypeBox. Each is a middleware, whose routes the Express reader lists. */
export const expressValidators: Framework = {
  libraries: {
    '@brauni/req-validator': () => new PartialLibrary('@brauni/req-validator', { reqValidator }),
    'express-validate.js': () => validate,
    'quick-validate': () => new PartialLibrary('quick-validate', { enableValidations }),
  },
  applications: () => [],
}
