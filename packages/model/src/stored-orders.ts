import { DAY_MS } from '@weir/contracts'
import { type Lake, type Snapshot, sqlText } from '@weir/delta'
import { UserError } from '@weir/runtime'
import { ORDERS_ENRICHED } from '@weir/tables'

/** UTC dates as `YYYY-MM-DD`. Both are included. */
export interface DateSpan {
  from: string
  to: string
}

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10)
}

export function checkSpan({ from, to }: DateSpan): void {
  for (const date of [from, to]) {
    if (!/^\d{4}-\d\d-\d\d$/.test(date) || Number.isNaN(Date.parse(date)) || addDays(date, 0) !== date) {
      throw new UserError(`${JSON.stringify(date)} is not a date such as 2026-02-26`)
    }
  }
  if (from > to) throw new UserError(`the first date, ${from}, is after the last, ${to}`)
}

/** The present state of `silver.orders_enriched`, or null if silver has never run. */
export async function enrichedOrders(lake: Lake): Promise<Snapshot | null> {
  return (await lake.open(ORDERS_ENRICHED))?.snapshot() ?? null
}

/** A parenthesised relation with the orders of these dates. */
export async function ordersOf(orders: Snapshot, { from, to }: DateSpan): Promise<string> {
  const scan = await orders.scan({ range: { column: 'event_date', min: from, max: to } })
  return `(from ${scan} where event_date between ${sqlText(from)} and ${sqlText(to)})`
}
