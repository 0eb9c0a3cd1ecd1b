import { argumentOrder } from './argument-order'
import { callMismatch } from './call-mismatch'
import { codecNotRun } from './codec-not-run'
import { coercingUnion } from './coercing-union'
import { duplicateId } from './duplicate-id'
import { duplicateOperationId } from './duplicate-operation-id'
import { duplicateRoute } from './duplicate-route'
import { emptyResponseObject } from './empty-response-object'
import type { Rule } from './engine/rule'
import { guardConflict } from './guard-conflict'
import { headerCase } from './header-case'
import { invalidDefault } from './invalid-default'
import { invalidPath } from './invalid-path'
import { invalidRouteSchema } from './invalid-route-schema'
import { invalidSchema } from './invalid-schema'
import { lostModifier } from './lost-modifier'
import { mongodbUnsupported } from './mongodb-unsupported'
import { nonJsonType } from './non-json-type'
import { notEvaluated } from './not-evaluated'
import { patchDefault } from './patch-default'
import { pathParamMissing } from './path-param-missing'
import { pathParamUnknown } from './path-param-unknown'
import { responseExtraField } from './response-extra-field'
import { responseMismatch } from './response-mismatch'
import { shadowedRoute } from './shadowed-route'
import { typeDrift } from './type-drift'
import { typeMismatch } from './type-mismatch'
import { undeclaredInput } from './undeclared-input'
import { undeclaredStatus } from './undeclared-status'
import { unexpectedBody } from './unexpected-body'
import { unknownEndpoint } from './unknown-endpoint'
import { unknownFormat } from './unknown-format'
import { unknownKey } from './unknown-key'
import { unknownKeyword } from './unknown-keyword'
import { unknownSecurityScheme } from './unknown-security-scheme'
import { unparsableParameter } from './unparsable-parameter'
import { unresolvedRef } from './unresolved-ref'
import { unsatisfiableSchema } from './unsatisfiable-schema'

/** Every rule but `unused-suppression`, which the engine reports itself. */
export const RULES: Rule[] = [
  typeMismatch,
  argumentOrder,
  typeDrift,
  responseMismatch,
  responseExtraField,
  undeclaredStatus,
  undeclaredInput,
  pathParamMissing,
  pathParamUnknown,
  invalidPath,
  duplicateRoute,
  shadowedRoute,
  duplicateOperationId,
  unexpectedBody,
  invalidRouteSchema,
  headerCase,
  unparsableParameter,
  guardConflict,
  unknownSecurityScheme,
  invalidSchema,
  unsatisfiableSchema,
  invalidDefault,
  unknownKeyword,
  unknownFormat,
  duplicateId,
  unresolvedRef,
  nonJsonType,
  coercingUnion,
  unknownKey,
  lostModifier,
  patchDefault,
  codecNotRun,
  emptyResponseObject,
  mongodbUnsupported,
  unknownEndpoint,
  callMismatch,
  notEvaluated,
]
