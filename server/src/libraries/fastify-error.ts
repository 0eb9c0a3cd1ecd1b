import { format } from 'node:util'
import { initializeError } from '../evaluate/builtins/errors'
import { pure } from '../evaluate/builtins/pure'
import { defineMember } from '../evaluate/language/members'
import { BaseClass, Native } from '../evaluate/values'

const createError = new Native(
  ({ args: [code, template, statusCode = 500] }) =>
    new BaseClass((instance, call) => {
      initializeError(instance, 'FastifyError', pure(format).invoke({ ...call, args: [template, ...call.args] }), call)
      defineMember(instance, 'code', typeof code === 'string' ? code.toUpperCase() : code, call)
      defineMember(instance, 'statusCode', statusCode || undefined, call)
    }),
)

/** `@fastify/error`, from whose errors some applications build their responses. */
export const FASTIFY_ERROR = new Native((call) => createError.invoke(call), { createError })
