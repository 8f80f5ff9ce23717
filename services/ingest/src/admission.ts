import { LIMITS } from './limits.ts'
import { TurnedAwayError } from './turned-away.ts'

/** What one request holds of the memory for bodies. */
export interface Share {
  bytes: number
}

/** Decides which requests are taken on, so that memory stays flat however many come. */
export class Admission {
  readonly #requestsPerSecondMax: number
  readonly #nowMs: () => number
  #tokens: number
  #filledMs: number
  #heldBytes = 0

  constructor(requestsPerSecondMax: number, nowMs = (): number => performance.now()) {
    this.#requestsPerSecondMax = requestsPerSecondMax
    this.#nowMs = nowMs
    this.#tokens = Math.max(1, requestsPerSecondMax)
    this.#filledMs = nowMs()
  }

  get heldBytes(): number {
    return this.#heldBytes
  }

  /** Counts a new request against the rate. A burst can be one second's worth. */
  admit(share: Share): TurnedAwayError | undefined {
    const rate = this.#requestsPerSecondMax
    const now = this.#nowMs()
    this.#tokens = Math.min(Math.max(1, rate), this.#tokens + ((now - this.#filledMs) / 1000) * rate)
    this.#filledMs = now
    if (this.#tokens < 1) return new TurnedAwayError(429, `over the limit of ${rate} requests a second`)
    this.#tokens--
    return this.grow(share, LIMITS.requestOverheadBytes)
  }

  /** Bytes count as they arrive, not as they are announced, so an idle connection holds nothing back from others. */
  grow(share: Share, bytes: number): TurnedAwayError | undefined {
    if (this.#heldBytes + bytes > LIMITS.heldBytesMax) {
      return new TurnedAwayError(429, 'overloaded: too many requests are waiting for the event log')
    }
    this.#heldBytes += bytes
    share.bytes += bytes
    return undefined
  }

  release(share: Share): void {
    this.#heldBytes -= share.bytes
    share.bytes = 0
  }
}
