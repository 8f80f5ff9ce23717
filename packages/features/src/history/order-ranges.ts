import type { Micros } from '@weir/contracts'
import { entryOf } from '../maps.ts'
import { FOREVER } from '../time.ts'

/** Order times, both ends included, by user, merchant or device. */
export type Ranges = Map<string, { from: Micros; to: Micros }>

export function widen(ranges: Ranges, key: string | null, from: Micros, to: Micros): void {
  if (key === null || from > to) return
  const range = entryOf(ranges, key, () => ({ from, to }))
  range.from = Math.min(range.from, from)
  range.to = Math.max(range.to, to)
}

/** The keys, the starts and the ends, for `unnest`. */
export function rangeArrays(ranges: Ranges): [string[], Micros[], Micros[]] {
  const all = [...ranges.values()]
  return [[...ranges.keys()], all.map((range) => range.from), all.map((range) => range.to)]
}

/**
 * A condition on `history.orders` for the orders that a change affects, given its range as `r(id, first, last)`.
 * `chargeback_rate` counts all earlier orders, so an order affects others beyond its 30 days. For a user with a
 * chargeback it affects every later order. For any other it affects the next one, whose rate is null if it is the first.
 */
export const IN_USER_RANGE = `user_id = r.id and created_ts >= r.first and created_ts <= case
  when r.last = ${FOREVER} or exists (select from history.refunds where _owner = r.id and kind = 'chargeback') then ${FOREVER}
  else coalesce((select min(created_ts) from history.orders where user_id = r.id and created_ts > r.last), r.last)
end`
