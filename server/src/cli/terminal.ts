import { styleText } from 'node:util'
import { canonicalPath, pathFrom } from '../service'

export const EXIT = { fine: 0, found: 1, usage: 2 } as const

/** The user's text with its control characters made visible, so that it cannot drive the terminal. */
export function inert(text: string): string {
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, (character) => (character === '\t' ? ' ' : '\uFFFD'))
}

export function paint(style: Parameters<typeof styleText>[0], text: string): string {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  const isColored = FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY && !NO_COLOR && TERM !== 'dumb'
  return isColored ? styleText(style, text, { validateStream: false }) : text
}

export function print(text: string): void {
  process.stdout.write(text)
}

export function printJson(value: unknown): void {
  print(`${JSON.stringify(value, null, 2)}\n`)
}

/** Everything that is not a result goes to standard error. */
export function say(message: string): void {
  process.stderr.write(`${message.split('\n').map(inert).join('\n')}\n`)
}

/** The working directory, to which the paths in all output are relative. */
export const here = (): string => canonicalPath('.')

export function displayPath(file: string): string {
  return pathFrom(here(), file)
}

const PROGRESS_DELAY_MS = 700
const PROGRESS_INTERVAL_MS = 100

/** One line on a terminal, once the work has taken a while. Nothing in a pipe. */
export class Progress {
  private due = PROGRESS_DELAY_MS
  private isShown = false

  show(describe: () => string): void {
    if (!process.stderr.isTTY || performance.now() < this.due) return
    this.due = performance.now() + PROGRESS_INTERVAL_MS
    this.isShown = true
    process.stderr.write(`\r\x1b[K${describe()}`)
  }

  clear(): void {
    if (this.isShown) process.stderr.write('\r\x1b[K')
    this.isShown = false
  }
}
