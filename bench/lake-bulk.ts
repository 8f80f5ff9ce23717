import { hash } from 'node:crypto'
import { DAY_MS } from '@weir/contracts'
import { startPlatform, type TestPlatform } from '@weir/testkit'
import { bytesWritten } from './lake/written.ts'
import { withCleanUp } from './support/clean-up.ts'
import { type Figures, seconds } from './support/measure.ts'
import { evenOrders, importOrders, type Order, WAIT_SECONDS } from './support/order-files.ts'

const ORDERS = 200_000
const ORDERS_A_USER = 10
const DAYS = 29
const END_MS = Math.floor(Date.now() / DAY_MS) * DAY_MS
const START_MS = END_MS - DAYS * DAY_MS

/** The time that the work takes, and the megabytes that it adds to the lake. */
async function costOf(name: string, platform: TestPlatform, work: () => Promise<number>): Promise<Figures> {
  const before = await bytesWritten(platform)
  const figures: Figures = { [`${name}_seconds`]: await work() }
  const after = await bytesWritten(platform)
  for (const key of ['files', 'silver_files', 'silver_merge'])
    figures[`${name}_${key}_mb`] = ((after[key] ?? 0) - (before[key] ?? 0)) / 1e6
  console.error(JSON.stringify(figures))
  return figures
}

function label(platform: TestPlatform, { id }: Order): Promise<number> {
  return seconds(async () => {
    await platform.post('/ingest-labels', { order_id: id, is_fraud: true, created_ts: new Date().toISOString() })
    await platform.wait(WAIT_SECONDS)
  })
}

/**
 * What the lake is sent for one merchant's orders: imported over 29 days in three sequences, and all on one day. A late
 * order follows the sorted import, and a label the day.
 */
export async function run(scale = 1): Promise<Figures> {
  const count = Math.ceil(ORDERS * scale)
  const owners = (row: number) => ({
    id: `order-${row}`,
    user: `user-${row % Math.ceil(count / ORDERS_A_USER)}`,
    merchant: 'merchant',
  })
  const sorted = evenOrders(count, [START_MS, END_MS], owners)
  const byHash = new Map(sorted.map((order) => [hash('md5', order.id), order]))
  const imports = {
    sorted,
    newest_first: sorted.toReversed(),
    shuffled: [...byHash.keys()].sort().map((key) => byHash.get(key) as Order),
    one_day: evenOrders(count, [END_MS - DAY_MS, END_MS], owners),
  }
  const late = { ...owners(count), atMs: START_MS, cents: 4_200 }
  const figures: Figures = {}
  for (const [name, orders] of Object.entries(imports)) {
    await withCleanUp(async (defer) => {
      const platform = await startPlatform()
      defer(platform.stop)
      const measure = async (own: string, work: () => Promise<number>): Promise<Figures> =>
        Object.assign(figures, await costOf(own, platform, work))
      await measure(name, () => importOrders(platform, orders))
      if (name === 'sorted') await measure('late_order', () => importOrders(platform, [late]))
      if (name === 'one_day') await measure('label', () => label(platform, orders[count >> 1] as Order))
    })
  }
  return figures
}
