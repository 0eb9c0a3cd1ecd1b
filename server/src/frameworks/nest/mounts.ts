import { flatMap } from '../../../../shared/lists'
import type { FoundApplication } from '../../contract/application'
import { toJson } from '../../contract/json'
import type { Profile } from '../../contract/profile'
import type { Route } from '../../contract/route'
import { sourcesOf } from '../../evaluate/sources'
import { mayHold, Trait } from '../../evaluate/traits'
import type { ClassValue } from '../../evaluate/values'
import type { KeyPart } from '../../incremental/generations'
import { successorsIn } from '../common/decorated'
import { partsKey } from '../common/routes'
import type { Survey } from '../common/survey'
import type { Written } from '../common/written'
import { readController } from './controller'
import type { Mounting } from './paths'

/** Controllers that an application mounts alike. */
export interface Mount {
  types: ClassValue[]
  mounting: Mounting
  profile: Profile
}

export function routesOfMounts(mounts: Mount[], survey: Survey): Pick<FoundApplication, 'routes' | 'routesIn'> {
  return {
    routes: flatMap(mounts, (mount) => keptRoutes(mount, survey)),
    routesIn: (module) =>
      mounts.flatMap(({ types, mounting, profile }) =>
        successorsIn(module, types).flatMap((type) => readController(type, mounting, profile)),
      ),
  }
}

/** The root that wrote it is evaluated again at each edit of a controller, so where it can, the key is its content. */
function keyOf(written: Written | undefined): KeyPart[] {
  const value = written?.value
  const content = mayHold(value, Trait.Opaque) ? (value as object) : JSON.stringify(toJson(value))
  return [written?.node, content, ...sourcesOf(value)]
}

function keptRoutes({ types, mounting, profile }: Mount, survey: Survey): Route[] {
  const { outer, globalPrefix, versioning, modulePath } = mounting
  const key = [
    profile,
    mounting.isHidden,
    mounting.hidesGlobalPrefix,
    ...partsKey([...outer, ...modulePath]),
    ...[globalPrefix?.prefix, globalPrefix?.exclude, versioning].flatMap(keyOf),
  ]
  const read = (type: ClassValue): Route[] =>
    survey.remember([type, ...key], () => readController(type, mounting, profile))
  return survey.flatMap([types[0]?.node, ...key], types, read)
}
