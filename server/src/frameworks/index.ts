import type { Framework } from '../composition/framework'
import { elysia } from './elysia'
import { express } from './express'
import { expressValidators } from './express-validators'
import { fastify } from './fastify'
import { kontract } from './kontract'
import { nest } from './nest'
import { novice1 } from './novice1'
import { simplyOpenApi } from './simply-openapi'

export const FRAMEWORKS: Framework[] = [
  fastify,
  elysia,
  nest,
  simplyOpenApi,
  express,
  novice1,
  expressValidators,
  kontract,
]
