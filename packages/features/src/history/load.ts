import type { Queryable } from '@weir/runtime'
import type { DeviceUser, History } from '../enrich.ts'
import type { EnrichedOrder } from '../enriched-order.ts'
import type { Label, Payment, Refund } from '../facts.ts'
import type { OrderEvents } from '../outcome.ts'
import { loadMerchantDays } from './merchant-history.ts'
import { IN_KEYS, selectByKeys, together } from './query.ts'
import { loadUserHistories, type UnstoredOrder } from './user-history.ts'

/**
 * The stored past of these orders. Those of them that are not stored as they are now must be among `unstored`.
 * A caller that already has their merchants' days can give those.
 */
export async function loadHistory(
  database: Queryable,
  orders: readonly EnrichedOrder[],
  unstored: readonly UnstoredOrder[],
  merchantDays?: History['merchants'],
): Promise<History> {
  const deviceIds = [...new Set(orders.map((order) => order.device_id))].filter((id) => id !== null)
  const [sightings, users, merchants] = await together(
    database,
    () =>
      selectByKeys<DeviceUser>(database, `select * from history.device_users where device_id ${IN_KEYS}`, deviceIds),
    () => loadUserHistories(database, orders, unstored),
    async () => merchantDays ?? loadMerchantDays(database, orders),
  )
  return { users, merchants, devices: Map.groupBy(sightings, (sighting) => sighting.device_id) }
}

/** Gives a look-up of the stored payments, labels and refunds of each of these orders. */
export async function loadOrderEvents(
  database: Queryable,
  orderIds: readonly string[],
): Promise<(orderId: string) => OrderEvents> {
  const load = async <T extends { order_id: string | null }>(
    table: string,
    columns: string,
  ): Promise<Map<string | null, T[]>> => {
    const sql = `select _key, order_id, created_ts, ${columns} from history.${table} where order_id ${IN_KEYS}`
    return Map.groupBy(await selectByKeys<T>(database, sql, orderIds), (row) => row.order_id)
  }
  const [payments, labels, refunds] = await together(
    database,
    () => load<Payment>('payments', 'payment_outcome, is_3ds_authenticated, payment_risk_score'),
    () => load<Label>('labels', 'is_fraud'),
    () => load<Refund>('refunds', 'user_id, amount, currency, kind, is_fraud, updated_ts, status, reason, _owner'),
  )
  return (id) => ({ payments: payments.get(id) ?? [], labels: labels.get(id) ?? [], refunds: refunds.get(id) ?? [] })
}
