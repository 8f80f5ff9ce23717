import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { STREAMS } from '@weir/contracts'
import { beginReplay } from '@weir/silver'
import { eventually } from '@weir/testkit'
import fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { batchesOf, shuffledWithRepeats, unorderedEvents, withIdPrefix } from './support/commerce-arbitrary.ts'
import { expectedTables } from './support/oracle.ts'
import { startPipeline } from './support/pipeline.ts'
import { differences } from './support/table-comparison.ts'

const WORLDS = 12
const EVERYTHING = { from: null, to: null }

/** Many small random histories side by side. Each has ids of its own, and they share gold's dates. */
const events = fc.sample(unorderedEvents, { seed: 7, numRuns: WORLDS }).flatMap(withIdPrefix)

const expected = expectedTables(events)

let inOrder: Awaited<ReturnType<typeof startPipeline>>
let streamed: Record<string, unknown[]>

beforeAll(async () => {
  inOrder = await startPipeline()
  await inOrder.send(events)
  await inOrder.settle()
  streamed = await inOrder.derived()
})
afterAll(() => inOrder?.stop())

test('silver and gold equal a brute-force computation, in the lake and in Postgres', async () => {
  expect(expected['gold.revenue_daily'].length).toBeGreaterThan(50)
  expect(await differences(inOrder, expected)).toEqual([])
})

test('shuffling, repeating and re-batching events leaves every table of silver and gold the same', async () => {
  const shuffled = await startPipeline()
  try {
    const batches = batchesOf(shuffledWithRepeats(events, 8), 8, 250)
    expect(batches.length).toBeGreaterThan(5)
    for (const batch of batches) {
      await shuffled.send(batch)
      await shuffled.silverHasRead()
    }
    await shuffled.settle()
    expect(await shuffled.derived()).toEqual(streamed)
    expect(await differences(shuffled, expected)).toEqual([])
  } finally {
    await shuffled.stop()
  }
})

test('sending everything again adds to bronze and commits nothing to silver', async () => {
  const versions = () =>
    Promise.all(
      Object.keys(streamed)
        .filter((path) => path.startsWith('silver'))
        .map(async (path) => (await (await inOrder.lake.open(path)).snapshot()).progress('weir-silver')),
    )
  const before = await versions()
  await inOrder.send(events)
  await inOrder.settle()
  expect(await versions()).toEqual(before)
  const orders = events.filter(({ stream }) => stream === 'orders').length
  expect(await inOrder.query('select count(*) as n from bronze.orders')).toEqual([{ n: 2 * orders }])
})

describe('a replay gives what streaming gave', () => {
  const replay = async (range) => {
    await beginReplay({ database: inOrder.database, lake: inOrder.lake, streams: STREAMS }, range)
  }

  test('for some dates, and leaves the others alone', async () => {
    const range = { from: '2024-03-02', to: '2024-03-09' }
    const spoiled = 'select distinct event_date from silver.orders_enriched where velocity_7d = -1 order by 1'
    await inOrder.database.query(
      `update history.derived_orders set velocity_7d = -1
       where _key in (select _key from history.orders where event_date in ('2024-03-02', '2024-06-04'))`,
    )
    await inOrder.database.query(`delete from gold.revenue_daily where event_date = '2024-03-02'`)
    await replay(range)
    await inOrder.settle(range)
    expect((await inOrder.database.query(spoiled)).rows).toEqual([{ event_date: '2024-06-04' }])
    expect(await inOrder.derived()).toEqual(streamed)
    const { 'silver.orders_enriched': _stillSpoiled, ...others } = expected
    expect(await differences(inOrder, others)).toEqual([])
  })

  test('from bronze alone, with silver and gold deleted and the workers restarted on the way', async () => {
    await inOrder.pause()
    for (const layer of ['silver', 'gold']) await rm(join(inOrder.folder, layer), { recursive: true })
    await inOrder.database.query('truncate gold.revenue_daily, history.payments')
    await inOrder.start()
    await eventually(async () =>
      expect(await inOrder.problems()).toEqual([null, ...Array(2).fill(expect.stringContaining('weir replay'))]),
    )
    expect((await inOrder.database.query('select from gold.fraud_summary')).rowCount).toBeGreaterThan(0)
    await replay(EVERYTHING)
    await inOrder.pause()
    await inOrder.start()
    await inOrder.settle()
    expect(await inOrder.derived()).toEqual(streamed)
    expect(await differences(inOrder, expected)).toEqual([])
  })

  test('by itself, when Postgres is new and the lake is not', async () => {
    await inOrder.pause()
    const restored = await startPipeline({ folder: inOrder.folder, log: inOrder.log })
    try {
      await restored.settle()
      expect(await restored.derived()).toEqual(streamed)
      expect(await differences(restored, expected)).toEqual([])
    } finally {
      await restored.stop()
    }
  })
})
