import { avroSchemaOf, streamNamed } from '@weir/contracts'
import { goldBarrier, newestEntries, silverBarrier, silverStatus } from '@weir/progress'
import { sleep } from '@weir/runtime'
import { eventually } from '@weir/testkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { datesTableSet } from '../services/gold/src/dates.ts'
import { reasonForPass } from '../services/gold/src/pass-reason.ts'
import { startPipeline } from './support/pipeline.ts'

const FULL_BATCH_RECORDS = 20_000
const LONGER_THAN_USUAL_REST_MS = 4_000

let pipeline: Awaited<ReturnType<typeof startPipeline>>
beforeAll(async () => {
  pipeline = await startPipeline()
})
afterAll(() => pipeline?.stop())

const fields = (order_id, more = {}) => ({
  order_id,
  created_ts: '2024-01-01T10:00:00Z',
  total_amount: 10,
  currency: 'EUR',
  ...more,
})
const order = (order_id, more = {}) => ({ stream: 'orders', event: fields(order_id, more) })
const raw = (value, topic = 'orders') => ({ topic, key: 'k', value: Buffer.from(value) })

async function inBoth(sql) {
  const rows = await pipeline.query(sql)
  expect((await pipeline.database.query(sql)).rows).toEqual(rows)
  return rows
}

describe('bronze', () => {
  test('keeps unknown fields, and what cannot be read becomes a dead letter that blocks nothing', async () => {
    const garbage = Buffer.from([0xff, 0xfe, 0x00, 0x01])
    await pipeline.log.append([
      raw(garbage),
      raw([0, 0, 0, 0x7f, 0x7f, 1]),
      raw(JSON.stringify(fields('negative', { total_amount: -1 }))),
      raw(JSON.stringify(fields('nul', { user_id: 'a\u0000b' }))),
      raw(JSON.stringify(fields('behind', { coupon: 'SPRING' }))),
    ])
    await pipeline.settle()
    const letters = await pipeline.query(
      'select stream, original, reason, origin from bronze.dead_letters order by _kafka_offset',
    )
    expect(letters.map(({ reason }) => reason)).toEqual([
      expect.stringContaining('UTF-8'),
      expect.stringContaining('32639'),
      expect.stringContaining('total_amount'),
      expect.stringContaining('user_id'),
    ])
    expect(letters[0]).toMatchObject({
      stream: 'orders',
      original: garbage,
      origin: expect.stringMatching(/^orders\/\d\/0$/),
    })
    expect(
      await pipeline.query(`select payload->>'coupon' as coupon from bronze.orders where payload like '%behind%'`),
    ).toEqual([{ coupon: 'SPRING' }])
    expect(await inBoth('select order_id from silver.orders_enriched')).toEqual([{ order_id: 'behind' }])
  })

  test('holds each record once across a restart', async () => {
    await pipeline.pause()
    await pipeline.send([order('while-stopped')])
    await pipeline.start()
    await pipeline.settle()
    expect(
      await pipeline.query(
        'select count(*) as n, count(distinct (_kafka_partition, _kafka_offset)) as distinct from bronze.orders',
      ),
    ).toEqual([{ n: 4, distinct: 4 }])
    expect(await pipeline.query('select count(*) as n from bronze.dead_letters')).toEqual([{ n: 4 }])
  })

  test('keeps JSON as it was sent, whatever its line breaks, quotes and length', async () => {
    const sent = [
      '{\r\n\t"a": "\\"x\\", \\u0001 \\\\ é 😀",\r"b": 1\n}\r\n',
      '\n\n""\n',
      ...Array.from({ length: 3 }, (_, n) => JSON.stringify({ n, long: ','.repeat(990_000) })),
    ]
    await pipeline.log.append(sent.map((text) => raw(text, 'decisions')))
    await pipeline.settle()
    const rows = await pipeline.query(
      'select payload, event_date = _ingested_at::date as is_dated from bronze.decisions order by _kafka_offset',
    )
    expect(rows).toEqual(sent.map((payload) => ({ payload, is_dated: true })))
  })
})

test('a field that a producer registers reaches silver, while old producers go on', async () => {
  const schema = avroSchemaOf(streamNamed('orders'))
  await pipeline.registry.register('orders-value', {
    ...schema,
    fields: [...schema.fields, { name: 'loyalty_points', type: ['null', 'long'], default: null }],
  })
  await pipeline.send([
    order('new-1', { loyalty_points: 120 }),
    order('new-2'),
    order('new-3', { loyalty_points: 'many' }),
  ])
  await pipeline.settle()
  expect(await pipeline.query(`select order_id, loyalty_points from silver.orders order by 1`)).toEqual([
    { order_id: 'behind', loyalty_points: null },
    { order_id: 'new-1', loyalty_points: 120 },
    { order_id: 'new-2', loyalty_points: null },
    { order_id: 'new-3', loyalty_points: null },
    { order_id: 'while-stopped', loyalty_points: null },
  ])
})

