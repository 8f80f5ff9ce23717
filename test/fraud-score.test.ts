import { FEATURES } from '@weir/features'
import { generateHistory } from '@weir/generator'
import { awaitMarks, marksLeft } from '@weir/progress'
import { eventually } from '@weir/testkit'
import { afterAll, expect, test } from 'vitest'
import { sweepScored } from '../services/scoring/src/scored-orders.ts'
import { startCopy } from '../services/scoring/test/support.ts'
import { startPipeline } from './support/pipeline.ts'

const pipeline = await startPipeline()
const parts = { database: pipeline.database, log: pipeline.log }
const copies = [await startCopy(parts), await startCopy(parts)]

afterAll(async () => {
  await Promise.all(copies.map((copy) => copy.stop()))
  await pipeline.stop()
})

let turn = 0
/** The copies take turns. */
async function score(order) {
  const { status, body } = await copies[turn++ % 2].post('/score', order)
  expect([status, body.degraded], body.message).toEqual([200, false])
  return body
}

async function ingest(events) {
  await pipeline.send(events)
  await pipeline.silverHasRead()
  const origin = await awaitMarks(pipeline.database)
  await eventually(async () => (await marksLeft(pipeline.database, origin)) === 0)
}

const order = (user_id, second, more = {}) => ({
  order_id: `${user_id}-${second}`,
  user_id,
  created_ts: new Date(Date.UTC(2026, 4, 1, 10, 0, second)).toISOString(),
  total_amount: '2.50',
  currency: 'USD',
  ...more,
})

test('while history is being rebuilt, a reply says so and states no count that may be too low', async () => {
  // Without workers, the rebuild stays open.
  await pipeline.pause()
  await pipeline.database.query(`insert into weir.silver_replays (reason) values ('upgrade')`)
  const { body } = await copies[0].post('/score', order('during', 0))
  await pipeline.database.query(`delete from weir.silver_replays where reason = 'upgrade'`)
  await pipeline.start()
  expect(body).toMatchObject({ degraded: true, degraded_reason: 'history is being rebuilt' })
  expect(body.features).toMatchObject({ total_amount: 2.5, velocity_1h: null, chargeback_count: null })
})

/** Runs of events within which no order has to be in silver: a date ends one, and so does a verdict on its own order. */
function runsOf(events) {
  const runs = []
  let run = null
  for (const each of events) {
    const date = (each.event.updated_ts ?? each.event.created_ts).slice(0, 10)
    const judgesOwn = ['labels', 'refunds'].includes(each.stream) && run?.ids.has(each.event.order_id)
    if (date !== run?.date || judgesOwn) {
      run = { date, ids: new Set(), events: [] }
      runs.push(run)
    }
    run.events.push(each)
    if (each.stream === 'orders') run.ids.add(each.event.order_id)
  }
  return runs.map((each) => each.events)
}

test("every generated order gets silver's features, before it is ingested and after", async () => {
  const events = [
    ...generateHistory({ seed: 8, days: 32, ordersPerDay: 35, endMs: Date.UTC(2026, 3, 1), inOrder: true }),
  ]
  const payments = events.filter(({ stream }) => stream === 'payments').map(({ event }) => event)
  const firstPayment = new Map(payments.toReversed().map((payment) => [payment.order_id, payment]))
  const isNewOrder = ({ stream, event }) => stream === 'orders' && !event.updated_ts
  const followsScoring = ({ stream }) => stream === 'orders' || stream === 'payments'
  const served = {}
  let held = []
  for (const run of runsOf(events)) {
    await ingest([...held, ...run.filter((each) => !followsScoring(each))])
    held = run.filter(followsScoring)
    for (const { event } of run.filter(isNewOrder)) {
      served[event.order_id] = (await score({ ...event, payment: firstPayment.get(event.order_id) })).features
    }
  }
  await pipeline.send(held)
  await pipeline.settle()

  const rows = await pipeline.query(`select order_id, ${FEATURES} from silver.orders_enriched`)
  const silver = Object.fromEntries(
    rows.map(({ order_id, ...features }) => [order_id, { ...features, total_amount: Number(features.total_amount) }]),
  )
  expect(rows.length).toBeGreaterThan(900)
  expect(FEATURES.filter((name) => new Set(rows.map((row) => row[name] ?? 0)).size < 2)).toEqual([])
  expect(served).toEqual(silver)

  const again = {}
  const left = events.filter(isNewOrder)
  const callers = Array.from({ length: 32 }, async () => {
    for (let next = left.pop(); next; next = left.pop()) again[next.event.order_id] = (await score(next.event)).features
  })
  await Promise.all(callers)
  expect(again).toEqual(silver)
}, 400_000)

