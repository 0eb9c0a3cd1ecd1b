import { ts } from 'ts-morph'
import { PartialLibrary } from '../../composition/framework'
import { Recorder, type RecorderKind } from '../../composition/recorder'
import type { Survey } from '../../composition/survey'
import { argumentOf } from '../../composition/written'
import { HOLE, type Request } from '../../contract/calls'
import { Native } from '../../evaluate/values'
import { type Client, withBase } from './client'

const AJAX: RecorderKind = { chained: ['extendRest'] }
const create = new Native((call) => Recorder.create(AJAX, call))
const library = (specifier: string) => () => new PartialLibrary(specifier, { Ajax: create, default: create })

/** Each entry of the `rest` tables, by `module.call`. */
function entriesOf(survey: Survey): [string, Request][] {
  return survey.created(AJAX).flatMap((ajax) => {
    const options = argumentOf(ajax.creation, 0)
    const added = survey
      .invocationsOn(ajax)
      .flatMap(({ method, call }) => (method === 'extendRest' ? [argumentOf(call, 0)] : []))
    const modules = [options.at('rest'), ...added].flatMap(({ entries }) => entries)
    return modules.flatMap(([module, calls]) =>
      calls.entries.flatMap(([name, entry]): [string, Request][] => {
        const [method, url] = [entry.at('0').text, entry.at('1')]
        const base = entry
          .at('2')
          .atOrUnknown('baseUrl')
          .or(options.at('baseURL'))
          .or(options.atOrUnknown('baseUrl')).value
        if (method === undefined || url.text === undefined) return []
        const path = url.text.replace(/(?<=\/)(:\w+|\{\w+\})/g, HOLE)
        return [
          [
            `${module}.${name}`,
            { method: method.toUpperCase(), url: withBase(base, path), node: url.node, statesTarget: true, data: [] },
          ],
        ]
      }),
    )
  })
}

/** The call tables of `@lx-frontend/ajax`. */
export const ajaxTables: Client = {
  libraries: { '@lx-frontend/ajax': library('@lx-frontend/ajax'), 'lc-universe-ajax': library('lc-universe-ajax') },
  callee: /\$rest\.\w+\.\w+/,
  declared: ({ survey }) => entriesOf(survey).map(([, request]) => request),
  read({ expression, arguments: [data] }, { survey }) {
    const name = /\$rest\.(\w+\.\w+)$/.exec(expression.getText())?.[1]
    const entries = entriesOf(survey).filter(
      ([key, { node }]) => key === name && survey.packageOf(node) === survey.packageOf(expression),
    )
    const [, request] = entries.at(-1) ?? []
    if (!request || !ts.isPropertyAccessExpression(expression)) return undefined
    return {
      ...request,
      node: expression.name,
      statesTarget: false,
      data: data ? [{ slot: request.method === 'GET' ? 'query' : 'body', node: data }] : [],
    }
  },
}
