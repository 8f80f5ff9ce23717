// @module-tag quick
import { expect, test } from 'vitest'
import { QueueBudget, type Waiting } from '../src/queue-budget.ts'

const LIMITS = { burst: 2, worthwhileSize: 1e9, delayMaxMs: 3_600_000 }

function isDueAfter(commits: Partial<Waiting>[], now: Partial<Waiting> = {}, hasBacklog = false): boolean {
  const budget = new QueueBudget(LIMITS)
  for (const [first_entry, own] of [...commits, now].entries()) {
    const waiting = { first_entry, age_seconds: 1, bytes: 100, is_awaited: false, ...own }
    // The same entry is seen many times while it waits.
    for (const _ of [1, 2, 3]) budget.observe(waiting)
  }
  return budget.isDue(hasBacklog)
}

test('a worker pays for the commits that it sees, whoever made them, unless someone waited for them', () => {
  expect(isDueAfter([{}])).toBe(true)
  expect(isDueAfter([{}, {}])).toBe(false)
  expect(isDueAfter([{ is_awaited: true }, { is_awaited: true }])).toBe(true)
})

test('under steady traffic, a commit that someone has waited for takes the place of the next', () => {
  let nowMs = 0
  const budget = new QueueBudget(LIMITS, () => nowMs)
  const waiting = { age_seconds: 1, bytes: 0, is_awaited: false }
  for (const first_entry of [1, 2, 3]) budget.observe({ ...waiting, first_entry })
  nowMs += LIMITS.delayMaxMs / 2
  budget.observe({ ...waiting, first_entry: 3, is_awaited: true })
  budget.observe({ ...waiting, first_entry: 4 })
  nowMs += LIMITS.delayMaxMs / 2
  expect(budget.isDue()).toBe(false)
  nowMs += LIMITS.delayMaxMs / 2
  expect(budget.isDue()).toBe(true)
})

test('a backlog gets no early commit', () => {
  expect(isDueAfter([], {}, true)).toBe(false)
})

test.each([{ is_awaited: true }, { bytes: 1e9 }, { age_seconds: 3_600 }])('%o is due whatever the budget', (now) => {
  expect(isDueAfter([{}, {}], now, true)).toBe(true)
})
