import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { openLake, openStore } from '@weir/delta'
import { openPostgresLog } from '@weir/log'
import { assetPath, openDatabase, pythonEnvironment, runProgram } from '@weir/runtime'
import { eventually, startPlatform, type TestPlatform, tempDir, testContext } from '@weir/testkit'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'

const JOB_TIMEOUT_MS = 300_000
vi.setConfig({ testTimeout: JOB_TIMEOUT_MS })

const { logger } = testContext()
const READER_PASSWORD = "it's 100% read-only"
const EXPECTATIONS = [
  { table: 'silver.orders_enriched', kind: 'range', column: 'total_amount', max: 1000 },
  { table: 'silver.orders_enriched', kind: 'not_null', column: 'shipping_country', severity: 'warning' },
]

let platform: TestPlatform
let database: ReturnType<typeof openDatabase>
let env: Record<string, string>

const silenceCalls = []
const alertmanager = createServer(async (request, reply) => {
  silenceCalls.push([request.method, request.url, request.method === 'POST' ? await json(request) : null])
  reply.end('{"silenceID":"s1"}')
})

async function start(more = {}) {
  await database?.end()
  platform = await startPlatform({ dataDir: platform?.dataDir, env: { ...env, ...more } })
  database = openDatabase(platform.endpoints.postgres, logger)
}

beforeAll(async () => {
  await once(alertmanager.listen(0, '127.0.0.1'), 'listening')
  const file = join(tempDir(), 'expectations.json')
  writeFileSync(file, JSON.stringify(EXPECTATIONS))
  env = {
    WEIR_EXPECTATIONS_FILE: file,
    WEIR_READER_PASSWORD: READER_PASSWORD,
    ALERTMANAGER_URL: `http://127.0.0.1:${alertmanager.address().port}`,
  }
  await Promise.all([start(), pythonEnvironment('dbt/requirements.txt', logger)])
}, 600_000)
afterAll(async () => {
  await database?.end()
  await platform?.stop()
  alertmanager.close()
})

let version = 0
async function order(order_id, date, total_amount, more = {}) {
  const updated_ts = new Date(Date.UTC(2025, 0, 1, 0, 0, ++version))
  const event = { order_id, created_ts: `${date}T10:00:00Z`, updated_ts, total_amount, currency: 'EUR', ...more }
  expect((await platform.post('/ingest-orders', event)).status).toBe(200)
}

const rows = async (sql) => (await database.query({ text: sql, rowMode: 'array' })).rows
const metrics = async () => (await fetch(`${platform.endpoints.console}/metrics`)).text()

async function api(path, body = undefined) {
  const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
  const reply = await fetch(`${platform.endpoints.console}/api/${path}`, body && post)
  return { status: reply.status, body: await reply.json() }
}

async function ended(id) {
  return eventually(
    async () => {
      const { body } = await api(`runs/${id}`)
      return body.finished_at !== null && body
    },
    { timeoutMs: JOB_TIMEOUT_MS },
  )
}

const run = async (job, request = {}) => ended((await api(`jobs/${job}/runs`, request)).body.id)
const marts = () => rows('select order_id, event_date, earned_amount::float8 from marts.fact_orders order by 1')

test('on a fresh platform `weir run dbt_transformations` runs what it depends on and builds the marts', async () => {
  expect((await api('runs')).body).toEqual({ runs: [] })
  await order('a', '2019-05-01', 10, { user_id: 'ann' })
  await order('b', '2019-05-02', 20, { user_id: 'ann', currency: 'USD', is_fraud: true })
  await order('c', '2019-05-03', 30, { order_status: 'Cancelled' })
  await order('d', '2199-01-01', 0)
  await platform.post('/ingest-refunds', { refund_id: 'r', amount: 3, currency: 'EUR', created_ts: '2019-05-09' })

  const { code, stdout, stderr } = await platform.weir(['run', 'dbt_transformations'])
  expect(stderr).toMatch(
    /bronze_ingestion: succeeded: 5 records.*silver_transformations: succeeded.*gold_aggregations: succeeded.*PASS revenue_matches_gold/s,
  )
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/^dbt_transformations succeeded in .* 17 models; 47 tests pass\n$/),
  ])
  expect(await marts()).toEqual([
    ['a', '2019-05-01', 10],
    ['b', '2019-05-02', 20],
    ['c', '2019-05-03', 0],
    ['d', '2199-01-01', 0],
  ])
  expect(await rows('select order_id, fraud_amount from marts.fact_fraud_events')).toEqual([['b', '20.0000']])
  expect(await rows('select user_id, total_orders::int, spend_by_currency from marts.dim_users')).toEqual([
    ['ann', 2, { EUR: '10.0000', USD: '20.0000' }],
  ])
  expect(
    await rows(
      `select min(date_day), count(*) filter (where date_day > now() + interval '1 year')::int from marts.dim_dates`,
    ),
  ).toEqual([['2019-05-01', 1]])
  expect(await rows('select count(*)::int from staging.stg_settled_dates')).toEqual([[5]])
  expect(await metrics()).toMatch(/weir_dbt_results\{kind="test",status="pass".*\} 47\n/)
  expect(await metrics()).toMatch(/weir_dbt_model_duration_seconds\{model="fact_orders".*\} [\d.]+\n/)
})

