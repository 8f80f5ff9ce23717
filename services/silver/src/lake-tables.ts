import { DIMENSIONS, ORDER_DIMENSIONS } from '@weir/books'
import { type Column, type Stream, streamNamed } from '@weir/contracts'
import type { Lake, Table } from '@weir/delta'
import { ENRICHED_COLUMNS } from '@weir/features'
import {
  byEventDate,
  lakeColumns,
  ORDERS_ENRICHED,
  REFUND_ENTRIES,
  REFUNDS_ENRICHED,
  type SilverTable,
} from '@weir/tables'
import { isBuiltIn } from './history-table.ts'

/** A changed row has the rest of its file copied, so a file holds about 300 kB. */
const PROPERTIES = {
  'delta.targetFileSize': String(8 * 2 ** 20),
  'parquet.targetFileRows': '8192',
  'rewrite.compression': 'zstd',
}
/** The rows are wider, and statistics on the features would let no query skip a file. */
const ORDERS_PROPERTIES = { ...PROPERTIES, 'parquet.targetFileRows': '4096', 'delta.dataSkippingNumIndexedCols': '14' }

export const ORDERS_TABLE: SilverTable = {
  path: ORDERS_ENRICHED,
  columns: ENRICHED_COLUMNS,
  key: 'order_id',
  timeColumn: 'created_ts',
}

const DIMENSION_COLUMNS: readonly Column[] = ORDER_DIMENSIONS.map((name) => ({ name, kind: DIMENSIONS[name].kind }))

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
    ...DIMENSION_COLUMNS,
    { name: 'updated_ts', kind: 'time' },
    { name: 'status', kind: 'text' },
    { name: 'reason', kind: 'text' },
  ],
  key: 'refund_id',
  timeColumn: 'created_ts',
}

export const ENTRIES_TABLE: SilverTable = {
  path: REFUND_ENTRIES,
  columns: [
    { name: 'entry_id', kind: 'text' },
    { name: 'entry_type', kind: 'text' },
    { name: 'refund_id', kind: 'text' },
    { name: 'order_id', kind: 'text' },
    { name: 'booked_ts', kind: 'time' },
    { name: 'event_date', kind: 'date' },
    { name: 'amount', kind: 'money' },
    { name: 'currency', kind: 'text' },
    { name: 'kind', kind: 'text' },
    { name: 'is_fraud', kind: 'boolean' },
    { name: 'is_void', kind: 'boolean' },
    ...DIMENSION_COLUMNS,
  ],
  key: 'entry_id',
  timeColumn: 'booked_ts',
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
    timeColumn: isBuiltIn(stream) && stream.timeFields.length === 1 ? (stream.timeFields[0] as string) : null,
  }
}

export function silverTables(streams: readonly Stream[]): SilverTable[] {
  // Gold reads the table of rates, also where nothing fills it.
  const rates = streamNamed('fx_rates', streams) ? [] : [streamNamed('fx_rates') as Stream]
  return [ORDERS_TABLE, REFUNDS_TABLE, ENTRIES_TABLE, ...[...streams, ...rates].map((stream) => streamTable(stream))]
}

export function openSilverTable(lake: Lake, table: SilverTable): Promise<Table> {
  const properties = table.path === ORDERS_ENRICHED ? ORDERS_PROPERTIES : PROPERTIES
  return lake.table(table.path, byEventDate(lakeColumns(table.columns), properties))
}

/**
 * Before a lenient field was a field, a producer could add a column of its name through the registry, with any type.
 * Such a table is emptied and loses the column. The upgrade fills it again from bronze.
 */
export async function dropClashingColumns(lake: Lake, stream: Stream): Promise<void> {
  const wanted = lakeColumns(stream.columns.filter(({ name }) => stream.fields[name]?.lenient))
  const table = wanted.length > 0 ? await lake.open(streamTable(stream).path) : null
  const clashing = (await table?.snapshot())?.columns.filter((stored) =>
    wanted.some(({ name, type }) => name === stored.name.toLowerCase() && type !== stored.type),
  )
  if (clashing?.length) await table?.reset(clashing.map(({ name }) => name))
}
