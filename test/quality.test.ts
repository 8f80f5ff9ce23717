import { STREAMS } from '@weir/contracts'
import { checkTables, describeResult, heldDates, readExpectations } from '@weir/quality'
import { beginReplay } from '@weir/silver'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startPipeline } from './support/pipeline.ts'

const order = (order_id, created_ts, more = {}) => ({
  stream: 'orders',
  event: { order_id, created_ts, total_amount: 10, currency: 'EUR', ...more },
})

describe('the gate', () => {
  let pipeline: Awaited<ReturnType<typeof startPipeline>>
  beforeAll(async () => {
    pipeline = await startPipeline()
  })
  afterAll(() => pipeline?.stop())

  const rows = async (sql) => (await pipeline.database.query(sql)).rows

  async function gmv() {
    const sql = `select event_date::text as date, sum(gmv)::float8 as gmv from gold.revenue_daily where currency = 'EUR' group by 1 order by 1`
    const inLake = await pipeline.query(sql)
    expect(await rows(sql)).toEqual(inLake)
    return Object.fromEntries(inLake.map(({ date, gmv }) => [date, gmv]))
  }

  /** Writes a changed copy of a row straight into the lake, as another engine could. */
  async function plant(path, where, changes) {
    const table = await pipeline.lake.open(path)
    await table.append(`select * replace (${changes}) from ${await (await table.snapshot()).scan()} where ${where}`)
  }

  test('passes guests, zero totals, refunds without an order, any date and missing dimensions', async () => {
    const odd = { currency: 'XTS' }
    await pipeline.send([
      order('guest', '2024-01-01T10:00:00Z', odd),
      order('zero', '2024-01-01T23:59:59.999999Z', { ...odd, total_amount: 0, user_id: 'ann', order_status: 'new!' }),
      order('old', '1900-01-01T00:00:00.000001Z', odd),
      order('before-epoch', '1969-12-31T23:59:59.5Z', odd),
      order('future', '2199-12-31T12:00:00Z', { ...odd, total_amount: '99999999999999.9999' }),
      { stream: 'payments', event: { order_id: 'guest' } },
      { stream: 'refunds', event: { refund_id: 'r1', amount: 0, currency: 'XTS', created_ts: '2024-01-05T00:00:00Z' } },
      { stream: 'refunds', event: { refund_id: 'r2', amount: 5, currency: 'XTS', order_id: 'nobody' } },
    ])
    await pipeline.settle()
    expect(await heldDates(pipeline.database)).toEqual([])
    expect(await rows('select count(distinct event_date)::int as dates from gold.revenue_daily')).toEqual([
      { dates: 6 },
    ])
    expect(
      await rows('select count(distinct event_date)::int as dates, bool_and(success) from validation_results'),
    ).toEqual([{ dates: 6, bool_and: true }])
    expect(await rows('select count(*)::int as dates, bool_and(is_current) from gold.date_status')).toEqual([
      { dates: 6, bool_and: true },
    ])
  })

  test('writes nothing for a date that keeps passing', async () => {
    const before = await rows('select count(*) from validation_results')
    await pipeline.send([order('another', '2024-01-01T11:00:00Z', { currency: 'XTS' })])
    await pipeline.settle()
    expect(await rows('select count(*) from validation_results')).toEqual(before)
  })

  test('a planted bad row holds its date and nothing else, until it is corrected', async () => {
    await pipeline.send([order('a', '2024-03-01T10:00:00Z', { user_id: 'bob' }), order('b', '2024-03-02T10:00:00Z')])
    await pipeline.settle()
    await plant('silver/orders_enriched', `order_id = 'a'`, `'bad' as order_id, -5 as total_amount, null as label`)
    await pipeline.send([order('c', '2024-03-01T11:00:00Z'), order('d', '2024-03-02T11:00:00Z')])
    await pipeline.settle()

    expect(await gmv()).toEqual({ '2024-03-01': 10, '2024-03-02': 20 })
    expect(await heldDates(pipeline.database)).toEqual([
      {
        date: '2024-03-01',
        since: expect.any(Date),
        reason: expect.stringMatching(
          /"total_amount is at least 0"; 1 of \d rows fail, such as order_id "bad" with "-5.0000" \(and 1 more/,
        ),
      },
    ])
    expect(await rows('select expectation, event_date from validation_results where not success order by 1')).toEqual([
      { expectation: 'label is not null', event_date: '2024-03-01' },
      { expectation: 'total_amount is at least 0', event_date: '2024-03-01' },
    ])
    expect(await rows('select user_id, orders_30d::int from gold.user_fraud_scores')).toEqual([
      { user_id: 'bob', orders_30d: 1 },
    ])
    expect(await rows('select event_date from gold.date_status where not is_current')).toEqual([
      { event_date: '2024-03-01' },
    ])

    const table = await pipeline.lake.open('silver/orders_enriched')
    const partitions = { event_date: ['2024-03-01'] }
    await table.overwrite(`from ${await (await table.snapshot()).scan({ partitions })} where order_id <> 'bad'`, {
      partitions,
    })
    await pipeline.settle()
    expect(await heldDates(pipeline.database)).toEqual([])
    expect(await gmv()).toEqual({ '2024-03-01': 20, '2024-03-02': 20 })
  })

  test('a doubled order, a misfiled one and a bad refund each hold their date, and a replay releases them', async () => {
    await plant('silver/orders_enriched', `order_id = 'b'`, 'label as label')
    await plant('silver/orders_enriched', `order_id = 'a'`, `date '2024-04-01' as event_date`)
    await plant('silver/refunds_enriched', `refund_id = 'r1'`, `'r3' as refund_id, 'gift' as kind`)
    await pipeline.settle()
    expect((await heldDates(pipeline.database)).map(({ date, reason }) => `${date} ${reason}`)).toEqual([
      expect.stringMatching(/^2024-01-05 silver.refunds_enriched.*kind is one of.*"r3" with "gift"/),
      expect.stringMatching(/^2024-03-02 .*order_id is unique.*such as order_id "b"$/),
      expect.stringMatching(/^2024-04-01 .*created_ts falls on event_date/),
    ])
    expect(await gmv()).toEqual({ '2024-03-01': 20, '2024-03-02': 20 })

    await beginReplay({ database: pipeline.database, lake: pipeline.lake, streams: STREAMS }, { from: null, to: null })
    await pipeline.settle()
    expect(await heldDates(pipeline.database)).toEqual([])
    expect(await gmv()).toEqual({ '2024-03-01': 20, '2024-03-02': 20 })
    expect(await rows('select from gold.date_status where not is_current')).toEqual([])
  })

  test('the quality job finds a bridge that does not add up, or that differs from silver', async () => {
    const caughtUp = async () => null
    const scope = {
      lake: pipeline.lake,
      signal: new AbortController().signal,
      awaitGold: caughtUp,
      awaitBronze: caughtUp,
      unsettledDates: async () => new Set(),
    }
    const failures = async () =>
      (await checkTables(scope, readExpectations(), async () => ['2024-03-01']))
        .filter(({ success }) => !success)
        .map(describeResult)
    expect(await failures()).toEqual([])
    await plant(
      'gold/revenue_daily',
      `event_date = '2024-03-01'`,
      '0 as total_orders, 0 as gmv, 0 as net_revenue, 3 as refund_amount',
    )
    expect(await failures()).toEqual([
      expect.stringMatching(
        /refund_amount equals that of silver.refund_entries_enriched"; it has 3.0000 EUR against 0$/,
      ),
      expect.stringMatching(/net_revenue is gmv - void_amount .* in every row"; it has 1 EUR against 2 EUR$/),
    ])
  })
})

describe("a user's expectations", () => {
  const table = 'silver.orders_enriched'

  test('are added to the built-in ones, which they cannot soften', () => {
    const limit = { table, kind: 'range', column: 'total_amount', max: 1000 }
    const softer = { table, kind: 'not_null', column: 'order_id', severity: 'warning' }
    expect(readExpectations(JSON.stringify([limit, softer]))).toEqual([...readExpectations(), limit])
  })

  test.each([
    ['[{', /JSON/],
    [{}, /expected array/],
    [[{ table, kind: 'positive', column: 'label' }], /entry 1, kind/],
    [[{ table, kind: 'not_null', column: 'amount' }], /entry 1: silver.orders_enriched has no column "amount"/],
    [[{ table, kind: 'range', column: 'currency', min: 1 }], /currency is not a number/],
    [[{ table, kind: 'range', column: 'label' }], /needs min or max/],
    [[{ table, kind: 'range', column: 'label', min: 2, max: 1 }], /min is above max/],
    [[{ table, kind: 'range', column: 'label', minimum: 2 }], /minimum/],
    [[{ table, kind: 'accepted_values', column: 'label', values: ['yes'] }], /must be a number/],
    [[{ table: 'gold.revenue_daily', kind: 'freshness', max_minutes: 5 }], /entry 1, table: must be a bronze table/],
  ])('%j is refused with its cause', (file, cause) => {
    expect(() => readExpectations(typeof file === 'string' ? file : JSON.stringify(file))).toThrow(cause)
  })
})