test('the read-only role reads the warehouse and nothing else, and dbt can write only its own schemas', async () => {
  const url = Object.assign(new URL(platform.endpoints.postgres), {
    username: 'weir_reader',
    password: encodeURIComponent(READER_PASSWORD),
  })
  const reader = openDatabase(url.href, logger)
  for (const table of ['gold.revenue_daily', 'silver.orders_enriched', 'marts.fact_orders', 'validation_results']) {
    expect((await reader.query(`select from ${table}`)).rowCount, table).toBeGreaterThan(0)
  }
  await eventually(() => reader.query('select from tenantstreamapp.tripstotal'))
  for (const sql of [
    'delete from gold.revenue_daily',
    'delete from marts.dim_users',
    'create table marts.x ()',
    'select from weir.log_segments',
  ]) {
    await expect(reader.query(sql), sql).rejects.toThrow(/permission denied/)
  }
  await reader.end()
  expect(await rows(`select distinct tableowner from pg_tables where schemaname in ('staging', 'marts')`)).toEqual([
    ['weir_dbt'],
  ])
  for (const sql of [
    'delete from gold.revenue_daily',
    'delete from silver.refund_entries_enriched',
    'delete from history.orders',
    'create table gold.x ()',
  ]) {
    await expect(database.query(`set local role weir_dbt; ${sql}`), sql).rejects.toThrow(/permission denied/)
  }
})

async function ownDbt(...args) {
  const { hostname, port, username, password } = new URL(platform.endpoints.postgres)
  const env = {
    ...process.env,
    PGHOST: hostname,
    PGPORT: port,
    PGUSER: username,
    PGPASSWORD: password,
    PGDATABASE: 'weir',
  }
  const dbt = (await pythonEnvironment('dbt/requirements.txt', logger)).bin('dbt')
  const target = join(platform.dataDir, 'scratch', 'dbt')
  return runProgram(dbt, [...args, '--target-path', target, '--log-path', target], { cwd: assetPath('dbt'), env })
}

test('a held date is reported and keeps its marts, while late corrections to other dates reach them', async () => {
  await order('big', '2019-05-02', 5000)
  await order('a', '2019-05-04', 11, { user_id: 'ann' })
  await order('c', '2019-05-03', 30)
  const waited = await platform.weir(['wait'])
  expect([waited.code, waited.stderr]).toEqual([
    3,
    expect.stringMatching(/2019-05-02.*total_amount is at most 1000.*"big"/),
  ])
  const { stdout } = await platform.weir(['status'])
  expect(stdout).toMatch(
    /Held dates\n.*2019-05-02 .*total_amount is at most 1000.*Jobs\n.*dbt_transformations +4 +succeeded/s,
  )

  // Silver has not changed this date, so only the backfill can bring its row back.
  await database.query(`update staging.stg_orders set total_amount = 9 where order_id = 'd'`)
  await database.query(`update marts.fact_orders set earned_amount = 9 where order_id = 'd'`)
  expect(await run('dbt_transformations', { from: '2199-01-01', to: '2199-01-01' })).toMatchObject({
    status: 'succeeded',
  })
  await expect(ownDbt('run', '--full-refresh', '--select', 'stg_orders+')).rejects.toThrow(/held dates.*2019-05-02/)
  expect(await marts()).toEqual([
    ['a', '2019-05-04', 11],
    ['b', '2019-05-02', 20],
    ['c', '2019-05-03', 30],
    ['d', '2199-01-01', 0],
  ])
  expect(await run('data_quality')).toMatchObject({
    status: 'failed',
    message: expect.stringMatching(/^2019-05-02.*at most 1000/),
  })
  expect(await metrics()).toMatch(/weir_gold_held_dates\{.*\} 1\n/)
  expect(await metrics()).toMatch(/weir_quality_expectation_failed\{.*total_amount is at most 1000.*\} 1\n/)

  await order('big', '2019-05-02', 50)
  await eventually(async () => expect(await metrics()).toMatch(/weir_gold_held_dates\{.*\} 0\n/))
  const { id, status } = await run('data_quality')
  expect(status).toBe('succeeded')
  expect(
    await rows(`select distinct expectation from validation_results where run_id = ${id} and not success`),
  ).toEqual([['shipping_country is not null']])
})

