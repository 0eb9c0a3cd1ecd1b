import { cpSync, existsSync, readFileSync } from 'node:fs'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { parse } from 'yaml'
import { SAMPLE } from '../support/cli'
import { newFolder } from '../support/project'
import { openEditor } from './open-editor'

// One editor serves all of these, and each test leaves it as the next one expects.

const PATIENCE = { timeout: 30_000 }
let editor, page, folder

beforeAll(async () => {
  folder = newFolder('bookshop')
  cpSync(SAMPLE, folder, { recursive: true })
  editor = await openEditor(folder, {
    settings: {
      'typescript.validate.enable': false,
      'js/ts.validate.enabled': false,
      'workbench.colorTheme': 'Default Dark Modern',
    },
  })
  ;({ page } = editor)
})
afterEach(({ task }) => task.result?.state === 'fail' && editor.screenshot('failure'))
afterAll(() => editor?.close())

const squiggles = (kind) => page.locator(`.monaco-editor .squiggly-${kind}`).count()
const editorText = async () =>
  (await page.locator('.monaco-editor.focused .view-lines').first().innerText()).replaceAll('\u00a0', ' ')
const operation = (label) =>
  editor.webview().locator('.opblock', { has: editor.webview().locator(`[data-operation="${label}"]`) })

test('a typed mistake gets a squiggle, which goes when it is undone', async () => {
  await editor.openFile('books-controller.ts', 40, 31)
  await page.locator('.codelens-decoration', { hasText: 'DELETE /api/books/{id}' }).waitFor()
  const before = 1
  await expect.poll(() => squiggles('error'), PATIENCE).toBe(before)
  await page.keyboard.type('s')
  await expect.poll(() => squiggles('error'), PATIENCE).toBeGreaterThan(before)
  await editor.runCommand('Problems: Focus on Problems View')
  await page.locator('.markers-panel .monaco-list-row', { hasText: '`:ids` is not in the params schema' }).waitFor()
  await editor.screenshot('squiggle')
  await editor.runCommand('View: Hide Panel')
  await editor.openFile('books-controller.ts', 40, 31)
  await page.keyboard.press('Control+z')
  await expect.poll(() => squiggles('error'), PATIENCE).toBe(before)
})

test("a rule's name leads to its section of the manual", async () => {
  await editor.runCommand('Problems: Focus on Problems View')
  await page.locator('.markers-panel').getByText('invalid-default', { exact: true }).click()
  const heading = editor.webview().locator('h3', { hasText: 'invalid-default' })
  const isInView = (node) => Math.abs(node.getBoundingClientRect().top) < 200
  await expect.poll(() => heading.evaluate(isInView), PATIENCE).toBe(true)
  await editor.screenshot('manual')
  await editor.runCommand('View: Close Editor')
  await editor.runCommand('View: Hide Panel')
})

test('the walkthrough shows an example', async () => {
  await editor.runCommand('Welcome: Open Walkthrough...')
  await page.locator('.quick-input-list .monaco-list-row', { hasText: 'TypeBox Contracts' }).click()
  await editor.webview().getByText('The compiler accepts this route').waitFor()
  await editor.screenshot('walkthrough')
  await editor.runCommand('View: Close Editor')
})

test('the quick fix writes a schema', async () => {
  await editor.openFile('types.ts', 9, 20)
  await editor.applyFirstAction('Generate TypeBox schema')
  await expect.poll(editorText, PATIENCE).toContain('stars: Type.Number({ minimum: 1, maximum: 5 })')
  await editor.screenshot('quick-fix')
})

test('the palette generates a type, and copies a schema', async () => {
  await editor.openFile('schemas.ts', 14, 16)
  await editor.runCommand('TypeBox Contracts: Generate Type from Schema')
  await expect.poll(editorText, PATIENCE).toContain('export type NewBook = Static<typeof NewBook>')
  await page.keyboard.press('Control+z')
  await editor.runCommand('TypeBox Contracts: Copy as MongoDB validator')
  await page.locator('.notification-toast', { hasText: 'Copied NewBook.' }).waitFor()
  await editor.runCommand('Notifications: Clear All Notifications')
})

test("a schema's hover stands beside TypeScript's", async () => {
  await editor.openFile('schemas.ts', 16, 16)
  await editor.runCommand('Show or Focus Hover')
  const hover = page.locator('.monaco-hover', { hasText: 'Accepts' })
  await expect.poll(() => hover.innerText(), PATIENCE).toContain('format: "uuid"')
  await editor.screenshot('hover')
  await page.keyboard.press('Escape')
})

