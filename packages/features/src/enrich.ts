import { Account } from './account.ts'
import type { EnrichedOrder } from './enriched-order.ts'
import { byOrderTime, type DeviceUser, type GeoEvent, type UserHistory } from './facts.ts'
import { featureSetter } from './feature-list.ts'
import { locationOf } from './location.ts'
import { MerchantDays } from './merchant-days.ts'
import { MerchantMonth } from './merchant-month.ts'
import { Spending } from './spending.ts'
import { DAY } from './time.ts'

/** The past of some orders, by user, merchant and device. Each order that has a user is in that user's history. */
export interface History {
  users: Map<string, UserHistory>
  merchants: Map<string, MerchantDays>
  devices: Map<string, DeviceUser[]>
}

const NO_DAYS = new MerchantDays()
const setUserFeatures = featureSetter('user')
const setLocationFeatures = featureSetter('location')
const setMerchantFeatures = featureSetter('merchant')
const setDeviceFeatures = featureSetter('device')

function addLocation(order: EnrichedOrder, geo: GeoEvent | undefined): void {
  setLocationFeatures(order, locationOf(order, geo))
  order.geo_mismatch_flag = order.geo_mismatch === 1
}

/** Fills in what the user's history says of each of the user's orders, in one pass from the oldest. */
function addUserHistory(orders: EnrichedOrder[], history: UserHistory): void {
  orders.sort(byOrderTime)
  const account = new Account(history)
  const spending = new Spending(history, orders.at(-1)?.created_ts ?? 0)
  for (const order of orders) {
    account.advanceTo(order)
    spending.advanceTo(order)
    setUserFeatures(order, { account, spending })
    addLocation(order, account.geo)
    order.device_type = account.device?.device_type ?? null
    order.device_os = account.device?.device_os ?? null
    order.bot_score = account.device?.bot_score ?? null
  }
}

const sharedMonth = new MerchantMonth()

/** The features that all orders of a merchant on one UTC day share. */
export function merchantFeaturesOn(days: MerchantDays | undefined, day: number): Record<string, number | null> {
  const features = {}
  setMerchantFeatures(features, sharedMonth.moveTo(days ?? NO_DAYS, day * DAY))
  return features
}

/**
 * Fills in every feature that depends on history, and yields each order when it is done, user by user.
 * Silver, replay and live scoring all come through here.
 */
export function* withHistoryFeatures<T extends EnrichedOrder>(orders: readonly T[], history: History): Iterable<T> {
  const month = new MerchantMonth()
  for (const users of history.devices.values()) users.sort((a, b) => a.created_ts - b.created_ts)
  for (const [user, own] of Map.groupBy(orders, (order) => order.user_id)) {
    if (user !== null) addUserHistory(own, history.users.get(user) as UserHistory)
    for (const order of own) {
      const { merchant_id, device_id, created_ts: time } = order
      if (user === null) addLocation(order, undefined)
      if (merchant_id !== null) {
        setMerchantFeatures(order, month.moveTo(history.merchants.get(merchant_id) ?? NO_DAYS, time))
      }
      if (device_id !== null) setDeviceFeatures(order, { users: history.devices.get(device_id) ?? [], time })
      yield order
    }
  }
}

export function addHistoryFeatures(orders: readonly EnrichedOrder[], history: History): void {
  Array.from(withHistoryFeatures(orders, history))
}
