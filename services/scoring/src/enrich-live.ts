import type { Micros } from '@weir/contracts'
import {
  addHistoryFeatures,
  BASE_FEATURES,
  type DeviceEvent,
  type EnrichedOrder,
  emptyHistory,
  entryOf,
  FEATURES,
  type FeatureName,
  type Features,
  featuresOf,
  type History,
  loadHistory,
  loadOrderEvents,
  type OrderEvents,
  OWN_FEATURES,
  outcomeOf,
  type Payment,
} from '@weir/features'
import type { Queryable } from '@weir/runtime'
import { exchangeScored, type ScoredOrder } from './scored-orders.ts'

/** An order to score, with the events that came with it. */
export interface Checkout {
  order: EnrichedOrder
  payment: Payment | null
  device: DeviceEvent | null
}

const NO_EVENTS: OrderEvents = { payments: [], labels: [], refunds: [] }

/** A payment that came with the order takes the place of a stored one with its id. */
function outcomeWith({ order, payment }: Checkout, stored: OrderEvents, labelDelay: Micros): Partial<EnrichedOrder> {
  const payments = payment ? [...stored.payments.filter(({ _key }) => _key !== payment._key), payment] : stored.payments
  return { ...outcomeOf(order, { ...stored, payments }, labelDelay) }
}

export function scoredOrderOf({ order, device }: Checkout, labelDelay: Micros): ScoredOrder {
  const { order_id, user_id, created_ts, total_amount, currency } = order
  const { _verdicts } = outcomeOf(order, NO_EVENTS, labelDelay)
  return { order_id, user_id, created_ts, total_amount, currency, _verdicts, device }
}

/** Features count distinct devices and users, so an event that history holds too does no harm here. */
function addDevice(history: History, device: DeviceEvent): void {
  history.users.get(device.user_id)?.devices.push(device)
  const sightings = entryOf(history.devices, device.device_id, () => [])
  const known = sightings.findIndex((sighting) => sighting.user_id === device.user_id)
  if (known === -1) sightings.push(device)
  else if (device.created_ts < (sightings[known]?.created_ts ?? 0)) sightings[known] = device
}

/** Each order counts once: in the version that is being scored, else in history's, else as it was scored. */
function addScored(history: History, scored: readonly ScoredOrder[], ownIds: readonly string[]): void {
  const counted = new Set(ownIds)
  for (const { orders } of history.users.values()) for (const order of orders) counted.add(order.order_id)
  for (const order of scored) {
    if (!counted.has(order.order_id)) history.users.get(order.user_id as string)?.orders.push(order)
    counted.add(order.order_id)
    if (order.device) addDevice(history, order.device)
  }
}

function distinct(values: readonly (string | null)[]): string[] {
  return [...new Set(values)].filter((value) => value !== null)
}

/**
 * The features of orders with distinct ids, from silver's history and the scored orders that it does not hold yet.
 * `saving` are remembered for later orders, in every copy of the service.
 */
export async function enrichLive(
  connection: Queryable,
  checkouts: readonly Checkout[],
  saving: readonly ScoredOrder[],
  labelDelay: Micros,
): Promise<Features[]> {
  const orders = checkouts.map(({ order }) => ({ ...order }))
  const ids = orders.map((order) => order.order_id)
  // One round trip. Postgres runs them in this order.
  const [recalled, eventsOf, history] = await Promise.all([
    exchangeScored(connection, saving, {
      users: distinct(orders.map((order) => order.user_id)),
      devices: distinct(orders.map((order) => order.device_id)),
    }),
    loadOrderEvents(connection, ids),
    loadHistory(connection, orders, orders),
  ])
  for (const [at, order] of orders.entries()) {
    Object.assign(order, outcomeWith(checkouts[at] as Checkout, eventsOf(order.order_id), labelDelay))
  }
  addScored(history, [...saving, ...recalled], ids)
  addHistoryFeatures(orders, history)
  return orders.map(featuresOf)
}

/** Without history, these still follow from the request. */
const STATED: ReadonlySet<FeatureName> = new Set([
  ...OWN_FEATURES,
  ...BASE_FEATURES.filter((name) => name.endsWith('_detected')),
  'geo_mismatch',
])

/** What holds of features that were computed from a part of history. A velocity is a lower bound, so 0 is unknown. */
export function withoutUnknown(features: Features): Features {
  const isKnown = (name: FeatureName): unknown => STATED.has(name) || (name.startsWith('velocity_') && features[name])
  return Object.fromEntries(FEATURES.map((name) => [name, isKnown(name) ? features[name] : null])) as Features
}

/** What can be said without history. `earlier` are other orders of the user that only this copy knows of. */
export function enrichAlone(checkout: Checkout, earlier: readonly ScoredOrder[], labelDelay: Micros): Features {
  const order = Object.assign({ ...checkout.order }, outcomeWith(checkout, NO_EVENTS, labelDelay))
  const own = { ...emptyHistory(), orders: [...earlier, order], devices: checkout.device ? [checkout.device] : [] }
  addHistoryFeatures([order], {
    users: new Map([[order.user_id ?? '', own]]),
    merchants: new Map(),
    devices: new Map(),
  })
  return withoutUnknown(featuresOf(order))
}