test('a burst is seen while it happens, in every copy, and each order counts once', async () => {
  const burst = []
  for (const second of [0, 1, 1, 2, 3]) burst.push(await score(order('tester', second)))
  expect(burst.map(({ features }) => features.velocity_1h)).toEqual([0, 1, 1, 2, 3])
  expect(burst[4].fraud_probability).toBeGreaterThan(burst[0].fraud_probability)

  await ingest([0, 1].map((second) => ({ stream: 'orders', event: order('tester', second) })))
  expect((await score(order('tester', 4))).features.velocity_1h).toBe(4)
  await sweepScored(pipeline.database)
  const { rows } = await pipeline.database.query("select from scoring.scored_orders where user_id = 'tester'")
  expect([rows.length, (await score(order('tester', 5))).features.velocity_1h]).toEqual([3, 5])
})

test('concurrent versions of one order are each scored as sent', async () => {
  const amounts = [1, 2, 3, 4, 5, 6, 7, 8]
  const replies = await Promise.all(amounts.map((total_amount) => score(order('twin', 0, { total_amount }))))
  expect(replies.map(({ features }) => [features.total_amount, features.velocity_1h])).toEqual(
    amounts.map((a) => [a, 0]),
  )
})

test('a device sent with an order counts for it and for later ones, but not for a guest', async () => {
  const onDevice = { device_id: 'shared', device: { 'VPN Detected': 'yes' } }
  await score(order('ann', 0, onDevice))
  expect((await score(order('bob', 1, onDevice))).features).toMatchObject({ vpn_detected: 1, device_user_count: 2 })
  expect((await score(order('bob', 2))).features).toMatchObject({ vpn_detected: 1, device_count_30d: 1 })
  expect((await score(order(null, 3, onDevice))).features).toMatchObject({ vpn_detected: null, velocity_1h: null })
})

test('reasons are the largest contributions, and the reply is in bronze.decisions as it was given', async () => {
  const reply = await score(order('why', 0, { payment: { payment_risk_score: 0.97 } }))
  const sizes = reply.reasons.map(({ contribution }) => Math.abs(contribution))
  expect(sizes).toEqual(sizes.toSorted((a, b) => b - a))
  expect(reply.reasons[0]).toMatchObject({ feature: 'payment_risk_score', value: 0.97 })
  expect((await copies[0].post('/predict', reply.features)).body.fraud_probability).toBe(reply.fraud_probability)
  await eventually(async () => {
    const rows = await pipeline.query("select payload from bronze.decisions where (payload ->> 'order_id') = 'why-0'")
    expect(rows.map(({ payload }) => JSON.parse(payload))).toEqual([reply])
  })
})

test("the share of decisions whose features differ from silver's is a metric", async () => {
  const watcher = await startCopy({ ...parts, skewDelayMs: 50 })
  const orders = [0, 1, 2, 3].map((second) => order('skew', second))
  await ingest(orders.map((event) => ({ stream: 'orders', event })))
  const withUnsentPayment = { ...orders[3], payment: { payment_risk_score: 0.5 } }
  for (const each of [...orders.slice(0, 3), withUnsentPayment, order('skew', 9)]) await watcher.post('/score', each)
  await eventually(async () => (await watcher.metric('weir_decisions_compared_total')) === 5)
  expect(await watcher.metric('weir_feature_skew_ratio')).toBe(0.25)
  expect(await watcher.metric('weir_feature_skew_total', { feature: 'payment_risk_score' })).toBe(1)
  await watcher.stop()
})

test.each([
  [{ total_amount: -1 }, /validation error: total_amount/],
  [{ currency: null }, /currency: is required/],
  [{ user_id: 'a\u0000b' }, /user_id/],
  [{ payment: { payment_outcome: 'maybe' } }, /payment.payment_outcome/],
  [{ payment: { order_id: 'another' } }, /payment.order_id: is not the order's/],
  [{ device: 'phone' }, /device: .*must be an object/],
])('an order with %j is refused', async (fault, message) => {
  const reply = await copies[0].post('/score', order('bad', 0, fault))
  expect(reply).toMatchObject({ status: 422, body: { message: expect.stringMatching(message) } })
})
