import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { remapping } from '../../server/src/incremental/remap'

test('remapping any lists in turn equals mapping them', () => {
  const property = fc.property(fc.array(fc.array(fc.nat(2))), (lists) => {
    const remap = remapping(String)
    for (const list of lists) expect(remap(list)).toEqual(list.map(String))
  })
  fc.assert(property, { seed: 20261221 })
})

test('only the items that changed are computed', () => {
  const compute = vi.fn(String)
  const remap = remapping(compute)
  remap([1, 2, 3, 4])
  compute.mockClear()
  remap([1, 7, 8, 3, 4])
  remap([5, 7, 8, 3, 6])
  expect(compute.mock.calls).toEqual([[7], [8], [5], [6]])
})
