import type { Micros } from '@weir/contracts'
import { addAccountFeatures, addGeoFeatures } from './account-features.ts'
import type { EnrichedOrder } from './enriched-order.ts'
import { byOrderTime, type UserHistory } from './facts.ts'
import { MerchantDays } from './merchant-days.ts'
import { addMerchantFeatures } from './merchant-features.ts'
import { addSpendingFeatures } from './spending-features.ts'
import { countUpTo } from './time.ts'

/** When a user was first seen on a device. */
export interface DeviceUser {
  device_id: string
  user_id: string
  created_ts: Micros
}

/** The past of some orders, by user, merchant and device. Each order that has a user is in that user's history. */
export interface History {
  users: Map<string, UserHistory>
  merchants: Map<string, MerchantDays>
  devices: Map<string, DeviceUser[]>
}

const NO_DAYS = new MerchantDays()

/**
 * Fills in every feature that depends on history, and gives each order as it is done, user by user.
 * Silver, replay and live scoring all come through here.
 */
export function* withHistoryFeatures<T extends EnrichedOrder>(orders: readonly T[], history: History): Iterable<T> {
  for (const users of history.devices.values()) users.sort((a, b) => a.created_ts - b.created_ts)
  for (const [user, own] of Map.groupBy(orders, (order) => order.user_id)) {
    if (user !== null) {
      const past = history.users.get(user) as UserHistory
      own.sort(byOrderTime)
      addAccountFeatures(own, past)
      addSpendingFeatures(own, past)
    }
    for (const order of own) {
      if (user === null) addGeoFeatures(order, undefined)
      if (order.merchant_id !== null) addMerchantFeatures(order, history.merchants.get(order.merchant_id) ?? NO_DAYS)
      if (order.device_id !== null) {
        order.device_user_count = countUpTo(history.devices.get(order.device_id) ?? [], order.created_ts)
      }
      yield order
    }
  }
}

export function addHistoryFeatures(orders: readonly EnrichedOrder[], history: History): void {
  Array.from(withHistoryFeatures(orders, history))
}
