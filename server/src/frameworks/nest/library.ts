import { words } from '../../../../shared/text'
import { PartialLibrary } from '../../composition/framework'
import { Recorder, type RecorderKind } from '../../composition/recorder'
import { argumentOf, type Written } from '../../composition/written'
import { applyDecorator } from '../../evaluate/language/decorators'
import {
  type Call,
  ForeignValue,
  HostRecord,
  Native,
  Opaque,
  Promised,
  Unknown,
  type Value,
} from '../../evaluate/values'
import { STATUS_CONSTANTS } from '../../libraries/http-status'
import type { LibraryTable } from '../../libraries/library'
import { nestjsTypeboxHelpers } from '../../libraries/nestjs-typebox-helpers'
import { classicTypeBox } from '../../libraries/typebox/classic'
import { decoratorFactories } from '../common/decorated'

export const LIBRARY = 'nestjs'
export const VERBS = words('Get Post Put Patch Delete Head Options All Search')
export const VERSION_NEUTRAL = Symbol('VERSION_NEUTRAL')
export const REQUEST_METHODS = words('GET POST PUT DELETE PATCH ALL OPTIONS HEAD SEARCH')
export const URI_VERSIONING = 0

export const NEST_APPLICATION: RecorderKind = {
  chained: words('setGlobalPrefix enableVersioning useGlobalInterceptors useGlobalPipes use'),
}

export const DOCUMENT_BUILDER: RecorderKind = {
  chained: words(`setTitle setDescription setVersion setTermsOfService setContact setLicense setOpenAPIVersion addServer
    setExternalDoc setBasePath addTag addExtension addSecurity addGlobalParameters addGlobalResponse addSecurityRequirements
    addBearerAuth addOAuth2 addApiKey addBasicAuth addCookieAuth build`),
}

/** What `forwardRef` returns. */
export class ForwardReference extends Opaque {
  constructor(readonly creation: Call) {
    super()
  }
}

/** What `RouterModule.register` returns. */
export class RouterTable extends Opaque {
  constructor(readonly routes: Written) {
    super()
  }
}

/** A fact: nestjs-typebox was set up. */
export class Configuration {
  constructor(readonly maySetFormats: boolean) {}
}

/** A fact: `SwaggerModule.createDocument` was called. */
export class DocumentCreation {
  constructor(
    readonly application: Value,
    readonly options: Written,
  ) {}
}

const configure = new Native((call) => {
  call.run.facts.push(new Configuration(Boolean(argumentOf(call, 0).atOrUnknown('setFormats').value)))
})

const createDocument = new Native((call) => {
  call.run.facts.push(new DocumentCreation(call.args[0], argumentOf(call, 2)))
  return new ForeignValue('@nestjs/swagger', call.node)
})

const enumOf = (names: string[]): HostRecord =>
  new HostRecord(Object.fromEntries(names.map((name, index) => [name, index])))

const COMMON = new PartialLibrary('@nestjs/common', {
  ...decoratorFactories(LIBRARY, [
    ...VERBS,
    ...words(
      'Module Controller HttpCode Version Body Query Param Headers Res Response Redirect Render UseInterceptors',
    ),
  ]),
  applyDecorators: new Native(
    ({ args: decorators }) =>
      new Native((call) => decorators.forEach((decorator) => applyDecorator(decorator, call.args, call))),
  ),
  forwardRef: new Native((call) => new ForwardReference(call)),
  HttpStatus: new HostRecord(STATUS_CONSTANTS),
  RequestMethod: enumOf(REQUEST_METHODS),
  VersioningType: enumOf(words('URI HEADER MEDIA_TYPE CUSTOM')),
  VERSION_NEUTRAL,
})

const CORE = new PartialLibrary('@nestjs/core', {
  NestFactory: new PartialLibrary('@nestjs/core', {
    create: new Native((call) => new Promised(Recorder.create(NEST_APPLICATION, call))),
  }),
  RouterModule: new HostRecord({ register: new Native((call) => new RouterTable(argumentOf(call, 0))) }),
})

const STATUS_DECORATORS =
  words(`Ok Created Accepted NoContent MovedPermanently Found BadRequest Unauthorized PaymentRequired
  Forbidden NotFound MethodNotAllowed NotAcceptable RequestTimeout Conflict Gone PreconditionFailed PayloadTooLarge
  UnsupportedMediaType UnprocessableEntity TooManyRequests InternalServerError NotImplemented BadGateway
  ServiceUnavailable GatewayTimeout Default`).map((status) => `Api${status}Response`)

const SWAGGER = new PartialLibrary('@nestjs/swagger', {
  ...decoratorFactories(LIBRARY, [
    ...STATUS_DECORATORS,
    ...words(`ApiTags ApiOperation ApiResponse ApiParam ApiQuery ApiHeader ApiHeaders ApiBody ApiConsumes ApiProduces ApiSecurity
      ApiBearerAuth ApiBasicAuth ApiCookieAuth ApiOAuth2 ApiExcludeEndpoint ApiExcludeController ApiExtension`),
  ]),
  DocumentBuilder: new Native((call) => Recorder.create(DOCUMENT_BUILDER, call)),
  SwaggerModule: new PartialLibrary('@nestjs/swagger', { createDocument }),
  getSchemaPath: new Native(({ node }): Value =>
    Unknown.about(node, 'refers to a class, which is not a TypeBox schema'),
  ),
})

export const NEST_LIBRARIES: LibraryTable = {
  '@nestjs/common': () => COMMON,
  '@nestjs/core': () => CORE,
  '@nestjs/swagger': () => SWAGGER,
  '@nestjs/terminus': () => new PartialLibrary('@nestjs/terminus', decoratorFactories(LIBRARY, ['HealthCheck'])),
  'nestjs-typebox': (versionOf) =>
    new PartialLibrary('nestjs-typebox', {
      ...decoratorFactories(LIBRARY, ['Validate', 'HttpEndpoint']),
      configureNestJsTypebox: configure,
      ...nestjsTypeboxHelpers(classicTypeBox(versionOf('@sinclair/typebox')).line),
    }),
}
