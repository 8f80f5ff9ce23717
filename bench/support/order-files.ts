import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { type TestPlatform, tempDir } from '@weir/testkit'
import { seconds } from './measure.ts'

export const WAIT_SECONDS = 3_600

export interface Order {
  id: string
  atMs: number
  user: string
  merchant: string
  cents: number
}

/** Orders at even steps from `startMs` to `endMs`, oldest first. */
export function evenOrders(
  count: number,
  [startMs, endMs]: [number, number],
  owners: (row: number) => Pick<Order, 'id' | 'user' | 'merchant'>,
): Order[] {
  return Array.from({ length: count }, (_, row) => ({
    ...owners(row),
    atMs: startMs + Math.floor(((row + 0.5) / count) * (endMs - startMs)),
    cents: 100 + ((row * 7919) % 50_000),
  }))
}

/** Writes the orders to a CSV file, and gives the seconds from the start of `weir import` until `weir wait` returns. */
export async function importOrders(platform: TestPlatform, orders: readonly Order[]): Promise<number> {
  const file = join(tempDir(), 'orders.csv')
  const lines = orders.map(({ id, atMs, user, merchant, cents }) =>
    [id, new Date(atMs).toISOString(), user, merchant, (cents / 100).toFixed(2), 'EUR'].join(),
  )
  await writeFile(file, ['order_id,created_ts,user_id,merchant_id,total_amount,currency', ...lines, ''].join('\n'))
  return seconds(async () => {
    await platform.json(['import', 'orders', file])
    await platform.wait(WAIT_SECONDS)
  })
}

/**
 * Digests of the enriched orders and of gold in the lake. Columns that begin with an underscore say when and where an
 * event arrived, and are left out.
 */
export function digestOrders(platform: TestPlatform, where = 'true'): Promise<unknown> {
  const digests = ['silver.orders_enriched', 'gold.revenue_hourly', 'gold.fraud_summary'].map(
    (table) => `select '${table}' as name, count(*) as rows, sum(hash(t))::text as hash
      from (select columns('^[^_].*') from ${table} where ${where}) t`,
  )
  return platform.sql(`${digests.join(' union all ')} order by name`)
}
