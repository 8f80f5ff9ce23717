import assert from 'node:assert'
import { DAY_MS, type Stream, streamNamed } from '@weir/contracts'
import { openIngestClient } from '@weir/importer'
import { sleep } from '@weir/runtime'
import { startPlatform, type TestPlatform } from '@weir/testkit'
import { withCleanUp } from './support/clean-up.ts'
import { type Figures, measureInRounds, ratio, seconds } from './support/measure.ts'
import { scrape, total } from './support/metrics.ts'
import { WAIT_SECONDS } from './support/order-files.ts'

const ORDERS = { small: 100_000, large: 1_000_000 }
const ORDERS_A_USER = 5
const ORDERS_A_SEND = 50_000
const LABELS = 9
/** For the commits and compactions that follow a piece of work. */
const SETTLE_MS = 3_000
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2

const DAY_START_MS = (Math.floor(Date.now() / DAY_MS) - 1) * DAY_MS
/** Half of the orders are from one country, and most are paid by card, so that some of gold's groups are large. */
const COUNTRIES = ['US', 'US', 'US', 'US', 'US', 'US', 'DE', 'GB', 'FR', 'CA', 'JP']
const METHODS = ['card', 'card', 'card', 'card', 'card', 'paypal', 'transfer']

const FRAUDS_IN_GOLD = `select ${[
  'sum(fraud_orders) from gold.revenue_daily',
  'sum(fraud_orders) from gold.revenue_hourly',
  'sum(fraud_orders) from gold.fraud_summary',
  'sum(fraud_count_30d) from gold.user_fraud_scores',
]
  .map((query, index) => `(select ${query})::integer as count_${index}`)
  .join()}`

async function sendDay(platform: TestPlatform, orders: number): Promise<void> {
  const line = (row: number): string =>
    JSON.stringify({
      order_id: `order-${row}`,
      created_ts: new Date(DAY_START_MS + Math.floor((row / orders) * DAY_MS)).toISOString(),
      user_id: `user-${(row * 7919) % Math.ceil(orders / ORDERS_A_USER)}`,
      merchant_id: `merchant-${row % 997}`,
      total_amount: (100 + ((row * 7919) % 30_011)) / 100,
      currency: 'USD',
      shipping_country: COUNTRIES[row % COUNTRIES.length],
      payment_method: METHODS[row % METHODS.length],
    })
  const client = openIngestClient(platform.endpoints.ingest)
  try {
    for (let first = 0; first < orders; first += ORDERS_A_SEND) {
      const lines = Array.from({ length: Math.min(ORDERS_A_SEND, orders - first) }, (_, index) => line(first + index))
      await client.send(streamNamed('orders') as Stream, lines)
    }
  } finally {
    client.close()
  }
  await platform.wait(WAIT_SECONDS)
}

/** Gives a function that calls another order of the day a fraud each time, and measures what that costs. */
function labeller(platform: TestPlatform, orders: number): () => Promise<Figures> {
  let labels = 0
  async function settledMb(): Promise<{ silver: number; gold: number }> {
    await sleep(SETTLE_MS)
    const samples = await scrape(platform.endpoints.console)
    const mb = (layer: string): number => total(samples, 'weir_lake_written_bytes_total', `table="${layer}/`) / 1e6
    return { silver: mb('silver'), gold: mb('gold') }
  }
  return async () => {
    const order_id = `order-${Math.floor(((++labels * GOLDEN_RATIO) % 1) * orders)}`
    const before = await settledMb()
    const { status } = await platform.post('/ingest-labels', { order_id, is_fraud: true })
    assert.equal(status, 200)
    const taken = await seconds(() => platform.wait(WAIT_SECONDS))
    for (const [frauds] of await Promise.all([platform.warehouse(FRAUDS_IN_GOLD), platform.sql(FRAUDS_IN_GOLD)]))
      assert.deepEqual(Object.values(frauds), Array(4).fill(labels), 'gold does not show each label once')
    const after = await settledMb()
    return { seconds: taken, silver_mb: after.silver - before.silver, gold_mb: after.gold - before.gold }
  }
}

/**
 * Under `weir up`: one fraud label on a day of 100,000 orders and on a day of a million, from its acknowledgement until
 * `weir wait` returns. The two platforms take turns.
 */
export function run(scale = 1): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const sizes: Figures = {}
    const variants: Record<string, () => Promise<Figures>> = {}
    for (const [name, count] of Object.entries(ORDERS)) {
      const orders = Math.ceil(count * scale)
      const platform = await startPlatform()
      defer(platform.stop)
      await sendDay(platform, orders)
      sizes[`${name}_orders`] = orders
      variants[name] = labeller(platform, orders)
    }
    const figures = await measureInRounds(variants, LABELS)
    return { ...sizes, ...figures, large_times: ratio(figures, 'large_seconds', 'small_seconds') }
  })
}
