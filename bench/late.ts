import { hash } from 'node:crypto'
import { DAY_MS } from '@weir/contracts'
import { sleep } from '@weir/runtime'
import { startPlatform, type TestPlatform } from '@weir/testkit'
import { withCleanUp } from './support/clean-up.ts'
import { type Figures, measureInRounds, quantile, ratio } from './support/measure.ts'
import { scrape, total } from './support/metrics.ts'
import { digestOrders, evenOrders, importOrders, type Order } from './support/order-files.ts'
import { allAlike } from './support/outputs.ts'
import { probeDuring } from './support/probes.ts'

const ORDERS = 200_000
const ORDERS_A_USER = 10
const BUSY_USER_ORDERS = 50_000
const DAYS = 29
const MERCHANT = 'merchant'
const BUSY_USER = { user: 'busy', merchant: 'other' }
/** For the commits and compactions that follow a piece of work. */
const SETTLE_MS = 3_000
const FRESHNESS_SECONDS = 15

const END_MS = Math.floor(Date.now() / DAY_MS) * DAY_MS
const START_MS = END_MS - DAYS * DAY_MS

function shuffled(orders: readonly Order[]): Order[] {
  const keyed = orders.map((order) => ({ order, key: hash('md5', order.id) }))
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ order }) => order)
}

let sentOrders = 0

/** Each is of another user, who has orders in the import, unless `owners` says otherwise. */
function oneOrder(when: 'late' | 'on time', owners: Partial<Order> = {}): Order[] {
  const [id, user] = [`more-${++sentOrders}`, `user-${sentOrders}`]
  return [{ id, user, merchant: MERCHANT, atMs: when === 'late' ? START_MS : Date.now(), cents: 4_200, ...owners }]
}

async function costOf(platform: TestPlatform, orders: Order[]): Promise<Figures> {
  async function settledBytes(): Promise<number> {
    await sleep(SETTLE_MS)
    return total(await scrape(platform.endpoints.console), 'weir_lake_written_bytes_total')
  }
  const before = await settledBytes()
  const seconds = await importOrders(platform, orders)
  return { seconds, lake_mb: ((await settledBytes()) - before) / 1e6 }
}

/** The delays of on-time orders to gold, while `work` is done again and again. So none is sent after the work is over. */
async function freshness(platform: TestPlatform, name: string, work: () => Promise<unknown>): Promise<Figures> {
  const endMs = performance.now() + FRESHNESS_SECONDS * 1000
  const probes = await probeDuring(platform, MERCHANT, async () => {
    while (performance.now() < endMs) await work()
  })
  const delays = probes.map(({ sentMs, shownMs }) => (shownMs - sentMs) / 1000)
  return {
    [`freshness_${name}_p50_seconds`]: quantile(delays, 0.5),
    [`freshness_${name}_p99_seconds`]: quantile(delays, 0.99),
  }
}

async function lateOrders(platform: TestPlatform, scale: number): Promise<Figures> {
  const figures = await measureInRounds({
    on_time_order: () => costOf(platform, oneOrder('on time')),
    late_order: () => costOf(platform, oneOrder('late')),
  })
  const during = async (name: string, work: () => Promise<unknown>): Promise<void> =>
    void Object.assign(figures, await freshness(platform, name, work))
  await during('alone', () => sleep(SETTLE_MS))
  await during('on_time_order', () => importOrders(platform, oneOrder('on time')))
  await during('late_order', () => importOrders(platform, oneOrder('late')))

  const busy = (row: number) => ({ id: `busy-${row}`, ...BUSY_USER })
  await importOrders(platform, evenOrders(Math.ceil(BUSY_USER_ORDERS * scale), [START_MS, END_MS], busy))
  const { seconds, lake_mb } = await costOf(platform, oneOrder('late', BUSY_USER))
  await during('busy_user', () => importOrders(platform, oneOrder('late', BUSY_USER)))

  // `weir wait` hastens commits, which helps the probes. So the base is the better of the two runs with no late order.
  for (const name of ['late_order', 'busy_user']) {
    for (const share of ['p50', 'p99']) {
      const times = (base: string): number =>
        ratio(figures, `freshness_${name}_${share}_seconds`, `freshness_${base}_${share}_seconds`)
      figures[`freshness_${name}_${share}_times`] = Math.max(times('alone'), times('on_time_order'))
    }
  }
  return { ...figures, busy_user_seconds: seconds as number, busy_user_lake_mb: lake_mb as number }
}

/**
 * Under `weir up`: one merchant's orders imported in three different sequences, then one more order dated on the first
 * day, and the freshness of on-time orders meanwhile. Each time runs from `weir import` until `weir wait` returns.
 */
export async function run(scale = 1): Promise<Figures> {
  const count = Math.ceil(ORDERS * scale)
  const users = Math.ceil(count / ORDERS_A_USER)
  const owners = (row: number) => ({ id: `order-${row}`, user: `user-${row % users}`, merchant: MERCHANT })
  const sorted = evenOrders(count, [START_MS, END_MS], owners)
  const same = allAlike()
  const figures: Figures = { orders: count }
  for (const [name, orders] of Object.entries({
    newest_first: sorted.toReversed(),
    shuffled: shuffled(sorted),
    sorted,
  })) {
    await withCleanUp(async (defer) => {
      const platform = await startPlatform()
      defer(platform.stop)
      figures[`${name}_seconds`] = await importOrders(platform, orders)
      console.error(`${name}: ${figures[`${name}_seconds`]} s`)
      same(await digestOrders(platform))
      if (name === 'sorted') Object.assign(figures, await lateOrders(platform, scale))
    })
  }
  return {
    ...figures,
    newest_first_times: ratio(figures, 'newest_first_seconds', 'sorted_seconds'),
    shuffled_times: ratio(figures, 'shuffled_seconds', 'sorted_seconds'),
    late_order_share: ratio(figures, 'late_order_seconds', 'sorted_seconds'),
  }
}
