import { afterAll } from 'vitest'
import { removeFolders } from './project'

afterAll(removeFolders)
