import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { streamNamed } from '@weir/contracts'
import { openLake, openStore } from '@weir/delta'
import { FEATURES } from '@weir/features'
import { generateHistory } from '@weir/generator'
import { openPostgresLog } from '@weir/log'
import { ModelRegistry, publishScores, riskiestOrders } from '@weir/model'
import { openDatabase } from '@weir/runtime'
import { eventually, startPlatform, tempDir, testContext } from '@weir/testkit'
import { afterAll, expect, test } from 'vitest'
import { readTrainingRows } from '../packages/model/src/training-rows.ts'
import { stump } from '../packages/model/test/stump.ts'
import { clientAt } from '../services/scoring/test/support.ts'
import { readEmbeddedTopic } from './support/embedded-log.ts'

const platform = await startPlatform()
const scoring = clientAt(platform.endpoints.scoring)
const lake = await openLake({ store: await openStore(platform.endpoints.lake), scratchDir: tempDir() })
const liveVersion = async () => (await scoring.get('/model')).body.version

afterAll(async () => {
  await lake.close()
  await platform.stop()
})

/** The demo's month, at a fixed date. */
const events = [...generateHistory({ days: 30, endMs: Date.UTC(2026, 6, 1) })]
const orders = [
  ...new Map(events.flatMap((e) => (e.stream === 'orders' ? [[e.event.order_id, e.event]] : []))).values(),
]
const lastDay = { from: '2026-06-30', to: '2026-06-30' }
const ofLastDay = orders.filter((order) => order.created_ts.startsWith(lastDay.from))
const servedOrder = ofLastDay.findLast((order) => !order.is_fraud)
let trained: Awaited<ReturnType<typeof platform.json>>

async function logDecision(decision) {
  const database = openDatabase(platform.endpoints.postgres, testContext().logger)
  const log = await openPostgresLog(database)
  await log.append([{ topic: 'decisions', key: null, value: Buffer.from(JSON.stringify(decision)) }])
  await log.close()
  await database.end()
}

/** Returns once the decisions are in the log. */
async function score(some) {
  for (const order of some) expect((await scoring.post('/score', order)).status).toBe(200)
  await eventually(async () => (await scoring.get('/metrics')).text.match(/^weir_decisions_waiting\S* 0$/m) !== null)
}

async function trainingRows(span) {
  const silver = await (await lake.open('silver/orders_enriched')).snapshot()
  return readTrainingRows(lake, silver, { ...span, settledBy: Date.now() * 1_000 })
}

test('with no data, training says so plainly', async () => {
  const { code, stderr } = await platform.weir(['train'])
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^weir: cannot train: there are no orders[^\n]*\n$/)])
})

test("on the demo's data a model passes the gates, plausibly, and goes live", async () => {
  for (const [stream, own] of Map.groupBy(events, (each) => each.stream)) {
    for (let start = 0; start < own.length; start += 5_000) {
      const batch = own.slice(start, start + 5_000).map((each) => each.event)
      expect((await platform.post(streamNamed(stream).route, batch)).status).toBe(200)
    }
  }
  const unsettled = { ...servedOrder, order_id: 'new', user_id: 'new', created_ts: new Date().toISOString() }
  await platform.post('/ingest-orders', unsettled)
  await scoring.post('/score', { ...servedOrder, total_amount: 4321 })
  await score([{ ...servedOrder, total_amount: 1 }])
  await logDecision({ order_id: ofLastDay[0].order_id, degraded: true, features: { total_amount: 1 } })
  await platform.wait(300)

  trained = await platform.json(['train', '--from', '2026-06-01', '--to', '2199-01-01'])
  const { version, promoted, gates, metrics, training } = trained
  expect([version, promoted]).toEqual([expect.stringMatching(/^\d{8}_\d{6}$/), true])
  expect(gates.map((gate) => gate.passed)).toEqual(Array(7).fill(true))
  expect(metrics.roc_auc).toBeLessThan(0.995)
  expect(metrics.base_features_only.roc_auc).toBeGreaterThan(0.85)
  expect(metrics.base_features_only.mean_probability / metrics.fraud_rate).toBeCloseTo(1, 0)
  expect(training.training_rows).toBe(Math.floor(0.8 * orders.length))
  expect(training.training_rows + training.validation_rows).toBe(orders.length)
  expect(training).toMatchObject({ served_rows: 1, silver_version: expect.any(Number) })
  expect(await liveVersion()).toBe(version)
  expect(readFileSync(trained.report, 'utf8')).toMatch(/Precision and recall.*Calibration.*Feature importance/s)
}, 600_000)

