import { words } from '../../../../shared/text'

/**
 * What each builder takes, one letter for each argument.
 *
 * s  a schema that is only held, so it may be unknown       S  a list of them
 * i  a schema that is looked into, so its top must be known  M  a list of object schemas to merge
 * w  a schema whose keys must all be known                   p  a map of property schemas
 * k  property keys, as a list or a schema                    v  plain data, fully known
 * f  a function that is stored and never called              o  options
 */
export type Signatures = Readonly<Record<string, string>>

const COMMON: Signatures = {
  Any: 'o',
  Array: 'so',
  BigInt: 'o',
  Boolean: 'o',
  Capitalize: 'wo',
  Constructor: 'Sso',
  ConstructorParameters: 'wo',
  Enum: 'vo',
  Exclude: 'wwo',
  Extract: 'wwo',
  Function: 'Sso',
  Index: 'wko',
  InstanceType: 'wo',
  Integer: 'o',
  Intersect: 'So',
  KeyOf: 'wo',
  Literal: 'vo',
  Lowercase: 'wo',
  Never: 'o',
  Null: 'o',
  Number: 'o',
  Object: 'po',
  Omit: 'iko',
  Parameters: 'wo',
  Partial: 'io',
  Pick: 'iko',
  Readonly: 'sv',
  Optional: 'sv',
  Record: 'wso',
  Ref: 'ko',
  Required: 'io',
  Rest: 'w',
  ReturnType: 'wo',
  String: 'o',
  Symbol: 'o',
  TemplateLiteral: 'vo',
  Tuple: 'So',
  Uncapitalize: 'wo',
  Undefined: 'o',
  Union: 'So',
  Unknown: 'o',
  Unsafe: 'o',
  Uppercase: 'wo',
  Void: 'o',
}

export const CLASSIC_SIGNATURES: Signatures = {
  ...COMMON,
  Argument: 'v',
  AsyncIterator: 'so',
  Awaited: 'wo',
  CloneType: 'io',
  Composite: 'Mo',
  Const: 'vo',
  Date: 'o',
  Extends: 'wwsso',
  Instantiate: 'wS',
  Iterator: 'so',
  Not: 'so',
  Promise: 'so',
  ReadonlyOptional: 's',
  RegExp: 'vo',
  Uint8Array: 'o',
}

export const MODERN_SIGNATURES: Signatures = {
  ...COMMON,
  Call: 'wS',
  Conditional: 'wwsso',
  Cyclic: 'pvo',
  Decode: 'sf',
  Dependent: 'ssso',
  Encode: 'sf',
  Evaluate: 'io',
  Generic: 'Ss',
  Identifier: 'v',
  Immutable: 's',
  Infer: 'vs',
  Instantiate: 'pwo',
  Interface: 'Mpo',
  Mapped: 'wwsso',
  Module: 'po',
  NonNullable: 'wo',
  Parameter: 'vss',
  ReadonlyObject: 'io',
  ReadonlyType: 'io',
  RecordKey: 'w',
  RecordPattern: 'w',
  RecordValue: 'w',
  Refine: 'sff',
  Script: 'vvv',
  This: 'o',
  With: 'so',
}

/** Builders whose result is a changed copy of their schema arguments, and so inherits their origins. */
export const DERIVING = new Set(
  words(`CloneType Composite Decode Encode Evaluate Exclude Extract Immutable Index Interface NonNullable Omit Optional Partial
   Pick Readonly ReadonlyObject ReadonlyOptional ReadonlyType Refine Required With`),
)

/** Builders whose work can grow without bound on small input. */
export const EXPLOSIVE = new Set(
  words(`Call Capitalize Conditional Evaluate Exclude Extends Extract Instantiate Lowercase Mapped Module Script
   TemplateLiteral Uncapitalize Uppercase`),
)
