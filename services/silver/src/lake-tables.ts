import type { Column, Stream } from '@weir/contracts'
import type { Lake, Table } from '@weir/delta'
import { ENRICHED_COLUMNS } from '@weir/features'
import { byEventDate, lakeColumns, ORDERS_ENRICHED, REFUNDS_ENRICHED } from '@weir/tables'

/** A silver table in the lake. Outbox entries carry this, so that any worker can publish them. */
export interface SilverTable {
  path: string
  columns: readonly Column[]
  key: string
  /** A column that holds the event time of every row, by which files are skipped in a merge. */
  timeColumn: string | null
}

/** A late verdict rewrites the file that holds its order, so files stay small. */
const PROPERTIES = { 'delta.targetFileSize': String(8 * 2 ** 20) }

export const ORDERS_TABLE: SilverTable = {
  path: ORDERS_ENRICHED,
  columns: ENRICHED_COLUMNS,
  key: 'order_id',
  timeColumn: 'created_ts',
}

export const REFUNDS_TABLE: SilverTable = {
  path: REFUNDS_ENRICHED,
  columns: [
    { name: 'refund_id', kind: 'text' },
    { name: 'order_id', kind: 'text' },
    { name: 'created_ts', kind: 'time' },
    { name: 'event_date', kind: 'date' },
    { name: 'amount', kind: 'money' },
    { name: 'currency', kind: 'text' },
    { name: 'kind', kind: 'text' },
    { name: 'is_fraud', kind: 'boolean' },
    { name: 'shipping_country', kind: 'text' },
    { name: 'payment_method', kind: 'text' },
    { name: 'amount_tier', kind: 'text' },
  ],
  key: 'refund_id',
  timeColumn: 'created_ts',
}

const OWN_COLUMNS: readonly Column[] = [
  { name: 'event_date', kind: 'date' },
  { name: '_event_key', kind: 'text' },
]

/** Of the fields that producers have added through the registry, those whose names are free. */
export function usableColumns(added: readonly Column[]): Column[] {
  const taken = new Set(OWN_COLUMNS.map(({ name }) => name))
  return added.filter(({ name }) => !name.startsWith('_') && !taken.has(name.toLowerCase()))
}

export function streamTable(stream: Stream, added: readonly Column[] = []): SilverTable {
  return {
    path: `silver/${stream.name}`,
    columns: [...stream.columns, ...OWN_COLUMNS, ...added],
    key: '_event_key',
    timeColumn: stream.timeFields.length === 1 ? (stream.timeFields[0] as string) : null,
  }
}

export function silverTables(streams: readonly Stream[]): SilverTable[] {
  return [ORDERS_TABLE, REFUNDS_TABLE, ...streams.map((stream) => streamTable(stream))]
}

export function openSilverTable(lake: Lake, table: SilverTable): Promise<Table> {
  return lake.table(table.path, byEventDate(lakeColumns(table.columns), PROPERTIES))
}
