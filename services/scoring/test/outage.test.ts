import { openPostgresLog } from '@weir/log'
import { migrate, openDatabase } from '@weir/runtime'
import { eventually, startPostgres, testContext } from '@weir/testkit'
import { afterAll, expect, test } from 'vitest'
import { sweepScored } from '../src/scored-orders.ts'
import { startCopy } from './support.ts'

const postgres = await startPostgres()
const database = openDatabase(postgres.url, testContext().logger)
await migrate(database)
const log = await openPostgresLog(database)
const [scoring, hasty] = [await startCopy({ database, log }), await startCopy({ database, log, historyTimeoutMs: 200 })]

afterAll(async () => {
  await Promise.all([scoring.stop(), hasty.stop()])
  await log.close()
  await database.end()
  await postgres.stop()
})

const order = (user_id, second) => ({
  order_id: `${user_id}-${second}`,
  user_id,
  created_ts: `2026-05-01T10:00:0${second}Z`,
  total_amount: 3,
  currency: 'USD',
  payment: { payment_risk_score: 0.9 },
  device: { device_id: 'd1', vpn_detected: true },
})

test('while history hangs, it answers at its deadline and says why', async () => {
  const blocker = await database.connect()
  await blocker.query('begin; lock table history.orders')
  const { body } = await hasty.post('/score', order('slow', 1))
  await blocker.query('rollback')
  blocker.release()
  expect(body).toMatchObject({ degraded: true, degraded_reason: 'history did not answer within 200 ms' })
})

test('without Postgres it scores from the request, sees a burst, and catches up afterwards', async () => {
  expect((await scoring.post('/score', order('u', 1))).body.degraded).toBe(false)
  await postgres.stop()
  const during = []
  for (const second of [2, 3, 3, 4]) during.push((await scoring.post('/score', order('u', second))).body)
  expect(during.map(({ features }) => features.velocity_1h)).toEqual([null, 1, 1, 2])
  expect(during[3]).toMatchObject({
    degraded: true,
    degraded_reason: 'history is unreachable',
    is_fraud: true,
    features: { total_amount: 3, payment_risk_score: 0.9, vpn_detected: 1, chargeback_count: null },
  })
  expect((await scoring.get('/ready')).status).toBe(200)
  expect(await scoring.metric('weir_score_history_up')).toBe(0)
  expect(await scoring.metric('weir_decisions_waiting')).toBeGreaterThanOrEqual(4)

  await postgres.start()
  await eventually(async () => (await scoring.metric('weir_score_history_up')) === 1)
  await eventually(async () => expect((await hasty.post('/score', order('u', 5))).body.features.velocity_1h).toBe(4))
  await eventually(async () => (await scoring.metric('weir_decisions_waiting')) === 0)
  const reader = await log.subscribe({ group: 'test', topics: ['decisions'], resume: async () => new Map() })
  const logged = new Set()
  await eventually(async () => {
    const batch = await reader.take({ recordsMax: 100, lingerMs: 0, waitMs: 100, signal: new AbortController().signal })
    for (const record of batch.flatMap((slice) => slice.records)) logged.add(JSON.parse(record.value).decision_id)
    return during.every((decision) => logged.has(decision.decision_id))
  })
  await reader.close()
})

test('an order that is never ingested stops counting after a day', async () => {
  for (const second of [1, 2]) await scoring.post('/score', order('old', second))
  await database.query("update scoring.scored_orders set scored_at = now() - interval '25 h' where order_id = 'old-1'")
  await sweepScored(database)
  expect((await scoring.post('/score', order('old', 3))).body.features.velocity_1h).toBe(1)
})
