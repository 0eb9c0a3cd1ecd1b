import camelCase from 'lodash/camelCase'
import capitalize from 'lodash/capitalize'
import difference from 'lodash/difference'
import intersection from 'lodash/intersection'
import isEmpty from 'lodash/isEmpty'
import kebabCase from 'lodash/kebabCase'
import lowerFirst from 'lodash/lowerFirst'
import snakeCase from 'lodash/snakeCase'
import startCase from 'lodash/startCase'
import union from 'lodash/union'
import uniq from 'lodash/uniq'
import upperFirst from 'lodash/upperFirst'
import without from 'lodash/without'
import { words } from '../../../shared/text'
import { deepCopy, OBJECT } from '../evaluate/builtins/object'
import { findUnknown, pure } from '../evaluate/builtins/pure'
import { callBack, invoke } from '../evaluate/language/calls'
import { getMember, listKeys, setMember, toKey } from '../evaluate/language/members'
import { isNullish } from '../evaluate/language/operators'
import { forgetData, forgetMember, Mutator } from '../evaluate/uncertainty/forget'
import {
  type Call,
  HostRecord,
  isArray,
  isCallable,
  isPlainObject,
  markGap,
  Native,
  type PlainObject,
  Unknown,
  type Value,
} from '../evaluate/values'
import { entryOrigin } from '../evaluate/values/provenance'
import { type LibraryTable, spread } from './library'

/** Functions on objects are written here, since their values may be unknown and a path must not reach a prototype. */

type Entry = [key: Value, value: Value]

function rebuilding(change: (entry: Entry, call: Call) => Entry | Unknown | undefined): Native {
  return new Native((call) => {
    const [source] = call.args
    if (source instanceof Unknown) return source.at(call.node)
    const { keys, gap } = listKeys(source, call)
    const result: PlainObject = call.run.adopt(markGap({}, gap), call.node)
    for (const key of keys) {
      const entry = change([key, getMember(source, key, call)], call)
      if (entry instanceof Unknown) markGap(result, entry)
      else if (entry)
        setMember(result, toKey(entry[0], call.node), entry[1], {
          ...call,
          node: entryOrigin(source, key) ?? call.node,
        })
    }
    return result
  })
}

function iteratee([key, value]: Entry, call: Call): Value {
  const [, given] = call.args
  return typeof given === 'string' ? getMember(value, given, call) : callBack(given, [value, key], call)
}

function selecting(keeps: boolean, test: (entry: Entry, call: Call) => Value): Native {
  return rebuilding((entry, call) => {
    const outcome = test(entry, call)
    if (outcome instanceof Unknown) return outcome
    return Boolean(outcome) === keeps ? entry : undefined
  })
}

function isListed([key]: Entry, call: Call): Value {
  const paths = call.args.slice(1).flat()
  const isDeep = paths.some((path) => typeof path === 'string' && path.startsWith(`${String(key)}.`))
  return findUnknown(paths, call) ?? (isDeep ? Unknown.about(call.node, 'selects by a path') : paths.includes(key))
}

function mergeInto(target: Value, source: Value, call: Call): void {
  const { keys, gap } = listKeys(source, call)
  if (gap) setMember(target, gap, undefined, call)
  for (const key of keys) {
    const [old, added] = [getMember(target, key, call), getMember(source, key, call)]
    const isSameKind = (isPlainObject(old) && isPlainObject(added)) || (isArray(old) && isArray(added))
    if (isSameKind) mergeInto(old, added, call)
    else if (added !== undefined) setMember(target, key, deepCopy(added, call, Reflect.ownKeys), call)
  }
}

function arrayMethod(name: string, fallback?: Value): Native {
  return new Native((call) => {
    const [collection, given = fallback] = call.args
    const items = isPlainObject(collection) ? callBack(OBJECT.members.values, [collection], call) : collection
    const callback = typeof given === 'string' ? new Native(({ args }) => getMember(args[0], given, call)) : given
    if (callback !== undefined && !isCallable(callback)) return Unknown.about(call.node, 'is not evaluated')
    return invoke(getMember(items, name, call), { ...call, thisValue: items, args: callback ? [callback] : [] })
  })
}

