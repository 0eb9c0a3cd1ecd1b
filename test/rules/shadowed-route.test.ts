import { answers, ruleTests } from '../support/rule-tester'
import { fastify, nest, novice, simply } from '../support/templates'

const { speaks, silent } = ruleTests('shadowed-route')

speaks(
  'a static route after a parameter',
  nest(`  @Get('pets/:id')
  show() { return 'show' }

  // The newest first.
  @Get(«warning|'pets/new'»)
  fresh() { return 'fresh' }`),
  {
    fixes: {
      'Move this route up':
        "  // The newest first.\n  @Get('pets/new')\n  fresh() { return 'fresh' }\n\n  @Get('pets/:id')\n  show() { return 'show' }\n}",
    },
    proof: answers('GET /pets/new', { status: 200, body: 'show' }),
  },
)
speaks(
  'the same on simply-openapi',
  simply(
    `@Get('/pets/{id}') show() { return { ran: 'show' } }\n@Get(«warning|'/pets/new'») fresh() { return { ran: 'fresh' } }`,
  ),
  {
    proof: answers('GET /pets/new', { status: 200, body: { ran: 'show' } }),
  },
)
speaks(
  'the same on novice1',
  `import routing from '@novice1/routing'\nimport express from 'express'
const router = routing()
router.get({ path: '/pets/:id' }, (req, res) => res.send('show'))
router.get({ path: «warning|'/pets/new'» }, (req, res) => res.send('fresh'))
export const app = express().use(router)`,
  { proof: answers('GET /pets/new', { status: 200, body: 'show' }) },
)

silent(
  'a radix router',
  fastify(`app.get('/pets/:id', async () => 'show')\napp.get('/pets/new', async () => 'fresh')`),
  { proof: answers('GET /pets/new', { status: 200, body: 'fresh' }) },
)
silent(
  'an earlier handler that passes on',
  novice(
    `router.get({ path: '/:id' }, (req, res, next) => (req.query.a ? res.end() : next()))\nrouter.get({ path: '/new' }, (req, res) => res.end())`,
  ),
)
