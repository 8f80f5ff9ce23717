import type { Micros } from '@weir/contracts'

export const HOUR: Micros = 3_600_000_000
export const DAY: Micros = 24 * HOUR
export const WEEK: Micros = 7 * DAY

/** How far back the longest sliding window reaches. */
export const WINDOW_DAYS = 30
export const WINDOW: Micros = WINDOW_DAYS * DAY

/** Later than any event. */
export const FOREVER: Micros = Number.MAX_SAFE_INTEGER

/** History is loaded for `WINDOW` only, so a feature over a longer time would count too little without saying so. */
export function checkWindow(window: Micros): void {
  if (window > WINDOW) throw new RangeError(`a feature's window can be at most ${WINDOW_DAYS} days`)
}

/** UTC days since the epoch. */
export function dayOf(time: Micros): number {
  return Math.floor(time / DAY)
}

export function hourOfDay(time: Micros): number {
  return Math.floor((time - dayOf(time) * DAY) / HOUR)
}

/** Monday is 0. The epoch fell on a Thursday. */
export function dayOfWeek(time: Micros): number {
  return (((dayOf(time) + 3) % 7) + 7) % 7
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
