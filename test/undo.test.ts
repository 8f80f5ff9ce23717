import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { STREAMS } from '@weir/contracts'
import { openLake, openStore } from '@weir/delta'
import { assetPath } from '@weir/runtime'
import { eventually, queryOnce, spawnWeir, startPlatform, type TestPlatform, tempDir } from '@weir/testkit'
import pg from 'pg'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { plainEvent } from './support/awkward-events.ts'
import { compareWithDeltaRs } from './support/delta-rs.ts'
import { readEmbeddedTopic } from './support/embedded-log.ts'
import { sendImport } from './support/imports.ts'

vi.setConfig({ testTimeout: 400_000 })

// One data folder. Each test goes on from the one before, and undoes all that it imports.
const dataDir = tempDir()
let platform: TestPlatform
let original: unknown

const start = async () => {
  platform = await startPlatform({ dataDir, args: ['--tenant', assetPath('tenants/bikes.ts')] })
}
const query = (sql) => queryOnce(platform.endpoints.postgres, sql)
const send = (id, byStream, more) => sendImport(platform.endpoints.ingest, id, byStream, more)
const statusOf = async (id) => (await platform.json(['imports', 'list'])).find((row) => row.import_id === id).status
const order = (order_id, day, total_amount, more) => ({
  ...{ order_id, created_ts: `2024-03-0${day}T10:00:00Z`, total_amount, currency: 'EUR', user_id: 'ann' },
  ...more,
})
const ride = (ride_id, day, price) => ({ ride_id, started_at: `2024-03-0${day}T10:00:00Z`, station: 's', price })

async function withLake(use) {
  const lake = await openLake({ store: await openStore(platform.endpoints.lake), scratchDir: tempDir() })
  return use(lake).finally(() => lake.close())
}

/** Every row past bronze: in the lake, in silver and gold in Postgres, and in the window tables. */
async function tables() {
  const all = {}
  const timeless = (rows) => rows.map(({ _computed_at, ...row }) => JSON.stringify(row)).sort()
  await withLake(async (lake) => {
    for (const path of (await lake.list()).filter((path) => /^(silver|gold)/.test(path)))
      all[path] = timeless(await lake.duck.all(`from ${await (await (await lake.open(path)).snapshot()).scan()}`))
  })
  const names = await query(`select table_schema || '.' || table_name as name from information_schema.tables
    where table_schema in ('silver', 'gold', 'bikes', 'tenantstreamapp') and table_name <> 'date_status'`)
  for (const { name } of names) all[name] = timeless(await query(`table ${name}`))
  return all
}

beforeAll(async () => {
  await start()
  await platform.post('/ingest-orders', [order('kept', 2, 10), order('replaced', 2, 20), order('both', 4, 40)])
  await platform.post('/ingest-bike-rides', ride('live', 1, 2))
  await platform.post('/ingest-taxi-trips', { trip_id: 'live', trip_start_timestamp: '2024-03-01T10:00:00Z', fare: 5 })
  await platform.wait()
  original = await tables()
})
afterAll(() => platform?.stop())

