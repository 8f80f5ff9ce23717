import { STREAMS } from '@weir/contracts'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { NET_BY_DATE, REVENUE_CASES, RIGHT_NET_BY_DATE } from './books/cases.ts'
import { startPipeline } from './support/pipeline.ts'

let pipeline: Awaited<ReturnType<typeof startPipeline>>
beforeAll(async () => {
  pipeline = await startPipeline()
})
afterAll(() => pipeline?.stop())

function permutations(items) {
  if (items.length <= 1) return [items]
  return items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]))
}

const ORDERS_MAX = 24
/** A copy of a case with ids of its own, told from the others by its currency: AAA, AAB and so on. */
const currencyOf = (copy) => `AA${String.fromCharCode(65 + copy)}`
const copyOf = ([stream, body], copy) => ({
  stream,
  event: Object.fromEntries(
    Object.entries(body).map(([name, value]) => {
      if (name === 'currency') return [name, currencyOf(copy)]
      return [name, name.endsWith('_id') ? `${copy}-${value}` : value]
    }),
  ),
})

describe('in every order of arrival, an event at a time', () => {
  // The case of six events has six orders that do not bear on each other.
  const arrivals = REVENUE_CASES.map(({ events }) => permutations(events).slice(0, ORDERS_MAX))
  let rows: Record<string, unknown>[]

  beforeAll(async () => {
    for (let step = 0; step < 6; step++) {
      await pipeline.send(
        arrivals.flatMap((orders) =>
          orders.flatMap((events, copy) => (events[step] ? copyOf(events[step], copy) : [])),
        ),
      )
      await pipeline.settle()
    }
    rows = await pipeline.query(`select event_date as date, currency, sum(net_revenue)::double as net
      from gold.revenue_daily group by all`)
  })

  test.each(REVENUE_CASES.map((own, index) => [own.case, own, index]))('%s', (_name, { net_revenue }, index) => {
    const month = Object.keys(net_revenue)[0].slice(0, 7)
    for (const copy of arrivals[index].keys()) {
      const own = rows.filter(({ date, currency }) => currency === currencyOf(copy) && date.startsWith(month))
      expect(Object.fromEntries(own.map(({ date, net }) => [date, net])), `order ${copy}`).toEqual(net_revenue)
    }
  })
})

test('in one batch, with the bridge from GMV, in the lake and in Postgres', async () => {
  await pipeline.send(REVENUE_CASES.flatMap(({ events }) => events.map(([stream, event]) => ({ stream, event }))))
  await pipeline.settle()
  const bridge = `select sum(gmv)::float8 as gmv, sum(void_amount)::float8 as void, sum(refund_amount)::float8 as refunds,
    sum(chargeback_amount)::float8 as chargebacks from gold.revenue_hourly where currency = 'USD'`
  for (const query of [(sql) => pipeline.query(sql), async (sql) => (await pipeline.database.query(sql)).rows]) {
    expect(await query(NET_BY_DATE)).toEqual(RIGHT_NET_BY_DATE)
    expect(await query(bridge)).toEqual([{ gmv: 111_911, void: 111_210, refunds: 230, chargebacks: 0 }])
  }
})

test('workers that are given the streams of 0.1.0, with no rates, still keep the books', async () => {
  const streams = STREAMS.filter(({ name }) => name !== 'fx_rates')
  const own = await startPipeline({ streams, settings: { currency: 'USD' } })
  onTestFinished(() => own.stop())
  await own.send(REVENUE_CASES[1].events.map(([stream, event]) => ({ stream, event })))
  await own.settle()
  expect(await own.query('select net_revenue from gold.revenue_converted')).toEqual([{ net_revenue: '100.0000' }])
})
