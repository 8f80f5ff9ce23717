/** `history.orders` holds each order's own fields, its date and its verdict timeline. */
import { type Micros, type Row, type Stream, streamNamed } from '@weir/contracts'
import type { EnrichedOrder } from '@weir/features'
import { type Connection, IN_KEYS, selectByKeys } from '@weir/runtime'

export type OrderFact = Row &
  Pick<
    EnrichedOrder,
    'order_id' | 'user_id' | 'merchant_id' | 'total_amount' | 'currency' | 'is_fraud' | 'event_date' | '_verdicts'
  > & { created_ts: Micros }

/** The order's id is the table's `_key`. */
export const ORDER_FACT_COLUMNS: readonly string[] = [
  ...(streamNamed('orders') as Stream).columns.map(({ name }) => name).filter((name) => name !== 'order_id'),
  'event_date',
  '_verdicts',
]

export const SELECT_ORDER_FACTS = `select _key as order_id, ${ORDER_FACT_COLUMNS} from history.orders`

export function loadOrderFacts(connection: Connection, ids: readonly string[]): Promise<OrderFact[]> {
  return selectByKeys<OrderFact>(connection, `${SELECT_ORDER_FACTS} where _key ${IN_KEYS}`, ids)
}