describe('gold', () => {
  test('money is exact where a double is not, and percentiles are interpolated', async () => {
    const large = ['99999999999999.9999', '99999999999999.9998', '1000.0001']
    await pipeline.send([
      ...large.map((total_amount, index) => order(`large-${index}`, { total_amount, currency: 'IDR' })),
      ...[1, 2, 4, 10].map((total_amount) => order(`small-${total_amount}`, { total_amount, currency: 'CHF' })),
    ])
    await pipeline.settle()
    expect(
      await inBoth(`select currency, gmv, avg_order_value, median_order_value, p95_order_value from gold.revenue_daily
        where currency in ('IDR', 'CHF') order by 1`),
    ).toEqual([
      {
        currency: 'CHF',
        gmv: '17.0000',
        avg_order_value: '4.2500',
        median_order_value: '3.0000',
        p95_order_value: '9.1000',
      },
      {
        currency: 'IDR',
        gmv: '200000000000999.9998',
        avg_order_value: '66666666666999.9999',
        median_order_value: '99999999999999.9998',
        p95_order_value: '99999999999999.9999',
      },
    ])
  })

  test('an order that moves takes its refund’s dimensions along, and leaves no row on its old date', async () => {
    const rows = `select event_date::text as date, hour, shipping_country, gmv, net_revenue from gold.revenue_hourly where currency = 'NOK' order by 1`
    const refund = {
      refund_id: 'r',
      order_id: 'moves',
      amount: 4,
      currency: 'NOK',
      created_ts: '2023-05-09T23:59:59.999999Z',
    }
    await pipeline.send([{ stream: 'refunds', event: refund }])
    await pipeline.settle()
    expect(await inBoth(rows)).toEqual([
      { date: '2023-05-09', hour: 23, shipping_country: 'unknown', gmv: '0.0000', net_revenue: '-4.0000' },
    ])
    for (const [created_ts, shipping_country] of [
      ['2023-05-01T08:00:00Z', 'NO'],
      ['2023-05-02T09:00:00Z', 'SE'],
    ]) {
      await pipeline.send([order('moves', { currency: 'NOK', created_ts, updated_ts: created_ts, shipping_country })])
      await pipeline.settle()
    }
    expect(await inBoth(rows)).toEqual([
      { date: '2023-05-02', hour: 9, shipping_country: 'SE', gmv: '10.0000', net_revenue: '10.0000' },
      { date: '2023-05-09', hour: 23, shipping_country: 'SE', gmv: '0.0000', net_revenue: '-4.0000' },
    ])
  })

  test('it rests while silver works off a backlog, answers a wait meanwhile, and catches up unasked', async () => {
    const { database } = pipeline
    const hasBacklog = async () => (await silverStatus(database)).hasBacklog
    const ordersInGold = async () =>
      (await database.query(`select total_orders::int from gold.revenue_daily where currency = 'ISK'`)).rows
    const waitFor = (check) => eventually(async () => expect(await check()).toBeNull())
    await pipeline.settle()

    const locks = await database.connect()
    const lock = (name) => locks.query('select pg_advisory_lock(hashtextextended($1, 0))', [name])
    const unlock = (name) => locks.query('select pg_advisory_unlock(hashtextextended($1, 0))', [name])
    try {
      // These locks keep the first order in silver's outbox and out of gold. A row that merely waits is no backlog.
      await lock('weir.gold.dates')
      await lock('weir.publish.silver/orders_enriched')
      await pipeline.send([order('k1', { currency: 'ISK' })])
      await eventually(async () => (await newestEntries(database)).has('silver/orders_enriched'))
      expect(await hasBacklog()).toBe(false)

      // Silver restarts behind the log, and this lock stops it in the middle of its first full batch.
      await pipeline.pause()
      await pipeline.send(Array(FULL_BATCH_RECORDS).fill(order('k2', { currency: 'ISK' })))
      await lock('weir.silver')
      await pipeline.start()
      await eventually(hasBacklog)

      // Gold's longest rest begins with this pass, which leaves the outbox unread. Then the first order reaches the lake.
      await unlock('weir.gold.dates')
      await waitFor(await goldBarrier(database))
      await unlock('weir.publish.silver/orders_enriched')
      await waitFor(await silverBarrier(database))
      expect((await reasonForPass(pipeline, datesTableSet([]))).reason).toBe('backlog')
      await sleep(LONGER_THAN_USUAL_REST_MS)
      expect(await ordersInGold()).toEqual([])

      // Gold cannot make the pass while this lock is held, so the reason for it can be read.
      await lock('weir.gold.dates')
      const wait = await goldBarrier(database)
      expect((await reasonForPass(pipeline, datesTableSet([]))).reason).toBe('asked')
      await unlock('weir.gold.dates')
      await waitFor(wait)
      expect(await ordersInGold()).toEqual([{ total_orders: 1 }])
      expect(await hasBacklog()).toBe(true)
    } finally {
      // Closing the connection releases its locks.
      locks.release(true)
    }
    await eventually(async () => !(await hasBacklog()))
    await eventually(async () => expect(await ordersInGold()).toEqual([{ total_orders: 2 }]))
  })

  test('user scores cover 30 days up to the newest order that is not in the future', async () => {
    const scores =
      'select user_id, orders_30d::int as orders, fraud_count_30d::int as frauds from gold.user_fraud_scores order by 1'
    await pipeline.send([
      order('u1', { user_id: 'ann', created_ts: '2024-06-01T00:00:00Z' }),
      order('u2', { user_id: 'ann', created_ts: '2024-06-01T00:00:01Z', is_fraud: true }),
      order('u3', { user_id: 'bob', created_ts: '2024-07-01T00:00:00Z' }),
      order('u4', { user_id: 'eve', created_ts: '2199-01-01T00:00:00Z' }),
    ])
    await pipeline.settle()
    expect(await inBoth(scores)).toEqual([
      { user_id: 'ann', orders: 1, frauds: 1 },
      { user_id: 'bob', orders: 1, frauds: 0 },
    ])
    await pipeline.send([order('u5', { user_id: 'sam', created_ts: new Date(Date.now() + 2_000).toISOString() })])
    const later = [{ user_id: 'sam', orders: 1, frauds: 0 }]
    await eventually(async () => expect((await pipeline.database.query(scores)).rows).toEqual(later))
    await pipeline.settle()
    expect(await inBoth(scores)).toEqual(later)
  })
})
