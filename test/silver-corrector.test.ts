import { DAY_MS, STREAMS } from '@weir/contracts'
import { openLake, openStore } from '@weir/delta'
import { MERCHANT_FEATURES } from '@weir/features'
import { silverBarrier } from '@weir/progress'
import { startSilver } from '@weir/silver'
import { eventually, tempDir, testContext } from '@weir/testkit'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import { startPipeline } from './support/pipeline.ts'

const START_MS = Date.UTC(2024, 2, 1)
const DAYS = 8
// The lake's dates are then not the UTC days by which merchants are counted.
const pipeline = await startPipeline({ settings: { timezone: 'Pacific/Auckland' } })
afterAll(() => pipeline.stop())

let sent = 0

function order(merchant_id: string, day: number, fields = {}) {
  const created_ts = new Date(START_MS + day * DAY_MS).toISOString()
  const ids = { order_id: `order-${++sent}`, user_id: `user-${sent}`, merchant_id }
  return { stream: 'orders', event: { ...ids, created_ts, total_amount: 5, currency: 'EUR', ...fields } }
}

/** Two orders a day from the second day on. */
async function sendHistory(merchant: string): Promise<void> {
  await pipeline.send(Array.from({ length: 2 * DAYS }, (_, n) => order(merchant, 1.25 + n / 2)))
  await pipeline.settle()
}

/** Also checks that the merchant's newest order counts the late ones. */
async function expectLakeToEqualPostgres(merchant: string, lateOrders: number): Promise<void> {
  await pipeline.settle()
  const sql = `select order_id, merchant_id, ${MERCHANT_FEATURES} from silver.orders_enriched order by created_ts, order_id`
  const inLake = await pipeline.query(sql)
  expect(inLake).toEqual((await pipeline.database.query(sql)).rows)
  expect(inLake.findLast((row) => row.merchant_id === merchant).merchant_orders_30d).toBe(2 * (DAYS - 1) + lateOrders)
}

async function startSecondWorker(): Promise<void> {
  const lake = await openLake({ store: await openStore(pipeline.folder), scratchDir: tempDir() })
  const { log, wire, database } = pipeline
  const worker = await startSilver({ log, wire, lake, database, streams: STREAMS, labelDelayDays: 7, ...testContext() })
  onTestFinished(() => worker.stop().then(() => lake.close()))
}

test('late orders, a late verdict and an order that changes its merchant correct the later rows', async () => {
  await sendHistory('a')
  await sendHistory('b')
  const [moved, judged] = [order('b', 0.1), order('a', 0.2)]
  await pipeline.send([moved, judged])
  await expectLakeToEqualPostgres('b', 1)

  const { order_id, created_ts } = judged.event
  await pipeline.send([
    { stream: 'orders', event: { ...moved.event, merchant_id: 'a', updated_ts: '2024-04-01' } },
    { stream: 'labels', event: { order_id, created_ts, is_fraud: true } },
  ])
  await expectLakeToEqualPostgres('a', 2)
  await expectLakeToEqualPostgres('b', 0)
})

test('events that change no column write nothing to orders_enriched', async () => {
  const event = order('c', 20)
  const label = (created_ts: string) => ({
    stream: 'labels',
    event: { order_id: event.event.order_id, created_ts, is_fraud: true },
  })
  await pipeline.send([event, label('2024-05-01')])
  await pipeline.settle()
  const table = await pipeline.lake.open('silver/orders_enriched')
  const before = { ...table.written }
  await pipeline.send([event, label('2024-05-02')])
  await pipeline.settle()
  expect(table.written).toMatchObject({ data: before.data, merge: before.merge })
})

test('two workers leave the lake equal to Postgres', async () => {
  await startSecondWorker()
  await sendHistory('d')
  for (const day of [0.9, 0.5, 0.3, 0.1]) {
    await pipeline.send([order('d', day), order('a', day + 3)])
    await pipeline.silverHasRead()
  }
  await expectLakeToEqualPostgres('d', 4)
})

test.each([
  ['before its commit', false],
  ['between its commit and the end of its work', true],
])('a correction that fails %s is finished after a restart', async (merchant, isCommitted) => {
  await sendHistory(merchant)
  const { store } = pipeline.lake
  const { createOnce } = store
  let hasFailed = false
  store.createOnce = async (key, body) => {
    if (!String(body).includes('"operation":"UPDATE"')) return createOnce(key, body)
    if (isCommitted) await createOnce(key, body)
    hasFailed = true
    throw new Error('the worker is dying')
  }
  await pipeline.send([order(merchant, 0.5)])
  await pipeline.silverHasRead()
  const barrier = await silverBarrier(pipeline.database)
  await eventually(async () => (await barrier()) !== null && hasFailed)
  await pipeline.pause()
  expect((await pipeline.database.query('select from weir.silver_stale_days')).rowCount).toBeGreaterThan(0)
  await pipeline.start()
  await expectLakeToEqualPostgres(merchant, 1)
})
