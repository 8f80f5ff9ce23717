// @module-tag quick
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { MarkList } from '../src/marks/mark-list.ts'

test('the bytes are those of JSON.stringify, on one line', () => {
  const value = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.maxSafeInteger())
  const property = fc.property(
    fc.array(fc.array(value, { minLength: 1 }), { minLength: 1, size: 'medium' }),
    (marks) => {
      const list = new MarkList()
      for (const mark of marks) list.add(mark)
      expect([list.count, list.line().toString()]).toEqual([marks.length, `${JSON.stringify(marks)}\n`])
    },
  )
  fc.assert(property, { seed: 1 })
})
