export interface WriteBudgetLimits {
  /** How many writes can follow each other at once after a quiet time. */
  burst: number
  /** The size, in the caller's unit, at which a write is worth its fixed cost. */
  worthwhileSize: number
  /** The longest time from one write until the next is due, however small that is. */
  delayMaxMs: number
}

/**
 * A token bucket for writes that have a fixed cost in bytes, such as lake commits. A write takes one token. A token is
 * earned for each `worthwhileSize` that is written, and for each `delayMaxMs` that passes. So a quiet platform writes
 * at once, a busy one writes often, and a steady trickle waits to fill its commits.
 */
export class WriteBudget {
  readonly #limits: WriteBudgetLimits
  readonly #nowMs: () => number
  #tokens: number
  #countedAtMs: number

  constructor(limits: WriteBudgetLimits, nowMs: () => number = () => performance.now()) {
    this.#limits = limits
    this.#nowMs = nowMs
    this.#tokens = limits.burst
    this.#countedAtMs = nowMs()
  }

  /** How long a write of this size has yet to wait. */
  delayMs(size = 0): number {
    return Math.max(0, 1 - this.#tokensWith(size)) * this.#limits.delayMaxMs
  }

  isDue(size = 0): boolean {
    return this.delayMs(size) === 0
  }

  /** Records a write. One that was made before it was due, because someone waited for it, leaves no debt. */
  spend(size = 0): void {
    this.#tokens = Math.min(this.#limits.burst, Math.max(0, this.#tokensWith(size) - 1))
    this.#countedAtMs = this.#nowMs()
  }

  #tokensWith(size: number): number {
    const { burst, worthwhileSize, delayMaxMs } = this.#limits
    const earned = (this.#nowMs() - this.#countedAtMs) / delayMaxMs
    return Math.min(burst, this.#tokens + earned) + size / worthwhileSize
  }
}
