import { createServer } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { writeFiles, writeProject } from '../support/project'
import { fastify } from '../support/templates'
import { openEditor } from './open-editor'

const PATIENCE = { timeout: 45_000 }

async function open(root, options = undefined) {
  const editor = await openEditor(root, options)
  onTestFinished(() => editor.close())
  return editor
}

test('in an untrusted folder, markup stays inert and the preview makes no request', async () => {
  const requests = []
  const listener = createServer((request, response) => response.end(void requests.push(request.url)))
  await new Promise((resolve) => listener.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => void listener.close())
  const origin = `http://127.0.0.1:${listener.address().port}`
  const markup = `<img class="planted" src="${origin}/a"> ![b](${origin}/b) <script>document.body.className = "planted"</script> **bold**`
  const editor = await open(
    writeProject(
      fastify(`const markup = ${JSON.stringify(markup)}
app.get('/<u>path', { schema: { summary: markup, description: markup, querystring: Type.Object({ tags: Type.Array(Type.String(), { default: [] }) }), response: { 200: Type.Object({ a: Type.Literal(${JSON.stringify(markup)}, { description: markup }) }) } } }, () => {})`),
    ),
    { isTrusted: false },
  )
  const { page } = editor
  await page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor()

  await editor.openFile('app.ts', 5, 6)
  await page.locator('.codelens-decoration', { hasText: 'GET /<u>path' }).waitFor()
  await editor.runCommand('Show or Focus Hover')
  await page.locator('.monaco-hover', { hasText: '<img class=' }).waitFor()
  expect(await page.locator('.monaco-hover :is(img, u, script)').count()).toBe(0)
  await page.keyboard.press('Escape')

  await editor.runCommand('TypeBox Contracts: Preview OpenAPI')
  const preview = editor.webview()
  await preview.locator('.opblock-summary-control').click()
  await preview.locator('.opblock-description', { hasText: '<img class=' }).locator('strong').waitFor()
  expect(await preview.locator('.parameter__default').innerText()).toMatch(/^Default value: \[\]/)
  await editor.screenshot('preview-markup')
  expect(await preview.locator('#swagger :is(img, u, script), .planted').count()).toBe(0)
  const loaded = await preview
    .locator('body')
    .evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name))
  expect(loaded.filter((url) => !url.includes('/dist/preview/'))).toEqual([])
  expect(requests).toEqual([])
})

test('an unrelated folder starts nothing; the preview explains itself, then shows a thousand operations', async () => {
  const root = writeProject({ 'plain.ts': 'export const one = 1\n' })
  const editor = await open(root)
  const { page } = editor
  await editor.openFile('plain.ts')
  await editor.runCommand('TypeBox Contracts: Show Log')
  await page.locator('.output-view').first().waitFor()
  expect(await page.locator('[id$="typeboxContracts.status"]').count()).toBe(0)
  await editor.runCommand('View: Hide Panel')

  await editor.runCommand('TypeBox Contracts: Preview OpenAPI')
  const preview = editor.webview()
  await preview.getByText('No routes yet').waitFor()
  await editor.screenshot('preview-empty')

  const many = (summary) =>
    fastify(
      `for (let n = 0; n < 1000; n++) app.get('/things' + n, { schema: { summary: '${summary}', response: { 200: Type.Object({ n: Type.Integer({ maximum: n || Number(process.env.N) }) }) } } }, () => {})`,
    )
  writeFiles(root, { 'many.ts': many('Before'), 'other.ts': fastify(`app.get('/other', () => 1)`) })
  await preview.getByText('1000 operations · 1 route with parts not evaluated').waitFor()
  await preview.locator('[data-operation="GET /things60"]').scrollIntoViewIfNeeded()
  const scroll = () => preview.locator('html').evaluate((html) => html.scrollTop)
  const before = await scroll()
  writeFiles(root, { 'many.ts': many('After') })
  await preview.getByText('After').nth(60).waitFor()
  expect([before > 0, await scroll()]).toEqual([true, before])

  await preview.locator('#filter').fill('things999')
  await preview.locator('[data-operation="GET /things999"]').waitFor()
  await preview.locator('#filter').fill('')
  await preview.locator('#app').selectOption('api:other')
  await expect.poll(() => preview.locator('.opblock').count(), PATIENCE).toBe(1)
})