test('the palette opens a preview that follows an unsaved edit, and keeps what is open', async () => {
  await editor.openFile('books-controller.ts', 19, 27)
  await editor.runCommand('TypeBox Contracts: Preview OpenAPI')
  await operation('GET /api/books/{id}').locator('.opblock-summary-control').click()
  await operation('GET /api/books/{id}').getByText('Not Found').waitFor()
  await editor.screenshot('preview-dark')
  await editor.openFile('books-controller.ts', 19, 27)
  await page.keyboard.type(' by id')
  await operation('GET /api/books/{id}').getByText('Get one book by id').waitFor()
  expect(await operation('GET /api/books/{id}').getAttribute('class')).toContain('is-open')
  expect(readFileSync(`${folder}/src/books-controller.ts`, 'utf8')).not.toContain('by id')
})

test('the preview keeps the last good document while the code is broken', async () => {
  await editor.openFile('books-controller.ts', 7, 1)
  await page.keyboard.type('const = ')
  await editor.webview().getByText('This is the last good document.').waitFor()
  expect(await editor.webview().locator('.opblock').count()).toBe(4)
  for (let count = 0; count < 'const = '.length; count++) await page.keyboard.press('Backspace')
  await editor.webview().locator('#broken').waitFor({ state: 'hidden' })
})

test('a code lens opens its operation, and the operation links back to its code', async () => {
  await editor.openFile('books-controller.ts', 29, 1)
  await page.locator('.codelens-decoration a', { hasText: 'POST /api/books' }).click()
  await expect.poll(() => operation('POST /api/books').getAttribute('class'), PATIENCE).toContain('is-open')
  await editor.openFile('types.ts')
  await operation('DELETE /api/books/{id}').locator('.code-link').click()
  await page.locator('.statusbar-item', { hasText: 'Ln 46, Col 10' }).waitFor()
})

test('the filter, the version switch, the source view and the export', async () => {
  const preview = editor.webview()
  await preview.locator('#filter').fill('delete')
  await preview.getByText('1 of 4 operations').waitFor()
  await preview.locator('#filter').fill('')
  await preview.locator('#version').selectOption('3.0')
  await preview.locator('#toggle-source').click()
  await preview.locator('#source', { hasText: '"openapi": "3.0.3"' }).waitFor()
  await preview.locator('#toggle-source').click()
  await preview.locator('#export').click()
  const path = page.locator('.quick-input-box input')
  await expect.poll(() => path.inputValue(), PATIENCE).toContain('openapi.json')
  await path.fill(`${folder}/exported.yaml`)
  await page.getByRole('button', { name: 'OK', exact: true }).click()
  await expect.poll(() => existsSync(`${folder}/exported.yaml`), PATIENCE).toBe(true)
  expect(parse(readFileSync(`${folder}/exported.yaml`, 'utf8'))).toMatchObject({
    openapi: '3.0.3',
    paths: { '/api/books/{id}': { get: { summary: 'Get one book by id' } } },
  })
})

test('the view lists routes and schemas, and leads to the code', async () => {
  await page.getByRole('button', { name: 'TypeBox Contracts Section' }).click()
  await page.getByRole('treeitem', { name: 'Schemas' }).waitFor()
  await page.getByRole('treeitem', { name: 'POST /api/books' }).click()
  await page.locator('.statusbar-item', { hasText: 'Ln 34, Col 8' }).waitFor()
  await page.locator('.statusbar-item', { hasText: '4 routes' }).waitFor()
  await editor.screenshot('view')
})

test.each([
  ['light', 'Default Light Modern', false],
  ['high-contrast', 'Default High Contrast', true],
])('the preview follows the %s theme', async (name, theme, isDark) => {
  editor.changeSettings({ 'workbench.colorTheme': theme })
  await editor.webview().locator(`body.vscode-${name}`).waitFor()
  await expect.poll(() => editor.webview().locator('html.dark-mode').count(), PATIENCE).toBe(Number(isDark))
  await editor.screenshot(`preview-${name}`)
})

test('the preview fits a narrow panel', async () => {
  editor.changeSettings({})
  await page.setViewportSize({ width: 900, height: 850 })
  await expect
    .poll(
      () =>
        editor
          .webview()
          .locator('body')
          .evaluate((body) => body.clientWidth < 400 && body.scrollWidth <= body.clientWidth),
      PATIENCE,
    )
    .toBe(true)
  await editor.screenshot('preview-narrow')
  await page.setViewportSize({ width: 1400, height: 850 })
})

test('the preview returns after a restart of the server and a reload of the window', async () => {
  await editor.runCommand('File: Save All Files')
  await editor.runCommand('TypeBox Contracts: Restart Server')
  await page.locator('.statusbar-item', { hasText: '4 routes' }).waitFor()
  await Promise.all([page.waitForEvent('load'), editor.runCommand('Developer: Reload Window')])
  await operation('GET /api/books').waitFor()
  expect(await editor.webview().locator('#version').inputValue()).toBe('3.0')
})