test("training takes an order's features from its first decision", async () => {
  const { rows } = await trainingRows(lastDay)
  const amounts = [...rows].filter((_, at) => FEATURES[at % FEATURES.length] === 'total_amount')
  const expected = ofLastDay.map((order) => Math.fround(order === servedOrder ? 4321 : order.total_amount))
  expect(amounts.toSorted()).toEqual(expected.toSorted())
})

test('a model that fails a gate is kept, not promoted', async () => {
  const { code, stdout, stderr } = await platform.weir(['train', '--to', '2026-06-02', '--format', 'json'])
  const { version, promoted, training } = JSON.parse(stdout)
  expect([code, promoted, training.from]).toEqual([3, false, '2026-05-04'])
  expect(stderr).toMatch(/gate training_rows failed: .* is below 1000/)
  expect(await platform.json(['model', 'list'])).toMatchObject([
    { version, live: false, problem: expect.stringContaining('training_rows') },
    { version: trained.version, live: true, problem: null },
    { version: 'starter', live: false },
  ])
  expect(await liveVersion()).toBe(trained.version)
})

test('an imported model scores stored orders, goes live when used, and is rolled back', async () => {
  const file = join(tempDir(), 'model.json')
  writeFileSync(file, stump('total_amount', 100, 0, 40))
  const { version } = await platform.json(['model', 'import', file])
  expect(await liveVersion()).toBe(trained.version)

  const scores = await platform.json(['score', '--model', version, '--from', lastDay.from, '--to', lastDay.to])
  const expected = ofLastDay.map(({ order_id, total_amount }) => [order_id, total_amount < 100 ? 0.5 : 1])
  expect(scores.map(Object.values).sort()).toEqual(expected.sort())

  for (const each of [version, trained.version]) {
    await platform.json(['model', 'use', each])
    expect(await liveVersion()).toBe(each)
  }
  expect(await platform.weir(['model', 'use', 'nope'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/no model/),
  })
})

test('stored orders are scored into a topic, as /predict scores their features', async () => {
  const database = openDatabase(platform.endpoints.postgres, testContext().logger)
  const log = await openPostgresLog(database)
  expect(await publishScores({ lake, log }, lastDay)).toEqual({ count: ofLastDay.length, version: trained.version })
  const messages = (await readEmbeddedTopic(platform.endpoints.postgres, 'fraud_scores')).map(({ value }) =>
    JSON.parse(value),
  )
  expect(messages).toHaveLength(ofLastDay.length)
  const { order_id, fraud_probability, model_version } = messages[0]
  const { rows } = await database.query(`select ${FEATURES} from silver.orders_enriched where order_id = $1`, [
    order_id,
  ])
  expect((await scoring.post('/predict', rows[0])).body).toMatchObject({ fraud_probability, model_version })
  await log.close()
  await database.end()
})

test('the riskiest recent orders come highest first, with reasons, and are mostly fraud', async () => {
  const riskiest = await riskiestOrders(lake, await new ModelRegistry(lake.store).load('latest'), 8)
  const probabilities = riskiest.map((order) => order.fraud_probability)
  expect(probabilities).toEqual(probabilities.toSorted((a, b) => b - a))
  expect(riskiest.filter((order) => order.label === 1 && order.reasons[0].contribution > 0).length).toBeGreaterThan(5)
})

test('training is unchanged when device events are backfilled and only the frauds are scored again', async () => {
  const day = { from: '2026-04-01', to: '2026-04-01' }
  const old = Array.from({ length: 60 }, (_, at) => ({
    order_id: `old-${at}`,
    user_id: `old-${at}`,
    created_ts: `${day.from}T12:00:00Z`,
    total_amount: 10 + at,
    currency: 'USD',
    is_fraud: at % 5 === 0,
  }))
  await platform.post('/ingest-orders', old)
  await score(old)
  await platform.wait()
  const before = await trainingRows(day)
  expect(before.servedRows).toBe(old.length)

  const created_ts = `${day.from}T11:00:00Z`
  const devices = old.map(({ user_id }) => ({ user_id, device_id: user_id, created_ts, vpn_detected: true }))
  await platform.post('/ingest-devices', devices)
  await platform.wait()
  await score(old.filter((order) => order.is_fraud))
  await platform.wait()
  const [{ knowing }] = await platform.sql(`select count(*) as knowing from bronze.decisions
    where (payload ->> 'order_id') like 'old-%' and (payload ->> '$.features.vpn_detected') = '1'`)
  expect(knowing).toBe(12)
  expect(await trainingRows(day)).toEqual(before)
})
