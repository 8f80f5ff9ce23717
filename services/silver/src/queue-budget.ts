import { WriteBudget, type WriteBudgetLimits } from '@weir/tables'

/** What waits in a queue in Postgres for its lake commit. */
export interface Waiting {
  first_entry: number
  /** Of the first entry. */
  age_seconds: number
  bytes: number
  /** Someone has asked for the first entry to be committed now. */
  is_awaited: boolean
}

/** Even a quiet platform gathers what one request has caused. */
const AGE_MIN_SECONDS = 0.5

/**
 * The write budget of a queue that any worker can commit. Each worker pays for every commit that it sees the queue
 * make, so more workers make no more commits. A commit that someone has waited for takes nothing from the burst, but
 * once that is spent, it starts the delay afresh.
 */
export class QueueBudget {
  readonly #limits: WriteBudgetLimits
  readonly #budget: WriteBudget
  #waiting: Waiting | undefined

  constructor(limits: WriteBudgetLimits, nowMs?: () => number) {
    this.#limits = limits
    this.#budget = new WriteBudget(limits, nowMs)
  }

  /** Takes each reading of the queue, which is undefined if the queue is empty. */
  observe(waiting: Waiting | undefined): void {
    const last = this.#waiting
    this.#waiting = waiting
    if (!last || last.first_entry === waiting?.first_entry) return
    if (!last.is_awaited || !this.#budget.isDue()) this.#budget.spend(Math.min(last.bytes, this.#limits.worthwhileSize))
  }

  /** In a backlog more is sure to follow, so no commit is made early. */
  isDue(hasBacklog = false): boolean {
    if (!this.#waiting) return false
    const { age_seconds, bytes, is_awaited } = this.#waiting
    const { worthwhileSize, delayMaxMs } = this.#limits
    if (is_awaited || bytes >= worthwhileSize || age_seconds * 1000 >= delayMaxMs) return true
    return !hasBacklog && age_seconds >= AGE_MIN_SECONDS && this.#budget.isDue(bytes)
  }
}
