// @module-tag quick
import { expect, test } from 'vitest'
import { CopySchedule } from '../src/copy-schedule.ts'

/** The seconds of an hour at which a copy is made. */
function copiesAt(changesAt: (second: number) => boolean): number[] {
  let [second, isUncopied] = [0, false]
  const schedule = new CopySchedule(() => second * 1000)
  const copies = []
  for (; second < 3_600; second++) {
    if (changesAt(second)) {
      schedule.noteBehind()
      isUncopied = true
    }
    const budget = isUncopied && schedule.dueBudget()
    if (!budget) continue
    budget.spend()
    isUncopied = false
    copies.push(second)
  }
  return copies
}

test('steady changes are copied at once at first, and then every five minutes', () => {
  const copies = copiesAt(() => true)
  expect(copies.slice(0, 3)).toEqual([0, 1, 2])
  expect(copies).toHaveLength(14)
  expect(Math.max(...copies.slice(1).map((second, index) => second - copies[index]))).toBeLessThanOrEqual(301)
})

test('the end of a burst is copied once changes have paused', () => {
  expect(copiesAt((second) => second <= 60)).toEqual([0, 1, 2, 65])
})

test('a trickle with pauses costs at most twice as many copies as steady changes', () => {
  expect(copiesAt((second) => second % 10 === 0).length).toBeLessThanOrEqual(28)
})
