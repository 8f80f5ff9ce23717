import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { startPlatform, type TestPlatform, tempDir, weir } from '@weir/testkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { COMMANDS } from '../src/command-list.ts'

const order = (order_id, more) => ({ order_id, created_ts: '2024-01-01T10:00:00Z', currency: 'GBP', ...more })

let platform: TestPlatform
let betweenOrders: string

beforeAll(async () => {
  platform = await startPlatform()
  await platform.post('/ingest-orders', order('a', { total_amount: '99999999999999.9999', shipping_country: 'GB' }))
  await platform.wait()
  betweenOrders = new Date().toJSON()
  await platform.post('/ingest-orders', [
    order('b', { total_amount: '0.0002', shipping_country: 'FR' }),
    order('no-currency', { total_amount: 5, currency: undefined, created_ts: '2024-02-02', note: 'kept' }),
    order('negative', { total_amount: -1 }),
  ])
  await platform.wait()
})
afterAll(() => platform?.stop())

describe('the command line', () => {
  test('lists every command, and each of them loads', async () => {
    const { code, stdout } = await weir(['--help', ...Object.keys(COMMANDS)])
    expect(code).toBe(0)
    for (const name of Object.keys(COMMANDS)) expect(stdout).toMatch(new RegExp(`^  ${name} `, 'm'))
  })

  test.each([
    [['stauts'], {}, 2, 'Did you mean status?'],
    [['up', '--port', 'eighty'], {}, 2, 'whole number from 0 to 65533'],
    [['up'], { KAFKA_BROKERS: 'nowhere' }, 2, 'KAFKA_BROKERS must be host:port'],
    [['sql', 'select 1'], {}, 2, 'there is no lake at'],
    [['wait'], {}, 1, 'Weir is not running on'],
  ])('%j with %j explains itself and makes no folder', async (args, env, code, text) => {
    const data = join(tempDir(), 'data')
    expect(await weir(['--data', data, ...args], { env })).toEqual({
      code,
      stdout: '',
      stderr: expect.stringContaining(text),
    })
    expect(existsSync(data)).toBe(false)
  })
})

describe.each([
  ['the lake', []],
  ['the warehouse', ['--warehouse']],
])('sql on %s', (_name, flags) => {
  const sql = (query, ...more) => platform.weir(['sql', ...flags, query, ...more])

  test('prints every digit of decimals and big integers as JSON numbers', async () => {
    const { stdout } = await sql(
      `select sum(gmv) as gmv, 9007199254740993::bigint as big, '12' as text, 'NaN'::float8 as "1", min(event_date) as day,
         timestamptz '2024-01-01 10:00:00.000001Z' as at, true as big, null as nothing
       from gold.revenue_daily where event_date = '2024-01-01'`,
      '--format=json',
    )
    expect(stdout).toBe(
      '[\n{"gmv":100000000000000.0001,"big":9007199254740993,"text":"12","1":"NaN","day":"2024-01-01",' +
        '"at":"2024-01-01T10:00:00.000001Z","big:1":true,"nothing":null}\n]\n',
    )
  })

  test('prints CSV past one batch, in which text stays text', async () => {
    const query = `select -n as n, '=1+1' as f, 'a,"b"' as q, '' as e, null as z from generate_series(1, 5000) s(n) order by 1`
    const lines = (await sql(query, '--format=csv')).stdout.trimEnd().split('\n')
    expect(lines.slice(0, 2)).toEqual(['n,f,q,e,z', `-5000,'=1+1,"a,""b""","",`])
    expect(lines).toHaveLength(5001)
  })

  test.each([
    ['create table gold.mine as select 1', 'only reads'],
    ['select 1; select 2', /one statement|multiple commands/],
    ['select * from gold.revenue', /no table gold.revenue; gold has .*revenue_daily|does not exist/],
  ])('refuses %s', async (query, text) => {
    expect(await sql(query)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(text) })
  })
})

test('a table spells out control characters and aligns numbers', async () => {
  const { stdout } = await platform.weir(['sql', '-'], { stdin: `select chr(27) || '[2J' as text, 1.50 as amount` })
  expect(stdout).toBe('text       amount\n─────────  ──────\n\\u001b[2J    1.50\n')
})

