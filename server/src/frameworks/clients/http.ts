import { ts } from 'ts-morph'
import { argumentOf, Written } from '../../composition/written'
import type { CallData } from '../../contract/calls'
import { Run } from '../../evaluate/run'
import { Native, Unknown, type Value } from '../../evaluate/values'
import { fileOf } from '../../workspace/spans'
import { type Client, type ClientContext, memberNode, urlAt, withBase } from './client'

function optionsAt(node: ts.Node | undefined, call: ts.Node, context: ClientContext): Written {
  return new Written(
    node && context.valueAt(node),
    node ?? call,
    new Run({ file: fileOf(call), modules: context.survey.modules }),
  )
}

function dataOf(slot: CallData['slot'], node: ts.Node | undefined): CallData[] {
  return node ? [{ slot, node }] : []
}

export const fetchClient: Client = {
  libraries: {},
  callee: /(?<![\w.$])fetch\b/,
  read(call, context) {
    const [url, init] = call.arguments
    const method = optionsAt(init, call, context).atOrUnknown('method')
    const callee = context.valueAt(call.expression)
    const isGlobal =
      call.expression.getText() === 'fetch' && callee instanceof Unknown && callee.root.node === call.expression
    if (!url || !isGlobal || (method.exists && method.text === undefined)) return undefined
    const body = memberNode(init, 'body')
    const sent =
      body && ts.isCallExpression(body) && body.expression.getText() === 'JSON.stringify'
        ? body.arguments[0]
        : undefined
    return {
      method: method.text?.toUpperCase() ?? 'GET',
      url: urlAt(url, context),
      node: url,
      statesTarget: true,
      data: dataOf('body', sent),
    }
  },
}

/** The package itself, or what `axios.create` returns. */
class Axios extends Native {
  constructor(readonly baseUrl: Value) {
    super(({ node }) => Unknown.atRunTime(node))
  }

  override get(key: PropertyKey, node: ts.Node): Value {
    if (key === 'create') return new Native((call) => new Axios(argumentOf(call, 0).atOrUnknown('baseURL').value))
    return key === 'default' ? this : Unknown.atRunTime(node)
  }
}

const AXIOS = new Axios(undefined)

export const axiosClient: Client = {
  requiredMention: /['"]axios['"]/,
  baseSetter: /\.defaults\.baseURL\s*=/,
  libraries: { axios: () => AXIOS },
  callee: /\baxios\b|\.(get|delete|head|post|put|patch|request)\b(?=\s*(<[^\n]*>)?\(\s*(['"`]\/|\{)|$)/,
  read(call, context) {
    const verb = ts.isPropertyAccessExpression(call.expression) ? call.expression : undefined
    const instance = context.valueAt(verb?.expression ?? call.expression)
    if (
      !(instance instanceof Axios) ||
      context.setsBaseAtRunTime ||
      !/^(get|delete|head|post|put|patch|request)$/.test(verb?.name.text ?? 'request')
    )
      return undefined
    const [first, second, third] = call.arguments
    const name = verb && verb.name.text !== 'request' ? verb.name.text : undefined
    const hasBody = /^p/.test(name ?? '')
    const configuration = hasBody
      ? third
      : name || second
        ? second
        : first && ts.isObjectLiteralExpression(first)
          ? first
          : undefined
    const options = optionsAt(configuration, call, context)
    const url = configuration === first ? memberNode(first, 'url') : first
    const method = name ?? options.atOrUnknown('method').value ?? 'get'
    if (!url || typeof method !== 'string') return undefined
    const path = urlAt(url, context)
    return {
      method: method.toUpperCase(),
      url: withBase(options.atOrUnknown('baseURL').value ?? instance.baseUrl, path),
      node: url,
      statesTarget: true,
      data: [
        ...dataOf('body', hasBody ? second : memberNode(configuration, 'data')),
        ...(path.includes('?') ? [] : dataOf('query', memberNode(configuration, 'params'))),
      ],
    }
  },
}
