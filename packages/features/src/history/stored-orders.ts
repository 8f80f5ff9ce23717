// What other services may ask of silver's `history.orders`.
import { IN_KEYS, type Queryable, selectByKeys } from '@weir/runtime'
import { type EnrichedOrder, featuresOf } from '../enriched-order.ts'
import { FEATURES, type Features } from '../feature-list.ts'

/**
 * A SQL condition that is true if history holds the order. `orderIdSql` is a SQL expression, never a user's text.
 * `offset 0` makes Postgres look up each id in the index, where it might otherwise hash the whole table.
 */
export function isOrderStoredSql(orderIdSql: string): string {
  return `exists (select from history.orders where _key = ${orderIdSql} offset 0)`
}

/** The features that silver has stored for these orders, by order id. An order that history lacks has no entry. */
export async function loadStoredFeatures(
  database: Queryable,
  orderIds: readonly string[],
): Promise<Map<string, Features>> {
  const sql = `select order_id, ${FEATURES} from silver.orders_enriched where order_id ${IN_KEYS}`
  const orders = await selectByKeys<EnrichedOrder>(database, sql, orderIds)
  return new Map(orders.map((order) => [order.order_id, featuresOf(order)]))
}
