import { MARK } from './annotate'

/** Swagger UI, with a link to the code and a mark on each operation, and with raw markup shown as text. */

type Component<Props> = (props: Props) => unknown

interface System {
  React: { createElement(type: unknown, props: object | null, ...children: unknown[]): unknown }
  specSelectors: { specJson(): { getIn(keys: string[]): unknown } }
  specActions: { updateSpec(text: string): void }
}

declare const SwaggerUIBundle: (options: object) => System

/** Swagger UI passes its own notes on a parameter as Markdown too, with tags and with its inner names for JSON. */
const PARAMETER_NOTE = /^<i>(Default value|Available values|Example)<\/i> : (?:(?:List|OrderedMap) (?=[[{]))?/

/** Descriptions are Markdown. HTML and images in them are neither rendered nor loaded. */
function withoutMarkup(source: unknown): unknown {
  if (typeof source !== 'string') return source
  return source
    .replace(PARAMETER_NOTE, '*$1*: ')
    .replace(/```[^]*?```|`[^`\n]*`|<|!(?=\[)/g, (match) => (match === '<' ? '&lt;' : match === '!' ? '&#33;' : match))
}

export function createSwagger(container: HTMLElement, openCode: (operation: string) => void): System {
  const wrapComponents = {
    Markdown:
      (Original: unknown, { React }: System): Component<{ source: unknown }> =>
      (props) =>
        React.createElement(Original, { ...props, source: withoutMarkup(props.source) }),
    OperationSummary:
      (
        Original: unknown,
        { React, specSelectors }: System,
      ): Component<{ operationProps: { get(key: string): string } }> =>
      (props) => {
        const [method, path] = [props.operationProps.get('method'), props.operationProps.get('path')]
        const operation = `${method.toUpperCase()} ${path}`
        const link = {
          className: 'code-link',
          type: 'button',
          'data-operation': operation,
          'aria-label': `Go to the code of ${operation}`,
          onClick: () => openCode(operation),
        }
        const mark = specSelectors.specJson().getIn(['paths', path, method, MARK])
        return React.createElement(
          'div',
          { className: 'summary-with-link' },
          React.createElement(Original, props),
          typeof mark === 'string' && React.createElement('span', { className: `mark ${mark}` }, mark),
          React.createElement('button', link, 'Code'),
        )
      },
  }
  return SwaggerUIBundle({
    domNode: container,
    spec: {},
    validatorUrl: null,
    supportedSubmitMethods: [],
    plugins: [() => ({ wrapComponents })],
  })
}

const REVEAL_ATTEMPTS = 50

/** Opens an operation and scrolls to it, as soon as it is drawn. */
export function revealOperation(container: HTMLElement, operation: string, attempt = 0): void {
  const link = [...container.querySelectorAll<HTMLElement>('.code-link')].find(
    ({ dataset }) => dataset.operation === operation,
  )
  const block = link?.closest('.opblock')
  if (!block)
    return void (attempt < REVEAL_ATTEMPTS && setTimeout(() => revealOperation(container, operation, attempt + 1), 100))
  if (!block.classList.contains('is-open')) block.querySelector<HTMLElement>('.opblock-summary-control')?.click()
  setTimeout(() => block.scrollIntoView(), 100)
}
