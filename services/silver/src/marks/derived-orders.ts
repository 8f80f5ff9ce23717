/** Writes orders' rows: the derived columns to `history.derived_orders`, and the whole row to the outbox. */
import type { Micros, Row } from '@weir/contracts'
import { ENRICHED_COLUMNS, type EnrichedOrder, MERCHANT_FEATURES } from '@weir/features'
import { type Connection, copyCsv, IN_KEYS, selectByKeys } from '@weir/runtime'
import { cellWriter, csvPieces } from '../csv.ts'
import { ORDERS_TABLE } from '../lake-tables.ts'
import { ORDER_FACT_COLUMNS } from '../order-facts.ts'
import type { Work } from './marks.ts'

const STORED_ELSEWHERE = new Set(['order_id', ...ORDER_FACT_COLUMNS, ...MERCHANT_FEATURES])
const NAMES = ENRICHED_COLUMNS.map(({ name }) => name)
export const DERIVED_COLUMNS: readonly string[] = NAMES.filter((name) => !STORED_ELSEWHERE.has(name))

/** The lake's columns, in runs that are all derived or all not. A derived run is formatted once and then copied. */
const RUNS = NAMES.reduce<string[][]>((runs, name) => {
  const last = runs.at(-1)
  if (last && STORED_ELSEWHERE.has(last[0] as string) === STORED_ELSEWHERE.has(name)) last.push(name)
  else runs.push([name])
  return runs
}, []).map((names) => ({ write: cellWriter(names), isDerived: !STORED_ELSEWHERE.has(names[0] as string) }))

export async function loadDerived(connection: Connection, ids: readonly string[]): Promise<Map<string, Row>> {
  const rows = await selectByKeys<Row>(connection, `select * from history.derived_orders where _key ${IN_KEYS}`, ids)
  return new Map(rows.map((row) => [row._key as string, row]))
}

export function differs(stored: Row, order: EnrichedOrder): boolean {
  return DERIVED_COLUMNS.some((name) => stored[name] !== order[name])
}

/** Gives the time of each row that was there. */
async function deleteDerived(connection: Connection, ids: readonly string[]): Promise<Map<string, Micros>> {
  const sql = `delete from history.derived_orders where _key ${IN_KEYS} returning _key, _time`
  const rows = await selectByKeys<{ _key: string; _time: Micros }>(connection, sql, ids)
  return new Map(rows.map(({ _key, _time }) => [_key, _time]))
}

/** `stored` are the rows that were read. If another transaction has added one since, this fails and is tried again. */
export async function writeOrders(
  { connection, outbox }: Work,
  orders: readonly EnrichedOrder[],
  stored: ReadonlyMap<string, Row>,
): Promise<void> {
  if (orders.length === 0) return
  const times = await deleteDerived(
    connection,
    orders.map((order) => order.order_id).filter((id) => stored.has(id)),
  )
  const rows = outbox.rowsOf(ORDERS_TABLE)
  const pieces = csvPieces(orders, (derived, order) => {
    const csv = rows.begin(order.event_date)
    for (const { write, isDerived } of RUNS) {
      const start = csv.at
      write(csv, order)
      if (isDerived) derived.cellsOf(csv, start)
    }
    rows.end(order.order_id, times.get(order.order_id))
    derived.cell(order.order_id)
    derived.cell(order.created_ts)
  })
  await copyCsv(connection, 'history.derived_orders', [...DERIVED_COLUMNS, '_key', '_time'], pieces)
}

/** Gives the ids of the rows that were there. */
export async function removeOrders({ connection, outbox }: Work, ids: readonly string[]): Promise<string[]> {
  const times = await deleteDerived(connection, ids)
  for (const [id, time] of times) outbox.rowsOf(ORDERS_TABLE).remove(id, time)
  return [...times.keys()]
}