test("a user's own dbt finds marts that disagree with gold, and the gold job repairs it", async () => {
  await platform.wait()
  await database.query(`update gold.revenue_daily set gmv = gmv + 0.0001 where event_date = '2019-05-03'`)
  await database.query(`update gold.fraud_summary set total_refund_amount = 1 where event_date = '2019-05-03'`)
  await database.query(`update marts.fact_orders set void_amount = 1 where order_id = 'd'`)
  const failure = await ownDbt('build', '--exclude', 'test_type:generic').catch(String)
  expect(failure).toMatch(/ERROR=3 /)

  expect(await run('gold_aggregations')).toMatchObject({
    status: 'succeeded',
    message: expect.stringContaining('repaired 2019-05-03'),
  })
  expect(await rows(`select gmv from gold.revenue_daily where event_date = '2019-05-03'`)).toEqual([['30.0000']])
})

test('a silver backfill derives its dates again, with its alerts silenced meanwhile', async () => {
  await database.query(`update history.derived_orders set label = 0 where _key = 'b'`)
  const backfill = await platform.json([
    'run',
    'silver_transformations',
    '--from',
    '2019-05-02',
    '--to',
    '2019-05-02',
    '--silence',
  ])
  expect(backfill).toMatchObject({
    status: 'succeeded',
    trigger: 'backfill',
    message: 'the lake and Postgres agree on 1 dates',
  })
  expect(await rows(`select label from silver.orders_enriched where order_id = 'b'`)).toEqual([[1]])
  const matchers = [{ name: 'component', value: 'silver|gold', isRegex: true, isEqual: true }]
  expect(silenceCalls).toEqual([
    ['POST', '/api/v2/silences', expect.objectContaining({ matchers })],
    ['DELETE', '/api/v2/silence/s1', null],
  ])
})

test('batch scoring publishes each order once, also one that comes late', async () => {
  expect((await run('batch_scoring')).message).toBe('published 5 scores')
  await order('late', '2019-05-02', 5)
  expect((await run('batch_scoring')).message).toBe('published 1 scores')
  const log = await openPostgresLog(database)
  const ends = await log.endOffsets(['fraud_scores']).finally(() => log.close())
  expect(ends.values().reduce((sum, end) => sum + end)).toBe(6)
})

test('training declines data with no fraud to learn from, and says so', async () => {
  const { code, stdout } = await platform.weir(['run', 'ml_fraud_training'])
  expect([code, stdout]).toEqual([3, expect.stringMatching(/declined.*cannot train/)])
})

