import { setTimeout as delay, setImmediate as nextTurn } from 'node:timers/promises'

/** Longer than a trip to Postgres that has little to do. */
const LULL_MS = 1
/** What a turn of the event loop takes when only its timer wakes it. */
const EMPTY_TURN_MS_MAX = 0.15

/**
 * Gives a pause for work that should use only the time in which `other` leaves the thread idle. Taking turns would not
 * do: a write is a chain of short steps, each of which would wait for a whole piece of the work.
 */
export function yieldingTo(other: Promise<unknown>): () => Promise<void> {
  let hasEnded = false
  void Promise.allSettled([other]).then(() => {
    hasEnded = true
  })
  return async () => {
    for (let wait: () => Promise<unknown> = nextTurn; ; wait = () => delay(LULL_MS)) {
      const since = performance.eventLoopUtilization()
      await wait()
      if (hasEnded || performance.eventLoopUtilization(since).active < EMPTY_TURN_MS_MAX) return
    }
  }
}
