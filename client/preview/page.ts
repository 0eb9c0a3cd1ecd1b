import { counted } from '../../shared/text'
import type { FromPage, Selection, ToPage } from '../src/preview-messages'
import { annotated } from './annotate'
import { excerptOf, type OpenApiDocument } from './excerpt'
import { createSwagger, revealOperation } from './swagger'

interface State extends Selection {
  filter: string
  showsSource: boolean
}

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void
  getState(): State | undefined
  setState(state: State): void
}

const PAGE_SIZE = 100

const vscode = acquireVsCodeApi()
const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T
const [filterInput, appSelect, versionSelect] = [
  element<HTMLInputElement>('filter'),
  element<HTMLSelectElement>('app'),
  element<HTMLSelectElement>('version'),
]
const swagger = createSwagger(element('swagger'), (operation) => vscode.postMessage({ kind: 'open', operation }))

let state: State = vscode.getState() ?? { version: '3.1', filter: '', showsSource: false }
/** The last document that was not made from broken code. */
let current: { text: string; document: OpenApiDocument; notEvaluated: number } | undefined
let limit = PAGE_SIZE
let drawn = ''

function change(changes: Partial<State>): void {
  state = { ...state, ...changes }
  vscode.setState(state)
}

function select(changes: Partial<Selection>): void {
  change(changes)
  vscode.postMessage({ kind: 'select', selection: { app: state.app, version: state.version } })
}

/** Returns the operations that are drawn. */
function draw(): string[] {
  element('toggle-source').setAttribute('aria-pressed', String(state.showsSource))
  element('empty').hidden = current !== undefined
  element('rendered').hidden = !current || state.showsSource
  element('source').hidden = !current || !state.showsSource
  element('status').hidden = !current
  if (!current) return []

  const { document: excerpt, shown, matching, total } = excerptOf(current.document, state.filter, limit)
  const partly = current.notEvaluated > 0 ? ` · ${counted(current.notEvaluated, 'route')} with parts not evaluated` : ''
  element('status').textContent = `${matching < total ? `${matching} of ` : ''}${counted(total, 'operation')}${partly}`
  element('more').hidden = shown.length === matching
  element('more').textContent = `Show more (${matching - shown.length} left)`
  if (state.showsSource) element('source').textContent = current.text
  const text = JSON.stringify(excerpt)
  if (!state.showsSource && text !== drawn) swagger.specActions.updateSpec((drawn = text))
  return shown
}

function receive({
  applications,
  app,
  text,
  notEvaluated,
  brokenFile,
  ...notes
}: Extract<ToPage, { kind: 'document' }>['result']): void {
  element('broken').hidden = brokenFile === undefined
  element('broken').textContent =
    `${brokenFile} has a syntax error. ${current ? 'This is the last good document.' : 'Parts may be missing.'}`
  if (brokenFile !== undefined && current) return
  if (applications.join('\n') !== [...appSelect.options].map(({ value }) => value).join('\n'))
    appSelect.replaceChildren(...applications.map((name) => new Option(name, name)))
  appSelect.hidden = applications.length < 2
  appSelect.value = app ?? ''
  change({ app })
  current =
    text === undefined
      ? undefined
      : { text, document: annotated(JSON.parse(text) as OpenApiDocument, notes), notEvaluated }
  draw()
}

function reveal(operation: string): void {
  change({ showsSource: false })
  if (!draw().includes(operation)) {
    change({ filter: (filterInput.value = operation) })
    draw()
  }
  revealOperation(element('swagger'), operation)
}

function followTheme(): void {
  const { classList } = document.body
  const isDark =
    classList.contains('vscode-dark') ||
    (classList.contains('vscode-high-contrast') && !classList.contains('vscode-high-contrast-light'))
  document.documentElement.classList.toggle('dark-mode', isDark)
}

filterInput.value = state.filter
versionSelect.value = state.version
filterInput.addEventListener('input', () => {
  change({ filter: filterInput.value })
  limit = PAGE_SIZE
  draw()
  window.scrollTo(0, 0)
})
appSelect.addEventListener('change', () => select({ app: appSelect.value }))
versionSelect.addEventListener('change', () => select({ version: versionSelect.value as Selection['version'] }))
element('toggle-source').addEventListener('click', () => {
  change({ showsSource: !state.showsSource })
  draw()
})
element('more').addEventListener('click', () => {
  limit += PAGE_SIZE
  draw()
})
element('export').addEventListener('click', () => vscode.postMessage({ kind: 'export' }))
window.addEventListener('message', ({ data }: MessageEvent<ToPage>) =>
  data.kind === 'document' ? receive(data.result) : data.kind === 'reveal' && reveal(data.target.operation),
)
new MutationObserver(followTheme).observe(document.body, { attributeFilter: ['class'] })
followTheme()
select({})
