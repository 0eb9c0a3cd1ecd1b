import { type Difference, differences, pathText } from '../../contract/compare'
import { contains } from '../../generate/edits'
import { schemaEdits } from '../../generate/reconcile'
import { headOf, nameOf, placeOfDeclared } from '../engine/places'
import { sentValues } from '../engine/responses'
import { fix, type Report, type Rule } from '../engine/rule'
import { listed } from '../engine/wording'

export const responseExtraField: Rule = {
  name: 'response-extra-field',
  usesTypes: true,
  *route(route, context) {
    for (const { shape, node, expected } of sentValues(route, context)) {
      const { response } = expected
      const found = differences(shape, expected.shape, {
        demands: 'some',
        reportsExtraKeys: true,
        datesAreStrings: true,
      })
      // An empty object schema that drops everything is another rule's finding.
      const extras = found.filter(
        ({ problem, target }) => problem === 'extra' && target.kind === 'object' && target.properties.size > 0,
      )
      const isSent =
        route.profile.responses === 'sent' ||
        response.isDocumentationOnly === true ||
        response.keepsExtraFields === true
      const report = (group: Difference[], at: Report['at'], isWritten: boolean): Report => {
        const changes = group.map(({ path, target, sourceProperty }) => ({
          name: path.at(-1) ?? '',
          owner: target,
          wanted: sourceProperty,
        }))
        const [verb, pronoun] = group.length > 1 ? ['are', 'they'] : ['is', 'it']
        return {
          at,
          severity: isWritten || isSent ? 'warning' : 'hint',
          message: `${listed(group.map(({ path }) => pathText(path)))} ${verb} not in the ${response.status} schema, so ${pronoun} will be ${isSent ? 'sent undocumented' : 'left out of the response'}.`,
          related: [[placeOfDeclared(response), 'The schema is here.']],
          fixes: [fix('Add to the schema', schemaEdits(changes, context.modules, true))],
        }
      }
      const written = extras.filter(({ sourceProperty }) => contains(node, sourceProperty?.node))
      for (const extra of written) yield report([extra], nameOf(extra.sourceProperty?.node ?? node), true)
      const others = extras.filter((extra) => !written.includes(extra))
      if (others.length > 0) yield report(others, headOf(node), false)
    }
  },
}
