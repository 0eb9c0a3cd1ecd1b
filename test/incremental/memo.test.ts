import { expect, test } from 'vitest'
import { discard, invalidate, Memo, Signal } from '../../server/src/incremental/memo'

function input(value) {
  const signal = new Signal()
  return {
    get() {
      signal.track()
      return value
    },
    set(next) {
      value = next
      invalidate([signal])
    },
  }
}

test('a memo that compares disturbs its readers only when its value differs', () => {
  const count = input(1)
  const isOdd = new Memo(() => count.get() % 2 === 1, Object.is)
  const label = new Memo(() => (isOdd.get() ? 'odd' : 'even'))
  expect(label.get()).toBe('odd')
  count.set(3)
  expect([label.get(), label.version]).toEqual(['odd', 1])
  count.set(4)
  expect([label.get(), label.version]).toEqual(['even', 2])
})

test('a memo depends on what it read last time, and on nothing else', () => {
  const [isLeft, left, right] = [input(true), input('a'), input('b')]
  const chosen = new Memo(() => (isLeft.get() ? left : right).get())
  expect(chosen.get()).toBe('a')
  isLeft.set(false)
  expect(chosen.get()).toBe('b')
  left.set('c')
  expect(chosen.isFresh).toBe(true)
  isLeft.set(true)
  expect(chosen.get()).toBe('c')
})

test('a computation that threw is tried again', () => {
  const text = input('{')
  const parsed = new Memo(() => JSON.parse(text.get()))
  expect(() => parsed.get()).toThrow(SyntaxError)
  text.set('{}')
  expect(parsed.get()).toEqual({})
})

test('discarding forgets a value and its readers, without computing or comparing', () => {
  const constant = new Memo(() => 1, Object.is)
  const reader = new Memo(() => constant.get())
  reader.get()
  discard([constant])
  expect([constant.isFresh, reader.isFresh, constant.version]).toEqual([false, false, 1])
})
