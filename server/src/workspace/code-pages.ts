import { getOrCreate } from '../../../shared/collections'
import type { CodePage } from '../../../shared/configuration'

// Some versions of Node decode Windows-1252 as Latin-1, from which it differs in the bytes 0x80 to 0x9F.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ'

export function decodeCodePage(bytes: Buffer, codePage: CodePage): string {
  if (codePage !== 'windows-1252') return new TextDecoder(codePage).decode(bytes)
  return bytes.toString('latin1').replace(/[\x80-\x9F]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80))
}

const tables = new Map<CodePage, Map<string, string>>()

/** Each character's bytes, as Latin-1 text. Node only decodes, so this tries every sequence of one or two bytes. */
function tableOf(codePage: CodePage): Map<string, string> {
  const table = new Map<string, string>()
  const learn = (...bytes: number[]): boolean => {
    const character = decodeCodePage(Buffer.from(bytes), codePage)
    const isCharacter = character.length === 1 && character !== '\uFFFD'
    if (isCharacter && !table.has(character)) table.set(character, String.fromCharCode(...bytes))
    return isCharacter
  }
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (!learn(lead)) for (let trail = 0x40; trail <= 0xfe; trail++) learn(lead, trail)
  }
  return table
}

/** A character that the code page lacks is written as an escape. */
export function encodeCodePage(text: string, codePage: CodePage): Buffer {
  const table = getOrCreate(tables, codePage, () => tableOf(codePage))
  const bytesOf = (character: string): string =>
    table.get(character) ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return Buffer.from(text.replace(/[\x80-\uFFFF]/g, bytesOf), 'latin1')
}
