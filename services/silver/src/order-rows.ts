import type { Micros } from '@weir/contracts'
import { ENRICHED_COLUMNS, type EnrichedOrder, IN_KEYS, selectByKeys } from '@weir/features'
import { type Connection, copyCsv } from '@weir/runtime'
import { Csv, cellWriter } from './csv.ts'
import { MARK_COLUMNS, type Mark } from './identity.ts'
import { ORDERS_TABLE } from './lake-tables.ts'
import { enqueueByDate, OutboxRows } from './outbox.ts'

const NAMES = ENRICHED_COLUMNS.map(({ name }) => name)
const writeOrder = cellWriter(NAMES)
const writeMark = cellWriter(MARK_COLUMNS)

export type StoredOrder = EnrichedOrder & Mark

export interface OrderWrite {
  order: EnrichedOrder
  mark: Mark
  /** The event time of the lake row that it replaces. */
  replaces: Micros | undefined
}

export function loadOrders(connection: Connection, ids: readonly string[]): Promise<StoredOrder[]> {
  return selectByKeys<StoredOrder>(connection, `select * from history.orders where _key ${IN_KEYS}`, ids)
}

/** Writes orders that history does not hold, to history and the outbox. */
export async function insertOrders(connection: Connection, writes: readonly OrderWrite[]): Promise<void> {
  if (writes.length === 0) return
  const [rows, stored] = [new OutboxRows(), new Csv()]
  for (const { order, mark, replaces } of writes) {
    const start = rows.csv.length
    writeOrder(rows.csv, order)
    stored.cellsOf(rows.csv, start)
    rows.endRow(replaces)
    stored.cell(order._verdicts)
    writeMark(stored, mark)
    stored.endLine()
  }
  await copyCsv(connection, 'history.orders', [...NAMES, '_verdicts', ...MARK_COLUMNS], stored.bytes)
  await enqueueByDate(
    connection,
    ORDERS_TABLE,
    rows,
    writes.map(({ order }) => order.event_date),
  )
}

/** Writes new values of stored orders whose own fields are as they were. */
export async function rewriteOrders(connection: Connection, orders: readonly StoredOrder[]): Promise<void> {
  if (orders.length === 0) return
  await selectByKeys(
    connection,
    `delete from history.orders where _key ${IN_KEYS}`,
    orders.map((order) => order._key),
  )
  await insertOrders(
    connection,
    orders.map((order) => ({ order, mark: order, replaces: order.created_ts })),
  )
}

export function differs(before: EnrichedOrder, after: EnrichedOrder): boolean {
  return before._verdicts !== after._verdicts || NAMES.some((name) => before[name] !== after[name])
}