test('the catalog lists every table, and --as-of reads the past', async () => {
  expect((await platform.sql('show all tables')).map((row) => `${row.schema}.${row.name}`)).toEqual(
    expect.arrayContaining(['bronze.orders', 'silver.orders_enriched', 'gold.fraud_summary']),
  )
  const query = 'select order_id from SILVER."orders"'
  expect(await platform.json(['sql', query, '--as-of', betweenOrders])).toEqual([{ order_id: 'a' }])
  const tooEarly = await platform.weir(['sql', query, '--as-of', '2001-01-01'])
  expect(tooEarly).toMatchObject({ code: 2, stderr: expect.stringContaining('has no version as of 2001') })
})

test('status shows services, lag, freshness and dead letters', async () => {
  const status = await platform.json(['status'])
  expect(status.errors).toEqual({})
  expect(status.services).toContainEqual(
    expect.objectContaining({ name: 'ingest', state: 'ready', url: platform.endpoints.ingest }),
  )
  expect(status.lag).toContainEqual({ service: 'silver', group: 'weir-silver', records: 0, topics: {} })
  expect(status.freshness.map((row) => row.table)).toContain('gold.revenue_daily')
  expect(status.dead_letters).toEqual({ total: 2, streams: { orders: 2 } })
  expect((await platform.weir(['status'])).stdout).toMatch(/^ {2}gold +ready/m)
})

test("the console's port has the workers' metrics and the registry", async () => {
  const page = await (await fetch(`${platform.endpoints.console}/metrics`)).text()
  expect(page).toContain('weir_sink_records_total{sink="bronze",topic="orders",service="bronze"} 2\n')
  expect(page).toContain('weir_sink_records_total{sink="silver",topic="orders",service="silver"} 2\n')
  expect(await (await fetch(`${platform.endpoints.registry}/subjects`)).json()).toContain('orders-value')
})

test('a corrected letter goes through once, and one that is still invalid stays as it is', async () => {
  const retry = ['dlq', 'retry', '--stream', 'orders', '--set', 'Currency=EUR', '--format', 'json']
  const first = await platform.weir(retry)
  expect([first.code, JSON.parse(first.stdout)]).toEqual([3, { accepted: 1, rejected: 1 }])
  expect(first.stderr).toMatch(/^dead_letters\/\d\/\d: total_amount/)
  expect(JSON.parse((await platform.weir(retry)).stdout)).toEqual({ accepted: 0, rejected: 1 })
  await platform.wait()
  const letters = await platform.json(['dlq', 'list'])
  expect(letters.map((letter) => JSON.parse(letter.original).order_id)).toEqual(['negative'])
  const rows = await platform.sql(`select payload from bronze.orders where payload like '%no-currency%'`)
  expect(rows.map((row) => JSON.parse(row.payload))).toMatchObject([{ currency: 'EUR', note: 'kept' }])
})

test('generate sends history that reaches gold, which optimize and vacuum then leave unchanged', async () => {
  const sent = await platform.json(['generate', '--days', '0.5', '--seed', '3'])
  expect(sent.accepted).toBeGreaterThan(200)
  await platform.wait()
  const query = 'select sum(total_orders) as orders, sum(gmv)::text as gmv from gold.revenue_daily'
  const before = await platform.sql(query)
  expect(before[0].orders).toBeGreaterThan(50)

  const optimized = await platform.json(['lake', 'optimize', 'gold.revenue_daily'])
  expect(optimized.z_order).toEqual(['shipping_country', 'payment_method'])
  const [newest] = await platform.json(['lake', 'history', 'gold.revenue_daily', '--limit', '1'])
  expect(newest).toMatchObject({ operation: 'OPTIMIZE', files_removed: optimized.files_removed })
  expect((await platform.json(['lake', 'vacuum', 'gold.revenue_daily'])).files).toBe(0)
  expect((await platform.json(['lake', 'vacuum', 'gold.revenue_daily', '--retain-hours', '0'])).files).toBeGreaterThan(
    0,
  )
  expect(await platform.sql(query)).toEqual(before)
})