test('mistakes are refused with their cause', async () => {
  const refusals = [
    [api('jobs/constructor/runs', {}), 404, /the jobs are bronze_ingestion/],
    [api('jobs/gold_aggregations/runs', { from: '2024-02-30', to: '2024-03-01' }), 422, /from: must be a date/],
    [api('jobs/gold_aggregations/runs', { from: '2024-03-02', to: '2024-03-01' }), 422, /is after the last/],
    [api('jobs/gold_aggregations/runs', { from: '2024-03-02' }), 422, /needs both dates/],
    [api('jobs/lake_maintenance/runs', { from: '2024-03-01', to: '2024-03-01' }), 422, /takes no dates/],
    [api('runs/99999999999'), 404, /no such run/],
    [api('runs?limit=0'), 422, /limit/],
  ]
  for (const [reply, status, cause] of refusals)
    expect(await reply).toEqual({ status, body: { message: expect.stringMatching(cause) } })
  expect(await platform.weir(['run', 'gold'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('gold_aggregations'),
  })
  const { jobs } = (await api('jobs')).body
  expect(jobs.map(({ schedule }) => schedule)).toEqual([
    'every 30 minutes',
    'every 30 minutes',
    'every 2 hours',
    'every 2 hours',
    'hourly at :45',
    'daily at 02:00 UTC',
    'daily at 03:00 UTC',
    null,
  ])
})

/** Gold writes `fraud_summary` last, so this stops its transaction with the other two tables replaced. It outlasts a restart. */
async function stallGoldWrite() {
  await database.query(`
    create table if not exists public.stall ();
    insert into public.stall default values;
    create or replace function public.stall() returns trigger language plpgsql as $$ begin
      while exists (select from public.stall) loop perform pg_sleep(0.05); end loop;
      return null;
    end $$;
    create or replace trigger stall before insert on gold.fraud_summary execute function public.stall()`)
  return {
    reached: () =>
      eventually(async () =>
        expect(await rows(`select from pg_stat_activity where wait_event = 'PgSleep'`)).toHaveLength(1),
      ),
    lift: () => database.query('delete from public.stall'),
  }
}

test('Postgres stopped in the middle of a gold write leaves no half date, and gold catches up by itself', async () => {
  const sums = [
    ['gmv', 'revenue_daily'],
    ['gmv', 'revenue_hourly'],
    ['total_gmv', 'fraud_summary'],
  ].map(([column, table]) => `(select sum(${column})::float8 from gold.${table} where event_date = '2019-05-03')`)
  const stall = await stallGoldWrite()
  await order('e', '2019-05-03', 7)
  await stall.reached()
  const [[startedAt]] = await rows('select pg_postmaster_start_time()')
  process.kill(
    Number.parseInt(readFileSync(join(platform.dataDir, 'postgres/data/postmaster.pid'), 'utf8'), 10),
    'SIGQUIT',
  )
  await eventually(async () => expect(await rows('select pg_postmaster_start_time()')).not.toEqual([[startedAt]]))
  expect(await rows(`select ${sums}`)).toEqual([[30, 30, 30]])
  await stall.lift()
  await eventually(async () => expect(await rows(`select ${sums}`)).toEqual([[37, 37, 37]]))
})

test('an orchestrator killed in the middle of a job takes it up again', async () => {
  const stall = await stallGoldWrite()
  const { id } = (await api('jobs/gold_aggregations/runs', { from: '2019-05-01', to: '2019-05-31' })).body
  await stall.reached()
  await eventually(async () => expect((await api(`runs/${id}`)).body.status).toBe('running'))
  await platform.stop('SIGKILL')
  await start({ WEIR_PYTHON: join(tempDir(), 'python') })
  await stall.lift()
  expect(await ended(id)).toMatchObject({ status: 'succeeded', attempts: 2 })
  expect((await api(`runs/${id}/log`)).body.lines.map(({ line }) => line)).toContain('attempt 2')
})

test('without Python, dbt says what to install and the other jobs run', async () => {
  const { code, stdout, stderr } = await platform.weir(['run', 'dbt_transformations'])
  expect([code, stdout]).toEqual([1, expect.stringContaining('needs Python 3.10 or newer')])
  expect(stderr).toContain('gold_aggregations: succeeded')
})

test('the jobs find what another writer has done to the lake', async () => {
  const lake = await openLake({ store: await openStore(platform.endpoints.lake), scratchDir: tempDir() })
  async function rewrite(path, select) {
    const table = await lake.open(path)
    await table.overwrite(select(await (await table.snapshot()).scan()))
  }
  await rewrite('silver/orders_enriched', (all) => `from ${all} where order_id <> 'late'`)
  expect((await run('silver_transformations')).message).toMatch(
    /orders_enriched differs between the lake and Postgres on 2019-05-02;/,
  )
  expect((await run('data_quality')).message).toMatch(
    /^2019-05-02.*equals the rows of silver.orders"; it has 2 against 3/,
  )

  await rewrite(
    'bronze/orders',
    (all) => `from ${all} where _kafka_offset <> 1 union all from ${all} where _kafka_offset = 0`,
  )
  const { status, message } = await run('bronze_ingestion', { from: '2000-01-01', to: '2199-01-01' })
  expect([status, message]).toEqual([
    'failed',
    expect.stringMatching(/1 records are doubled in orders.*1 records are missing in orders/),
  ])

  const newest = (all) => `(from ${all} order by _ingested_at desc limit 1)`
  await order('f', '2019-05-03', 1)
  await platform.wait()
  await rewrite('bronze/orders', (all) => `from ${all} union all ${newest(all)}`)
  expect((await run('bronze_ingestion')).message).toMatch(/^1 records are doubled/)
  expect(await run('bronze_ingestion'), 'a fault in bronze is reported once').toMatchObject({ status: 'succeeded' })
  await lake.close()
})
