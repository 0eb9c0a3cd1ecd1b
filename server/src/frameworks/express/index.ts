import type { Framework } from '../../composition/framework'
import { Creation, type Recorder } from '../../composition/recorder'
import type { Survey } from '../../composition/survey'
import type { FoundApplication } from '../../contract/application'
import type { Program } from '../../evaluate/program/programs'
import { unmountedPrefix } from '../common/routes'
import { APPLICATION, EXPRESS_LIBRARIES, handlersIn } from './library'
import { EXPRESS_PROFILE } from './route'
import { routerUnit } from './router'

export const express: Framework = {
  libraries: EXPRESS_LIBRARIES,
  factories: { express: ['default', '*', '=', 'Router'] },
  applications(survey) {
    const others = survey
      .facts(Creation)
      .map(({ recorder }) => recorder)
      .filter(({ kind }) => 'isRouter' in kind && kind !== APPLICATION)
    const routers = [...survey.created(APPLICATION), ...others]
    const mounted = new Set(
      routers.flatMap((router) =>
        survey.invocationsOn(router).flatMap(({ method, call }) => (method === 'use' ? handlersIn(call.args) : [])),
      ),
    )
    const found = routers
      .filter((router) => !mounted.has(router))
      .flatMap((root) => survey.programsOf(root).map((program) => applicationOf(root, program, survey)))
    // An Express application that states no contract at all is none of our business.
    const inContractPackage = new Set(
      found
        .filter(({ routes }) => routes.some(({ profile }) => profile !== EXPRESS_PROFILE))
        .map(({ node }) => survey.packageOf(node)),
    )
    return found.filter(({ node }) => inContractPackage.has(survey.packageOf(node)))
  },
}

function applicationOf(root: Recorder, program: Program | undefined, survey: Survey): FoundApplication {
  const { node } = root.creation
  const prefix = root.kind === APPLICATION ? [] : [survey.summaryOf(unmountedPrefix, node)]
  const position = { prefix, middlewares: [], presets: { handlers: [] }, branches: [], root: node, program }
  return {
    node,
    kind: prefix.length > 0 ? 'unmounted' : 'root',
    ...survey.compose([routerUnit(root, position)]),
    document: {},
    entry: program?.entry,
  }
}
