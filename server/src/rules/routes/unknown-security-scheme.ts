import { gapOf, isPlainObject, keysOf } from '../../evaluate/values'
import { rename } from '../../generate/edits'
import { nearMiss } from '../../workspace/spelling'
import { fix, type Rule } from '../engine/rule'
import { code, FAILS_TO_START, listed } from '../engine/wording'

export const unknownSecurityScheme: Rule = {
  name: 'unknown-security-scheme',
  *application({ routes, document, node: root }, context) {
    const { securitySchemes, schemeAliases = {} } = document
    if (!isPlainObject(securitySchemes) || gapOf(securitySchemes)) return
    const defined = [...keysOf(securitySchemes), ...Object.keys(context.settings(root).openapi?.securitySchemes ?? {})]
    for (const { operation, profile } of routes) {
      for (const { schemes, node } of operation.isHidden ? [] : (operation.security ?? [])) {
        for (const name of Object.keys(schemes).filter((used) => !defined.includes(schemeAliases[used] ?? used))) {
          const meant = nearMiss(name, defined) ?? (defined.length === 1 ? defined[0] : undefined)
          const effect = profile.checksSecuritySchemes ? FAILS_TO_START : 'Clients cannot tell how to authenticate.'
          yield {
            at: node,
            severity: profile.checksSecuritySchemes ? 'error' : 'warning',
            message: `The security scheme ${code(name)} is not defined: the application has ${defined.length > 0 ? listed(defined) : 'none'}. ${effect}`,
            fixes: [
              meant !== undefined &&
                node.getText().includes(name) &&
                fix(`Change to ${code(meant)}`, rename(node, meant)),
            ],
            subject: name,
          }
        }
      }
    }
  },
}
