import { expect, test, vi } from 'vitest'
import { Kept } from '../../server/src/incremental/kept'
import { invalidate, Signal } from '../../server/src/incremental/memo'

const subject = { size: 2 }
const scaled = ({ size }, factor) => size * factor

test('each setting has its own answer, which is computed once', () => {
  const [kept, reader] = [new Kept(), vi.fn(scaled)]
  expect([3, 5, 3, 5].map((factor) => kept.get(reader, subject, factor))).toEqual([6, 10, 6, 10])
  expect(reader).toHaveBeenCalledTimes(2)
})

test('an answer lasts until a pass neither asks for it nor holds it', () => {
  const [kept, reader] = [new Kept(), vi.fn(scaled)]
  kept.get(reader, subject, 3)
  kept.sweep()
  kept.hold(subject)
  kept.sweep()
  kept.get(reader, subject, 3)
  kept.sweep()
  expect(reader).toHaveBeenCalledTimes(1)
  kept.sweep()
  kept.get(reader, subject, 3)
  expect(reader).toHaveBeenCalledTimes(2)
})

test('peeking uses a fresh answer, and does not renew an expired one', () => {
  const signal = new Signal()
  const reader = vi.fn((given, factor) => {
    signal.track()
    return scaled(given, factor)
  })
  const kept = new Kept()
  kept.get(reader, subject, 3)
  expect(kept.peek(reader, subject, 3)).toBe(6)
  expect(reader).toHaveBeenCalledTimes(1)
  invalidate([signal])
  expect([kept.peek(reader, subject, 3), kept.get(reader, subject, 3)]).toEqual([6, 6])
  expect(reader).toHaveBeenCalledTimes(3)
})