test('an import into every stream is listed, and its undo leaves each table as it was', async () => {
  expect(await platform.json(['imports', 'list'])).toEqual([])
  const about = {
    preset: 'shopify',
    dates: { from: '2024-03-01', to: '2024-03-04' },
    totals: [{ currency: 'EUR', amount: '12345678901234.5678' }],
  }
  const everyStream = Object.fromEntries(STREAMS.map((stream) => [stream.name, [plainEvent(stream)]]))
  const orders = [
    order('new', 1, 1),
    order('replaced', 3, 99, { updated_ts: '2024-03-05T00:00:00Z' }),
    order('both', 4, 40),
    order('refused', 1, -1),
  ]
  await send('first', { ...everyStream, orders, bike_rides: [ride('r1', 1, 3), ride('r2', 2, 4)] }, about)

  const listed = await platform.weir(['imports', 'list', '--format', 'json'])
  expect(listed.stdout).toContain('"totals":[{"currency":"EUR","amount":12345678901234.5678}]')
  expect(JSON.parse(listed.stdout)).toEqual([
    {
      ...{ import_id: 'first', started_at: expect.stringMatching(/Z$/), file: 'first.csv', stream: 'orders' },
      ...{ ...about, totals: expect.any(Array), rows: 17, accepted: 16, rejected: 1 },
      ...{ status: 'imported', undone_at: null },
    },
  ])
  await platform.wait()
  const imported = await tables()
  const unchanged = Object.keys(original).filter((name) => String(imported[name]) === String(original[name]))
  // With no reporting currency nothing is converted.
  expect(unchanged.sort()).toEqual(['gold.revenue_converted', 'gold.settings', 'gold/revenue_converted'])
  await platform.json(['run', 'dbt_transformations'])
  expect(await query('select from marts.fact_orders')).toHaveLength(4)
  expect(await platform.json(['dlq', 'list'])).toHaveLength(1)

  expect(await platform.json(['imports', 'undo', 'first'])).toMatchObject({ import_id: 'first', status: 'undone' })
  expect(await tables()).toEqual(original)
  expect(await platform.json(['imports', 'list'])).toMatchObject([{ status: 'undone', undone_at: expect.any(String) }])
  expect((await platform.weir(['imports', 'list'])).stdout).toMatch(/first .* undone .* 12345678901234.5678 EUR/)
  expect(await platform.json(['dlq', 'list'])).toEqual([])
  expect(await platform.sql('select _import_id as id, count(*) as n from bronze.orders group by 1 order by 1')).toEqual(
    [
      { id: 'first', n: 3 },
      { id: null, n: 3 },
    ],
  )
})

test('an update topic is told of a corrected row and of one that is gone', async () => {
  const records = await readEmbeddedTopic(platform.endpoints.postgres, 'bikes_daily_revenue')
  const latest = [...new Map(records.map(({ key, value }) => [key, JSON.parse(value)])).values()]
  expect(latest.sort((a, b) => a.day.localeCompare(b.day))).toMatchObject([
    { day: '2024-03-01', rides: 1, revenue: 2 },
    { day: '2024-03-02', rides: 0, revenue: null, longest_ride: null },
  ])
})

test('the marts lose the rows on their next run, and the checking jobs pass', async () => {
  for (const job of [
    'dbt_transformations',
    'bronze_ingestion',
    'silver_transformations',
    'gold_aggregations',
    'data_quality',
  ])
    await platform.json(['run', job])
  expect(await query('select order_id, event_date::text, total_amount::int from marts.fact_orders order by 1')).toEqual(
    [
      { order_id: 'both', event_date: '2024-03-04', total_amount: 40 },
      { order_id: 'kept', event_date: '2024-03-02', total_amount: 10 },
      { order_id: 'replaced', event_date: '2024-03-02', total_amount: 20 },
    ],
  )
  expect(await query('select from marts.fact_refunds')).toEqual([])
})

