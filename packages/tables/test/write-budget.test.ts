// @module-tag quick
import { expect, test } from 'vitest'
import { WriteBudget } from '../src/index.ts'

const LIMITS = { burst: 3, worthwhileSize: 1_000, delayMaxMs: 64_000 }

function budgetWithClock(): { budget: WriteBudget; clock: { ms: number } } {
  const clock = { ms: 0 }
  return { budget: new WriteBudget(LIMITS, () => clock.ms), clock }
}

/** Makes empty writes for as long as they are due, and counts them. */
function exhaust(budget: WriteBudget): number {
  let writes = 0
  for (; budget.isDue(); writes++) budget.spend()
  return writes
}

test('a quiet time, however long, allows one burst', () => {
  const { budget, clock } = budgetWithClock()
  expect(exhaust(budget)).toBe(3)
  clock.ms += 1_000 * LIMITS.delayMaxMs
  expect(exhaust(budget)).toBe(3)
})

test('a larger write waits less, and a worthwhile one not at all', () => {
  const { budget } = budgetWithClock()
  exhaust(budget)
  expect([0, 250, 1_000].map((size) => budget.delayMs(size))).toEqual([64_000, 48_000, 0])
})

test('writes that were made early do not lengthen the longest delay', () => {
  const { budget, clock } = budgetWithClock()
  for (let write = 0; write < 50; write++) budget.spend()
  clock.ms += LIMITS.delayMaxMs - 1
  expect(budget.isDue()).toBe(false)
  clock.ms += 1
  expect(budget.isDue()).toBe(true)
})

test('a huge write earns no more than a burst', () => {
  const { budget } = budgetWithClock()
  budget.spend(1e9)
  expect(exhaust(budget)).toBe(3)
})

test('a steady flow makes no more writes than its size and its duration pay for', () => {
  const { budget, clock } = budgetWithClock()
  let [writes, waiting] = [0, 0]
  for (; clock.ms < 100 * LIMITS.delayMaxMs; clock.ms += 1_000) {
    waiting += 5
    if (!budget.isDue(waiting)) continue
    budget.spend(waiting)
    waiting = 0
    writes++
  }
  expect(writes).toBeGreaterThanOrEqual(100 + 32)
  expect(writes).toBeLessThanOrEqual(LIMITS.burst + 100 + 32)
})
