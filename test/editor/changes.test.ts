import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { commit, git, writeRepository } from '../support/changes'
import { cli } from '../support/cli'
import { fastify, typebox } from '../support/templates'
import { openEditor } from './open-editor'

const PATIENCE = { timeout: 45_000 }

const book = (more = '') =>
  typebox(`export const Book = Type.Object({
  title: Type.String({ maxLength: 200 }),${more}
})`)
const app = (path) =>
  fastify(`import { Book } from './book'
app.post('/books', { schema: { body: Book } }, () => {})
app.put('/books/:id', { schema: { body: Book } }, () => {})
app.get('/books', { schema: { response: { 200: Type.Array(Book) } } }, () => [])
app.get('${path}', () => 'ok')`)

test('a narrowed schema gets a squiggle, which undoing and accepting clear, and the view follows a checkout', async () => {
  const root = writeRepository({ 'app.ts': app('/health'), 'book.ts': book() }, { installed: true })
  git(root, 'checkout', '-b', 'topic')
  commit(root, { 'app.ts': app('/status'), 'book.ts': book('\n  isbn: Type.String(),') })
  git(root, 'checkout', 'main')
  const editor = await openEditor(root)
  onTestFinished(() => editor.close())
  const { page } = editor
  const squiggle = page.locator('.monaco-editor .squiggly-info')
  const view = page.locator('.pane', { has: page.locator('.pane-header', { hasText: 'API Changes' }) })
  await editor.openFile('book.ts', 3, 37)
  await view.locator('.pane-header').click()
  await view.getByText('No changes since main.').waitFor()

  await page.locator('.monaco-editor .view-line', { hasText: 'maxLength' }).click()
  await editor.openFile('book.ts', 3, 37)
  await page.keyboard.press('Backspace')
  await squiggle.waitFor()
  await editor.runCommand('Show or Focus Hover')
  await page.locator('.monaco-hover', { hasText: 'Now refused: {"title":"text' }).waitFor()
  await view.getByText('title may now have 20 characters at most').first().waitFor()
  await editor.screenshot('breaking-change')
  await page.keyboard.press('Escape')
  await page.keyboard.press('Control+z')
  await squiggle.waitFor({ state: 'detached' })

  await page.keyboard.press('Backspace')
  await squiggle.waitFor()
  await page.keyboard.press('Control+s')
  await expect.poll(() => cli(root, ['diff', 'main']).status, PATIENCE).toBe(1)
  await editor.applyFirstAction('Accept this breaking change')
  await squiggle.waitFor({ state: 'detached' })
  await page.keyboard.press('Control+s')
  await expect.poll(() => readFileSync(join(root, 'book.ts'), 'utf8'), PATIENCE).toContain('ignore breaking-change')
  expect(cli(root, ['diff', 'main']).status).toBe(0)

  git(root, 'checkout', '--force', 'topic')
  await view.getByText('GET /health is gone.').waitFor()
  await editor.runCommand('TypeBox Contracts: Preview OpenAPI')
  const marks = editor.webview().locator('.mark')
  await expect.poll(() => marks.allInnerTexts(), PATIENCE).toEqual(['breaking', 'changed', 'breaking', 'new'])
  await editor.webview().locator('.opblock-summary-control').first().click()
  await editor.webview().locator('.body-param__example', { hasText: '"isbn": "text"' }).waitFor()
  await editor.screenshot('changes')
  git(root, 'checkout', 'main')
  await view.getByText('No changes since main.').waitFor()
  await expect.poll(() => marks.count(), PATIENCE).toBe(0)
})