test('late events of an undone import count nowhere, and undoing it again is harmless', async () => {
  await send('first', { orders: [order('late', 1, 5)], bike_rides: [ride('late', 1, 5)] })
  await platform.json(['imports', 'undo', 'first'])
  expect(await tables()).toEqual(original)
  expect(await platform.json(['imports', 'list'])).toMatchObject([{ rows: 17, status: 'undone' }])
  expect(await platform.weir(['imports', 'undo', 'nothing'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('there is no import with the id "nothing"'),
  })
})

test('rows that were undone can be imported again, and a retried letter goes with its import', async () => {
  await send('second', { orders: [order('new', 1, 1), order('mended', 1, -1)], bike_rides: [ride('r2', 2, 4)] })
  await platform.wait()
  expect(await platform.json(['dlq', 'retry', '--stream', 'orders', '--set', 'total_amount=7'])).toEqual({
    accepted: 1,
    rejected: 0,
  })
  await platform.wait()
  expect(await query('select sum(gmv)::int as gmv from gold.revenue_daily')).toEqual([{ gmv: 78 }])
  expect(await query('select sum(revenue)::int as revenue from bikes.daily_revenue')).toEqual([{ revenue: 6 }])
  await platform.json(['imports', 'undo', 'second'])
  expect(await tables()).toEqual(original)
})

test('halfway through an undo gold holds and scoring goes on, and it survives Ctrl-C and kill -9', async () => {
  const refund = { refund_id: 'r', order_id: 'kept', created_ts: '2024-03-03T00:00:00Z', amount: 1, currency: 'EUR' }
  await send('third', { orders: [order('new', 1, 1), order('both', 4, 40)], refunds: [refund] })
  await platform.wait()
  const gold = await query('table gold.revenue_daily')

  // Orders are taken out before refunds, so the undo stops between the two.
  const blocker = new pg.Client(platform.endpoints.postgres).on('error', () => {})
  await blocker.connect()
  await blocker.query(`begin; select from history.refunds for update`)
  const command = spawnWeir(['imports', 'undo', 'third', '--data', dataDir])
  await eventually(() => expect(command.output.stderr).toContain('an undo, with 1 rows left to take out'))
  await eventually(async () => (await platform.sql('from silver.orders')).length === 2)
  expect((await command.stop('SIGINT')).code).toBe(130)
  expect(await statusOf('third')).toBe('undoing')
  expect((await platform.weir(['status'])).stdout).toContain(
    'An import is being undone.\n  Silver is taking its rows out.',
  )
  expect(await query('table gold.revenue_daily')).toEqual(gold)
  const scored = await fetch(`${platform.endpoints.scoring}/score`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(order('scored', 5, 1)),
  })
  expect(await scored.json()).toMatchObject({ degraded: false })

  await platform.stop('SIGKILL')
  await blocker.end()
  await start()
  await platform.wait()
  expect(await tables()).toEqual(original)
  expect(await statusOf('third')).toBe('undone')
})

test('a replay agrees, and so does a new Postgres', async () => {
  await platform.json(['replay'])
  expect(await tables()).toEqual(original)

  await platform.stop()
  rmSync(join(dataDir, 'postgres'), { recursive: true })
  await start()
  await platform.wait()
  expect(await tables()).toEqual(original)
  await send('fourth', { orders: [order('new', 1, 1)] })
  await platform.json(['imports', 'undo', 'fourth'])
  expect(await tables()).toEqual(original)
  expect((await platform.json(['imports', 'list'])).map((row) => `${row.import_id} ${row.status}`)).toEqual(
    ['fourth', 'third', 'second', 'first'].map((id) => `${id} undone`),
  )
})

test("a shop's file that `weir import` has sent twice counts until both imports are undone", async () => {
  const importFile = () => platform.json(['import', 'orders', assetPath('test/fixtures/imports/shopify.csv')])
  const [first, second] = [await importFile(), await importFile()]
  expect((await platform.json(['imports', 'list'])).slice(0, 2)).toMatchObject(
    [second, first].map(({ import_id, totals }) => ({ import_id, totals, preset: 'shopify', status: 'imported' })),
  )
  await platform.json(['imports', 'undo', first.import_id])
  const others = `select sum(gmv)::int as gmv, sum(net_revenue)::int as net from gold.revenue_daily where currency <> 'EUR'`
  expect(await query(others)).toEqual([{ gmv: 150, net: 90 }])
  await platform.json(['imports', 'undo', second.import_id])
  expect(await tables()).toEqual(original)
})

test('delta-rs reads the tables as Weir does', async () => {
  const read = await withLake(compareWithDeltaRs)
  expect(read.find(({ path }) => path === 'bronze/_imports').rows).toBeGreaterThan(0)
  expect(read.flatMap(({ path, differences }) => differences.map((text) => `${path}: ${text}`))).toEqual([])
})
