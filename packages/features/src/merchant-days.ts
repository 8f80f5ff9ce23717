import type { Order, PastOrder } from './facts.ts'
import { dayOf } from './time.ts'
import { decodeVerdicts } from './verdicts.ts'

/** A merchant's days are stored in runs of this many, so that a batch touches a few rows however old the merchant is. */
const RUN_DAYS = 32

/** A day's counts: orders placed, and verdicts of each kind that became known. */
export const ORDERS = 0
export const FRAUDS = 1
export const GOODS = 2
export const COUNTS_PER_DAY = 3

export function runOf(day: number): number {
  return Math.floor(day / RUN_DAYS)
}

/** One merchant's counts by UTC day. A busy merchant takes no more room than a quiet one. */
export class MerchantDays {
  readonly runs: Map<number, Int32Array> = new Map()
  #lastRun = Number.NaN
  #lastCounts: Int32Array | undefined

  /** Callers mostly ask for consecutive days, so the last run is cached. */
  count(day: number, kind: number): number {
    const run = runOf(day)
    if (run !== this.#lastRun) {
      this.#lastCounts = this.runs.get(run)
      this.#lastRun = this.#lastCounts ? run : Number.NaN
    }
    return this.#lastCounts?.[(day - run * RUN_DAYS) * COUNTS_PER_DAY + kind] ?? 0
  }

  /** Adds an order and its verdicts to the counts, or with a `sign` of -1 subtracts them. */
  addOrder(order: Pick<Order & PastOrder, 'created_ts' | '_verdicts'>, sign: 1 | -1): void {
    this.#add(dayOf(order.created_ts), ORDERS, sign)
    for (const { after, fraud } of decodeVerdicts(order._verdicts)) {
      this.#add(dayOf(order.created_ts + after), fraud ? FRAUDS : GOODS, sign)
    }
  }

  addRun(run: number, counts: Int32Array): void {
    const own = this.#run(run)
    for (let index = 0; index < own.length; index++) own[index] = (own[index] as number) + (counts[index] as number)
  }

  /** The days with a count that is not 0, ascending. */
  days(): number[] {
    const days: number[] = []
    for (const [run, counts] of this.runs) {
      for (let day = 0, at = 0; day < RUN_DAYS; day++, at += COUNTS_PER_DAY) {
        if (counts[at + ORDERS] || counts[at + FRAUDS] || counts[at + GOODS]) days.push(run * RUN_DAYS + day)
      }
    }
    return days.sort((a, b) => a - b)
  }

  /** The first and last day with a count that is not 0. */
  span(): { first: number; last: number } | null {
    const days = this.days()
    return days.length === 0 ? null : { first: days[0] as number, last: days.at(-1) as number }
  }

  #add(day: number, kind: number, amount: number): void {
    const run = runOf(day)
    const counts = this.#run(run)
    const index = (day - run * RUN_DAYS) * COUNTS_PER_DAY + kind
    counts[index] = (counts[index] as number) + amount
  }

  #run(run: number): Int32Array {
    let counts = this.runs.get(run)
    if (!counts) {
      counts = new Int32Array(RUN_DAYS * COUNTS_PER_DAY)
      this.runs.set(run, counts)
    }
    return counts
  }
}
