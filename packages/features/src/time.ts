import type { Micros } from '@weir/contracts'

export const HOUR: Micros = 3_600_000_000
export const DAY: Micros = 24 * HOUR

/** How far back the longest sliding window reaches. */
export const WINDOW_DAYS = 30
export const WINDOW: Micros = WINDOW_DAYS * DAY

/** UTC days since the epoch. */
export function dayOf(time: Micros): number {
  return Math.floor(time / DAY)
}

/** How many of these ascending items lie at or before `time`. */
export function countUpTo(items: readonly { created_ts: Micros }[], time: Micros): number {
  let low = 0
  let high = items.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if ((items[middle] as { created_ts: Micros }).created_ts <= time) low = middle + 1
    else high = middle
  }
  return low
}
