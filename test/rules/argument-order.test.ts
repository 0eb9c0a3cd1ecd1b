import { answers, ruleTests } from '../support/rule-tester'
import { kontract, nest } from '../support/templates'

const { speaks, silent } = ruleTests('argument-order')

const request = `request: [{ type: 'param', name: 'shop' }, { type: 'param', name: 'pet' }]`

speaks(
  'crossed names of one type',
  nest(`@Get(':shop/:pet') @Validate({ ${request} }) show(«error|pet»: string, shop: string) { return pet }`),
  {
    fixes: { 'Swap the parameters': 'show(shop: string, pet: string)' },
    proof: answers('GET /paris/rex', { status: 200, body: 'paris' }),
  },
)
speaks(
  'swapped types, in place of two type mismatches',
  kontract(
    `@Endpoint('POST /pets', { body: Pet, query: Page, responses: {} })
store(_context, «error|paging»: Static<typeof Page>, pet: Static<typeof Pet>) {}`,
    `const Pet = Type.Object({ name: Type.String() })\nconst Page = Type.Object({ page: Type.Number() })`,
  ),
)
speaks(
  'params taken in the place of the body',
  kontract(`@Endpoint('GET /pets/:id', { params: Type.Object({ id: Type.String() }), responses: {} })
show(_context, «error|params»: { id: string }) {}`),
  { says: '`params` receives `body`' },
)

silent(
  'names that merely differ',
  nest(`@Get(':shop/:pet') @Validate({ ${request} }) show(shopId: string, petId: string) {}`),
)
