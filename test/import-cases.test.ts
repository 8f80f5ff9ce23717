import { assetPath } from '@weir/runtime'
import { startPlatform } from '@weir/testkit'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'

let platform: Awaited<ReturnType<typeof startPlatform>>
beforeAll(async () => {
  platform = await startPlatform()
})
afterAll(() => platform?.stop())

const made = []

async function importing(stream, file, ...flags) {
  const path = assetPath('test', 'fixtures', 'imports', file)
  const { code, stdout, stderr } = await platform.weir(['import', stream, path, ...flags, '--format', 'json'])
  const result = stdout === '' ? {} : JSON.parse(stdout)
  if (result.import_id) made.push(result.import_id)
  return { code, stderr, ...result }
}

async function undoAll() {
  for (const id of made.splice(0)) expect(await platform.weir(['imports', 'undo', id])).toMatchObject({ code: 0 })
}

/** The same in the lake and in Postgres. */
async function books() {
  await platform.wait()
  const sql = `select sum(total_orders)::int as orders, sum(gmv)::float8 as gmv, sum(net_revenue)::float8 as net
    from gold.revenue_daily`
  const [[lake], [warehouse]] = [await platform.sql(sql), await platform.warehouse(sql)]
  expect(warehouse).toEqual(lake)
  return lake
}

const EMPTY = { orders: null, gmv: null, net: null }

// Each case starts from empty books.
afterEach(async () => {
  await undoAll()
  expect(await books()).toEqual(EMPTY)
})

const stopped = (named) => ({ code: 2, stderr: expect.stringContaining(named) })

test('a row for each line item', async () => {
  expect(await importing('orders', 'line-items.csv')).toMatchObject(stopped('--repeats'))
  expect(await platform.sql('select count(*) as rows from bronze.orders')).toEqual([{ rows: 0 }])
  expect(await importing('orders', 'line-items.csv', '--repeats', 'sum')).toMatchObject({
    code: 0,
    totals: [{ currency: 'USD', amount: 170 }],
  })
  expect(await books()).toEqual({ orders: 2, gmv: 170, net: 170 })
})

test('an import by the wrong id is undone, and made again by the right one', async () => {
  await importing('orders', 'reimport.csv', '--repeats', 'last')
  expect(await books()).toMatchObject({ gmv: 70 })
  await undoAll()
  await importing('orders', 'reimport.csv', '--map', 'order_id=Row ID')
  expect(await books()).toEqual({ orders: 3, gmv: 170, net: 170 })
})

test('a status column that is not mapped', async () => {
  const flags = ['--map', 'created_ts=Date', '--map', 'total_amount=Amount']
  expect(await importing('orders', 'status-column.csv', ...flags)).toMatchObject(stopped('"Status"'))
  await importing('orders', 'status-column.csv', ...flags, '--map', 'order_status=Status')
  expect(await books()).toEqual({ orders: 2, gmv: 1000, net: 400 })
})

test("a refund's date that is not mapped", async () => {
  expect(await importing('refunds', 'refund-date.csv')).toMatchObject(stopped('"Refund Date"'))
  await importing('refunds', 'refund-date.csv', '--map', 'created_ts=Refund Date')
  await platform.wait()
  expect(await platform.sql('select event_date, net_revenue from gold.revenue_daily')).toEqual([
    { event_date: '2026-03-11', net_revenue: -40 },
  ])
})

test.each([
  ['stripe-charge.json', 'stripe', [], { orders: 1, gmv: 20, net: 20 }, ['ch_1', '2026-03-01 10:00:00']],
  ['shopify.csv', 'shopify', [], { orders: 4, gmv: 150, net: 90 }, ['6100000000001', '2026-03-01 14:00:00']],
  ['stripe-payments.csv', 'stripe', [], { orders: 3, gmv: 135, net: 25 }, ['pi_1', '2026-03-01 10:00:00']],
  [
    'square-items.csv',
    'square',
    ['--set', 'currency=USD'],
    { orders: 2, gmv: 19.44, net: 19.44 },
    ['t1', '2026-07-08 13:02:10'],
  ],
  ['paypal.csv', 'paypal', [], { orders: 1, gmv: 50, net: 30 }, ['A1', '2026-01-14 13:07:06']],
])('%s is known by its header', async (file, preset, flags, expected, [order_id, utc]) => {
  expect(await importing('orders', file, ...flags)).toMatchObject({
    code: 0,
    preset,
    stderr: expect.stringContaining(`--preset ${preset}`),
    totals: [{ currency: 'USD', amount: expected.gmv }],
  })
  expect(await books()).toEqual(expected)
  const first = `select order_id, (created_ts at time zone 'UTC')::text as utc from silver.orders_enriched order by created_ts limit 1`
  expect(await platform.warehouse(first)).toEqual([{ order_id, utc }])
})
