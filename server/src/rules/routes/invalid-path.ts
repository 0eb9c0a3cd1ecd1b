import { ts } from 'ts-morph'
import type { Route } from '../../contract/route'
import { insertAt, rename, spanInside } from '../../generate/edits'
import { placeOfParameter } from '../engine/places'
import { fix, type Report, type Rule } from '../engine/rule'
import { code, FAILS_TO_START } from '../engine/wording'

export const invalidPath: Rule = {
  name: 'invalid-path',
  route: (route) =>
    route.unknownPath
      ? undefined
      : [...malformed(route), ...braces(route), ...repeatedNames(route), ...missingSlash(route)],
}

function* malformed({ oddities }: Route): Iterable<Report> {
  for (const oddity of oddities) {
    if (oddity.kind !== 'malformed-route') continue
    const [, method, path] = /^\s*(GET|POST|PUT|PATCH|DELETE)\s*(\/\S*)\s*$/i.exec(oddity.text) ?? []
    yield {
      at: oddity.node,
      severity: 'error',
      message: `${code(oddity.text)} is not a route. Write a method, one space and a path, as in \`GET /books\`.`,
      fixes: [
        method !== undefined && fix('Correct the route', rename(oddity.node, `${method.toUpperCase()} ${path}`), true),
      ],
    }
  }
}

function* braces({ parts, profile }: Route): Iterable<Report> {
  for (const { text, node } of profile.pathSyntax === 'braces' ? [] : parts) {
    if (typeof text !== 'string' || !text.includes('{')) continue
    for (const [braced, name] of text.matchAll(/(?<=^|\/)\{([a-z_]\w*)\}(?=$|\/)/gi)) {
      const span = spanInside(node, new RegExp(`(?<!\\$)\\{${name}\\}`))
      yield {
        at: span,
        severity: 'error',
        message: `This router does not read ${code(braced)} as a parameter, so real requests will get 404. Write ${code(`:${name}`)}.`,
        fixes: [
          span.end - span.start === braced.length &&
            fix(`Change to ${code(`:${name}`)}`, { ...span, text: `:${name}` }, true),
        ],
        subject: name,
      }
    }
  }
}

function* repeatedNames(route: Route): Iterable<Report> {
  if (route.path.parameters.length < 2) return
  const names = route.path.parameters
    .filter(({ name, isWildcard }) => name !== '' && !isWildcard)
    .map(({ name }) => name)
  for (const name of new Set(names.filter((candidate, index) => names.indexOf(candidate) !== index))) {
    const message = `${code(`:${name}`)} occurs twice in ${code(route.path.text)}. The handler gets only the last value.`
    yield { at: placeOfParameter(route, name).span, severity: 'warning', message }
  }
}

function* missingSlash({ parts, path, profile, unknownPrefix }: Route): Iterable<Report> {
  if (parts.every(({ text }) => typeof text !== 'string' || text.startsWith('/')) && path.text.startsWith('/')) return
  const known = parts.filter(
    (part): part is typeof part & { text: string } => typeof part.text === 'string' && part.text !== '',
  )
  for (const [index, { text, node }] of known.entries()) {
    const before = known[index - 1]?.text
    const isGlued =
      before !== undefined && /^(\w|:\w)/.test(text) && /\w$/.test(before) && path.text.includes(before + text)
    const isRefused =
      before === undefined && !unknownPrefix && profile.pathSyntax === 'find-my-way' && !/^[/*]/.test(path.text)
    if (!isGlued && !isRefused) continue
    yield {
      at: node,
      severity: isRefused ? 'error' : 'warning',
      message: isRefused
        ? `A path must start with \`/\`. ${FAILS_TO_START}`
        : `No slash separates this from its prefix, so the route is served at ${code(path.text)}.`,
      fixes: [
        ts.isStringLiteralLike(node) &&
          node.text === text &&
          fix('Add a leading slash', insertAt(node, node.getStart() + 1, '/'), isRefused),
      ],
    }
  }
}
