import type { Micros } from '@weir/contracts'
import { type Connection, selectRows } from '@weir/runtime'
import type { EnrichedOrder } from '../enriched-order.ts'
import type { DeviceUser } from '../facts.ts'
import { entryOf } from '../maps.ts'
import { MerchantDays } from '../merchant-days.ts'
import { DAY, FOREVER, WINDOW } from '../time.ts'
import { firstDifference } from '../verdicts.ts'
import { storeSightings } from './device-users.ts'
import { addMerchantDays } from './merchant-history.ts'
import { IN_USER_RANGE, type Ranges, rangeArrays, widen } from './order-ranges.ts'

const AFFECTED = `
  select _key, user_id, created_ts from unnest($1::text[], $2::bigint[], $3::bigint[]) r(id, first, last)
  join history.orders on ${IN_USER_RANGE}
  union
  select _key, user_id, created_ts from unnest($4::text[], $5::bigint[], $6::bigint[]) r(id, first, last)
  join history.orders on merchant_id = r.id and created_ts between r.first and r.last
  union
  select _key, user_id, created_ts from unnest($7::text[], $8::bigint[], $9::bigint[]) r(id, first, last)
  join history.orders on device_id = r.id and created_ts between r.first and r.last`

/**
 * Collects changes to history, and finds the stored orders whose features they can affect.
 * @deprecated It is safe for a single writer only. Silver leaves marks instead.
 */
export class Ripples {
  readonly #users: Ranges = new Map()
  readonly #merchants: Map<string, MerchantDays> = new Map()
  readonly #sightings: DeviceUser[] = []

  orderChanged(before: EnrichedOrder | undefined, after: EnrichedOrder): void {
    if (before) this.#countForMerchant(before, -1)
    this.#countForMerchant(after, 1)
    const time = after.created_ts
    const sameSpending =
      before?.user_id === after.user_id &&
      before.created_ts === time &&
      before.total_amount === after.total_amount &&
      before.currency === after.currency
    if (sameSpending) {
      widen(this.#users, after.user_id, time + firstDifference(before._verdicts, after._verdicts), time + WINDOW)
      return
    }
    widen(this.#users, after.user_id, time, time + WINDOW)
    if (before) widen(this.#users, before.user_id, before.created_ts, before.created_ts + WINDOW)
  }

  /** A user record or a refund. Either can affect all later orders of the user. */
  accountChanged(user: string | null, time: Micros): void {
    widen(this.#users, user, time, FOREVER)
  }

  placeSeen(user: string, time: Micros): void {
    widen(this.#users, user, time, time + DAY)
  }

  deviceSeen(sighting: DeviceUser): void {
    this.accountChanged(sighting.user_id, sighting.created_ts)
    this.#sightings.push(sighting)
  }

  /** Stores the new merchant and device counts. Gives the ids of the orders to compute again, user by user. */
  async settle(connection: Connection): Promise<string[]> {
    const [merchants, devices]: [Ranges, Ranges] = [new Map(), new Map()]
    for (const [merchant, days] of this.#merchants) {
      const span = days.span()
      if (span) widen(merchants, merchant, (span.first + 1) * DAY, (span.last + 1) * DAY + WINDOW)
    }
    await addMerchantDays(connection, this.#merchants)
    for (const first of await storeSightings(connection, this.#sightings))
      widen(devices, first.device_id, first.created_ts, FOREVER)
    if (this.#users.size + merchants.size + devices.size === 0) return []
    const rows = await selectRows<{ _key: string }>(
      connection,
      `select _key from (${AFFECTED}) affected order by user_id, created_ts`,
      [this.#users, merchants, devices].flatMap(rangeArrays),
    )
    return rows.map((row) => row._key)
  }

  #countForMerchant(order: EnrichedOrder, sign: 1 | -1): void {
    if (order.merchant_id !== null)
      entryOf(this.#merchants, order.merchant_id, () => new MerchantDays()).addOrder(order, sign)
  }
}
