import { IN_KEYS, type Queryable, selectByKeys, together } from '@weir/runtime'
import type { History } from '../enrich.ts'
import type { EnrichedOrder } from '../enriched-order.ts'
import type { DeviceUser, Label, Payment, Refund } from '../facts.ts'
import type { OrderEvents } from '../outcome.ts'
import { selectList } from './columns.ts'
import { loadMerchantDays } from './merchant-history.ts'
import { loadUserHistories, type UnstoredOrder } from './user-history.ts'

/**
 * Loads the history that the features of these orders need. An order that is new, or differs from its stored row, must
 * also be in `unstored`. A caller that has already loaded the merchants' days can pass them, and likewise name
 * the users of whom `unstored` has every order from their first to their last in `orders`.
 */
export async function loadHistory(
  database: Queryable,
  orders: readonly EnrichedOrder[],
  unstored: readonly UnstoredOrder[],
  merchantDays?: History['merchants'],
  loadedUsers?: ReadonlySet<string>,
): Promise<History> {
  const deviceIds = [...new Set(orders.map((order) => order.device_id))].filter((id) => id !== null)
  const [sightings, users, merchants] = await together(
    database,
    () =>
      selectByKeys<DeviceUser>(database, `select * from history.device_users where device_id ${IN_KEYS}`, deviceIds),
    () => loadUserHistories(database, orders, unstored, loadedUsers),
    async () => merchantDays ?? loadMerchantDays(database, orders),
  )
  return { users, merchants, devices: Map.groupBy(sightings, (sighting) => sighting.device_id) }
}

type EventOfOrder = { payments: Payment; labels: Label; refunds: Refund }

/** Gives a look-up of the stored events of one stream that name each of these orders. */
export async function loadEventsOfOrders<S extends keyof EventOfOrder>(
  database: Queryable,
  stream: S,
  orderIds: readonly string[],
): Promise<(orderId: string) => EventOfOrder[S][]> {
  const columns = stream === 'refunds' ? `${selectList(stream)}, _owner` : selectList(stream)
  const sql = `select ${columns} from history.${stream} where order_id ${IN_KEYS}`
  const events = Map.groupBy(await selectByKeys<EventOfOrder[S]>(database, sql, orderIds), (row) => row.order_id)
  return (id) => events.get(id) ?? []
}

/** Gives a look-up of the stored payments, labels and refunds of each of these orders. */
export async function loadOrderEvents(
  database: Queryable,
  orderIds: readonly string[],
): Promise<(orderId: string) => OrderEvents> {
  const [payments, labels, refunds] = await together(
    database,
    () => loadEventsOfOrders(database, 'payments', orderIds),
    () => loadEventsOfOrders(database, 'labels', orderIds),
    () => loadEventsOfOrders(database, 'refunds', orderIds),
  )
  return (id) => ({ payments: payments(id), labels: labels(id), refunds: refunds(id) })
}
