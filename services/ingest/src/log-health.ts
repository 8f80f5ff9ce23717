import type { EventLog } from '@weir/log'
import { describeError } from '@weir/runtime'

/** A load balancer sends an unready copy nothing that could clear its failure, so the failure has to lapse. */
const FAILURE_COUNTS_MS = 5_000

/** Whether the log takes events. One with a full disk or too few replicas still answers a ping, so writes count too. */
export class LogHealth {
  readonly #log: EventLog
  #failure: { problem: string; untilMs: number } | null = null

  constructor(log: EventLog) {
    this.#log = log
  }

  failed(error: unknown): void {
    this.#failure = { problem: describeError(error), untilMs: performance.now() + FAILURE_COUNTS_MS }
  }

  wrote(): void {
    this.#failure = null
  }

  async problem(): Promise<string | null> {
    if (this.#failure && performance.now() < this.#failure.untilMs) return this.#failure.problem
    return this.#log.ping().then(() => null, describeError)
  }
}
