/**
 * What silver and gold should hold, worked out the slow and obvious way from events as users send them.
 * It shares no code with the product. Events are `{ stream, event }` in log order, and settings are as in the file.
 */
import { expectedEntries } from './oracle/entries.ts'
import { expectedConverted, expectedFraud, expectedRevenue, expectedUsers, groupsOf } from './oracle/gold.ts'
import { expectedOrders } from './oracle/orders.ts'
import { rateFinder } from './oracle/rates.ts'

export { expectedOrders }

/** The rows of each table that is both in the lake and in Postgres. Money is text with four places. */
export function expectedTables(events, settings = {}) {
  const orders = expectedOrders(events, settings)
  const entries = expectedEntries(events, orders, settings)
  const days = groupsOf(orders, entries)
  const daily = days.map(expectedRevenue)
  return {
    'silver.orders_enriched': orders,
    'silver.refund_entries_enriched': entries,
    'gold.revenue_daily': daily,
    'gold.revenue_hourly': groupsOf(orders, entries, settings.timezone ?? 'UTC').map(expectedRevenue),
    'gold.fraud_summary': days.map(expectedFraud),
    'gold.revenue_converted': expectedConverted(daily, rateFinder(events, settings), settings.currency),
    'gold.user_fraud_scores': expectedUsers(orders),
  }
}

/** The columns of `actual` that `expected` has, with fractions that agree to nine digits made equal. */
export function comparable(actual, expected) {
  return actual.map((row, index) =>
    Object.fromEntries(
      Object.entries(expected[index] ?? row).map(([name, wanted]) => {
        const close =
          typeof wanted === 'number' &&
          typeof row[name] === 'number' &&
          Math.abs(row[name] - wanted) <= 1e-9 * Math.abs(wanted)
        return [name, close ? wanted : row[name]]
      }),
    ),
  )
}
