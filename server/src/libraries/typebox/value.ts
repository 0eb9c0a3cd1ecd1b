import { forgetData, Mutator } from '../../evaluate/uncertainty/forget'
import { HostRecord, Native, Unknown } from '../../evaluate/values'

/** The `Value` module. Its results are not computed, but it is known which functions change the value that they get. */

const READING = ['Check', 'Assert', 'Errors', 'Create', 'Clone', 'Equal', 'Hash', 'Diff', 'Cast', 'Parse']
const CHANGING = ['Default', 'Clean', 'Convert', 'Decode', 'Encode', 'Repair', 'Mutate']

const reading = new Native(({ node, run }) => {
  run.possibleThrows++
  return Unknown.about(node, 'is not evaluated')
})

const changing = new Mutator((call) => {
  const unknown = reading.invoke(call) as Unknown
  for (const argument of call.args) forgetData(argument, unknown, call)
  return unknown
})

const members = Object.fromEntries([
  ...READING.map((name) => [name, reading] as const),
  ...CHANGING.map((name) => [name, changing] as const),
])
const Value = new HostRecord(members)

export const VALUE_MODULE = new HostRecord({ ...members, Value, default: Value })
