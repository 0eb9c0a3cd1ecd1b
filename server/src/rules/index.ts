import { callMismatch } from './callers/call-mismatch'
import { unknownEndpoint } from './callers/unknown-endpoint'
import type { Rule } from './engine/rule'
import { notEvaluated } from './not-evaluated'
import { headerCase } from './requests/header-case'
import { patchDefault } from './requests/patch-default'
import { pathParamMissing } from './requests/path-param-missing'
import { pathParamUnknown } from './requests/path-param-unknown'
import { typeMismatch } from './requests/type-mismatch'
import { undeclaredInput } from './requests/undeclared-input'
import { unexpectedBody } from './requests/unexpected-body'
import { unparsableParameter } from './requests/unparsable-parameter'
import { emptyResponseObject } from './responses/empty-response-object'
import { responseExtraField } from './responses/response-extra-field'
import { responseMismatch } from './responses/response-mismatch'
import { undeclaredStatus } from './responses/undeclared-status'
import { duplicateOperationId } from './routes/duplicate-operation-id'
import { duplicateRoute } from './routes/duplicate-route'
import { guardConflict } from './routes/guard-conflict'
import { invalidPath } from './routes/invalid-path'
import { invalidRouteSchema } from './routes/invalid-route-schema'
import { shadowedRoute } from './routes/shadowed-route'
import { unknownSecurityScheme } from './routes/unknown-security-scheme'
import { argumentOrder } from './schemas/argument-order'
import { codecNotRun } from './schemas/codec-not-run'
import { coercingUnion } from './schemas/coercing-union'
import { duplicateId } from './schemas/duplicate-id'
import { invalidDefault } from './schemas/invalid-default'
import { invalidSchema } from './schemas/invalid-schema'
import { lostModifier } from './schemas/lost-modifier'
import { mongodbUnsupported } from './schemas/mongodb-unsupported'
import { nonJsonType } from './schemas/non-json-type'
import { typeDrift } from './schemas/type-drift'
import { unknownFormat } from './schemas/unknown-format'
import { unknownKey } from './schemas/unknown-key'
import { unknownKeyword } from './schemas/unknown-keyword'
import { unresolvedRef } from './schemas/unresolved-ref'
import { unsatisfiableSchema } from './schemas/unsatisfiable-schema'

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
