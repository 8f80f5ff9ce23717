/** Computes the tables by date. A figure is always computed from all of its rows, and never from its earlier value. */
import { sqlText } from '@weir/delta'
import { ORDERS_ENRICHED, REFUND_ENTRIES, wallClockSql } from '@weir/tables'
import { datesWithOtherValuesSql } from './changes.ts'
import { DATE_TABLES, HOLISTIC_INPUTS, HOLISTIC_MEASURES, ledgerSql } from './date-tables.ts'
import { columnsOf, selectGroupsSql } from './gold-table.ts'
import type { Pass } from './pass.ts'
import { storeRows, type Write } from './store-rows.ts'

/** The tables that `Pass.changedRows` has given, by source. */
export type ChangedRows = Record<string, string>

async function ledgerOn(pass: Pass, dates: readonly string[]): Promise<string> {
  const orders = await pass.view(ORDERS_ENRICHED).rowsOn(dates)
  return ledgerSql(orders, await pass.view(REFUND_ENTRIES).rowsOn(dates), wallClockSql(pass.settings.timezone, dates))
}

export async function sumDates(pass: Pass, dates: readonly string[], mode: Write['mode']): Promise<void> {
  const ledger = await ledgerOn(pass, dates)
  await storeRows(
    pass,
    DATE_TABLES.map((gold) => ({ gold, rows: gold.select(ledger), keys: dates, mode })),
  )
}

/**
 * Computes only the groups that have a changed row. If no order has come, gone, moved or changed its amount or user,
 * as with a verdict or a refund, the percentiles and distinct counts stay as they are stored.
 */
export async function sumChangedGroups(pass: Pass, dates: readonly string[], changed: ChangedRows): Promise<void> {
  const onDates = (path: string): string => `(from ${changed[path]} where event_date in (${dates.map(sqlText)}))`
  const orders = onDates(ORDERS_ENRICHED)
  const changedLedger = ledgerSql(orders, onDates(REFUND_ENTRIES), wallClockSql(pass.settings.timezone, dates))
  const moved = await pass.lake.duck.all(`${datesWithOtherValuesSql(orders, HOLISTIC_INPUTS)} limit 1`)
  const ledger = await ledgerOn(pass, dates)
  const writes = DATE_TABLES.map((gold): Write => {
    const kept = moved.length > 0 ? [] : columnsOf(gold).filter((name) => name in HOLISTIC_MEASURES)
    // A group that has no stored row then has refund entries alone.
    const constants = Object.fromEntries(kept.map((name) => [name, HOLISTIC_MEASURES[name] as string]))
    return { gold, rows: selectGroupsSql(gold, ledger, changedLedger, constants), keys: dates, mode: 'patch', kept }
  })
  await storeRows(pass, writes)
}
