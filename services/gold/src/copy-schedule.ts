import { WriteBudget, type WriteBudgetLimits } from '@weir/tables'

const LIMITS: WriteBudgetLimits = { burst: 3, worthwhileSize: Infinity, delayMaxMs: 300_000 }

/** Changes have paused once gold has been up to date for this long. */
const QUIET_MS = 5_000

/**
 * When to copy changes to the lake. A copy rewrites each file that has a changed row, however few have changed, so
 * steady changes share a copy. The last change of a burst has a budget of its own, so that the lake does not show half
 * of the burst for minutes.
 */
export class CopySchedule {
  readonly #nowMs: () => number
  readonly #steady: WriteBudget
  readonly #afterBurst: WriteBudget
  #behindAtMs: number

  constructor(nowMs: () => number = () => performance.now()) {
    this.#nowMs = nowMs
    this.#steady = new WriteBudget(LIMITS, nowMs)
    this.#afterBurst = new WriteBudget(LIMITS, nowMs)
    this.#behindAtMs = nowMs()
  }

  /** Call this whenever Postgres lacks a change of silver, and after each pass. */
  noteBehind(): void {
    this.#behindAtMs = this.#nowMs()
  }

  /** The budget that allows a copy now, if any. The caller spends from it once the copy is made. */
  dueBudget(): WriteBudget | undefined {
    const isQuiet = this.#nowMs() - this.#behindAtMs >= QUIET_MS
    return (isQuiet ? [this.#afterBurst, this.#steady] : [this.#steady]).find((budget) => budget.isDue())
  }
}