const MUTATORS = words('assignIn assignWith defaultsDeep extend mergeWith pull pullAll remove set setWith unset update')

const unknownChange = new Mutator((call) => {
  const unknown = Unknown.about(call.node, 'is not evaluated')
  forgetData(call.args[0], unknown, call)
  forgetMember(call.args[0], undefined, unknown, call.run)
  return unknown
})

const PURE = {
  camelCase,
  capitalize,
  difference,
  intersection,
  isEmpty,
  kebabCase,
  lowerFirst,
  snakeCase,
  startCase,
  union,
  uniq,
  upperFirst,
  without,
}
const { keys, values, entries, fromEntries, assign } = OBJECT.members

const FUNCTIONS: Record<string, Value> = {
  ...Object.fromEntries(Object.entries(PURE).map(([name, compute]) => [name, pure(compute)])),
  ...{ keys, values, entries, assign, toPairs: entries, fromPairs: fromEntries },
  pick: selecting(true, isListed),
  omit: selecting(false, isListed),
  pickBy: selecting(true, iteratee),
  omitBy: selecting(false, iteratee),
  mapValues: rebuilding((entry, call) => [entry[0], iteratee(entry, call)]),
  mapKeys: rebuilding((entry, call) => [iteratee(entry, call), entry[1]]),
  keyBy: rebuilding((entry, call) => [iteratee(entry, call), entry[1]]),
  clone: new Native((call) =>
    isPlainObject(call.args[0]) ? spread(call, call.args[0]) : deepCopy(call.args[0], call, Reflect.ownKeys),
  ),
  cloneDeep: new Native((call) => deepCopy(call.args[0], call, Reflect.ownKeys)),
  ...Object.fromEntries(MUTATORS.map((name) => [name, unknownChange])),
  defaults: new Mutator((call) => {
    const [target, ...sources] = call.args
    for (const source of sources) {
      const { keys: names, gap } = listKeys(source, call)
      if (gap) return unknownChange.invoke(call)
      for (const key of names)
        if (getMember(target, key, call) === undefined) setMember(target, key, getMember(source, key, call), call)
    }
    return target
  }),
  merge: new Mutator((call) => {
    for (const source of call.args.slice(1)) mergeInto(call.args[0], source, call)
    return call.args[0]
  }),
  map: arrayMethod('map'),
  flatMap: arrayMethod('flatMap'),
  filter: arrayMethod('filter'),
  forEach: arrayMethod('forEach'),
  flatten: arrayMethod('flat'),
  groupBy: new Native((call) => {
    const [collection, given] = call.args
    const keyOf = new Native(({ args: [item] }) => iteratee([undefined, item], { ...call, args: [collection, given] }))
    return callBack(OBJECT.members.groupBy, [collection, keyOf], call)
  }),
  get: new Native((call) => {
    const [object, path, fallback] = call.args
    const keys = typeof path === 'string' ? path.split(/[.[\]]+/).filter(Boolean) : [path].flat()
    const step = (holder: Value, key: Value): Value => {
      const name = toKey(key, call.node)
      return name instanceof Unknown ? name : isNullish(holder) ? undefined : getMember(holder, name, call)
    }
    const found = keys.reduce(step, object)
    return found === undefined ? fallback : found
  }),
  isNil: new Native(({ args: [value] }) => (value instanceof Unknown ? value : isNullish(value))),
  find: arrayMethod('find'),
  some: arrayMethod('some'),
  every: arrayMethod('every'),
  compact: arrayMethod('filter', new Native(({ args }) => args[0])),
}

const whole = (): HostRecord => new HostRecord(FUNCTIONS)

export const LODASH: LibraryTable = {
  lodash: whole,
  'lodash-es': whole,
  ...Object.fromEntries(
    Object.entries(FUNCTIONS).flatMap(([name, native]) =>
      [`lodash/${name}`, `lodash/${name}.js`, `lodash-es/${name}`, `lodash.${name.toLowerCase()}`].map((specifier) => [
        specifier,
        () => native as Native,
      ]),
    ),
  ),
}
