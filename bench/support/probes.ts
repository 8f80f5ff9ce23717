import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { openDatabase, sleep } from '@weir/runtime'
import { type TestPlatform, testContext } from '@weir/testkit'

const PROBE_EVERY_MS = 200
const POLL_MS = 50
const PROBE_WAIT_MAX_MS = 600_000
export const PROBE_CURRENCY = 'XTS'

export interface Probe {
  /** When ingest acknowledged it, and when gold in Postgres showed it, by `performance.now()`. */
  sentMs: number
  shownMs: number
}

/**
 * Sends on-time orders of different users for as long as `work` runs, and follows each into gold in Postgres. Each has
 * its own payment method, and so its own row of gold.
 */
export async function probeDuring(
  platform: TestPlatform,
  merchant: string,
  work: () => Promise<unknown>,
): Promise<Probe[]> {
  const database = openDatabase(platform.endpoints.postgres, testContext().logger, 1)
  const waiting = new Map<string, number>()
  const probes: Probe[] = []
  let [isWorking, isSending] = [true, true]

  async function send(): Promise<void> {
    while (isWorking) {
      const id = `probe_${randomUUID().slice(0, 8)}`
      const order = { order_id: id, user_id: id, payment_method: id, merchant_id: merchant, currency: PROBE_CURRENCY }
      const reply = await platform.post('/ingest-orders', { ...order, total_amount: 1, created_ts: new Date() })
      assert.equal(reply.body.accepted, 1)
      waiting.set(id, performance.now())
      await sleep(PROBE_EVERY_MS)
    }
  }

  async function watch(): Promise<void> {
    const sql = 'select payment_method from gold.revenue_daily where currency = $1 and payment_method = any($2)'
    for (; isSending || waiting.size > 0; await sleep(POLL_MS)) {
      for (const { payment_method: id } of (await database.query(sql, [PROBE_CURRENCY, [...waiting.keys()]])).rows) {
        probes.push({ sentMs: waiting.get(id) as number, shownMs: performance.now() })
        waiting.delete(id)
      }
      const oldestMs = waiting.values().next().value ?? Infinity
      assert(performance.now() - oldestMs < PROBE_WAIT_MAX_MS, 'a probe has not reached gold')
    }
  }

  try {
    await Promise.all([work().finally(() => (isWorking = false)), send().finally(() => (isSending = false)), watch()])
  } finally {
    isWorking = false
    await database.end()
  }
  return probes
}
