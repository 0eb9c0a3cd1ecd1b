/** By package, the frameworks whose routes are not read. */
export const UNREAD_FRAMEWORKS: Record<string, string> = {
  hono: 'Hono',
  koa: 'Koa',
  h3: 'h3',
  restify: 'restify',
  polka: 'Polka',
  'hyper-express': 'HyperExpress',
  'itty-router': 'itty-router',
  '@hapi/hapi': 'hapi',
  '@feathersjs/feathers': 'Feathers',
  '@openaddresses/batch-schema': 'batch-schema',
  '@trpc/server': 'tRPC',
  '@adonisjs/core': 'AdonisJS',
  express: 'Express without a known validator',
}

/** The ones that a package with these dependencies may use. One that states none may use any. */
export function unreadFrameworksFor(dependencies: string[], hasApplication: boolean): string[] {
  return Object.keys(UNREAD_FRAMEWORKS).filter((name) =>
    name === 'express'
      ? dependencies.includes(name) && !hasApplication
      : dependencies.includes(name) || dependencies.length === 0,
  )
}

/** The plugins of a framework's own makers serve documents and files, and never a team's API. */
export function isOfficialPlugin(specifier: string): boolean {
  return /^@(fastify|elysiajs|nestjs)\//.test(specifier)
}
