import { isDeepStrictEqual } from 'node:util'
import { DEFAULT_SETTINGS, type Settings } from '@weir/books'
import type { Micros } from '@weir/contracts'
import type { Features } from '@weir/features'
import { type Database, describeError, Gauge, type Service, type ServiceContext } from '@weir/runtime'
import { rebuildState } from '@weir/settings'
import { type Checkout, enrichAlone, enrichLive, scoredOrderOf, withoutUnknown } from './enrich-live.ts'
import { openHistoryPool } from './history-pool.ts'
import { UnsavedOrders } from './unsaved-orders.ts'

const LOOKUPS_MAX = 4
const LOOKUP_ORDERS_MAX = 200
/** Requests gather behind a look-up in flight, unless it takes longer than this: then another starts beside it. */
const OVERTAKE_MS = 25
/** Past this, a request is answered at once without history. */
const WAITING_MAX = 5_000
/** A look-up outlives its requests by this much, so that a slow first connection still comes to be. */
const GRACE_MS = 2_000
const RETRY_MS = 1_000
const REBUILDING = 'history is being rebuilt'

export interface LiveFeatures {
  features: Features
  /** Why history was not used, if it was not. */
  fault: string | null
}

export interface LiveHistory extends Service {
  /** Those that history had at the last look-up. It is the same object for as long as they do not change. */
  settings(): Settings
  /** Never fails, and never takes longer than the deadline. */
  featuresOf(checkout: Checkout): Promise<LiveFeatures>
}

interface Waiter {
  checkout: Checkout
  /** Only the first call counts. */
  answer(result: LiveFeatures | string): void
}

/** Reads the history of concurrent requests together, within a deadline. */
export function startLiveHistory(
  { database, labelDelay, deadlineMs }: { database: Database; labelDelay: Micros; deadlineMs: number },
  { logger, metrics }: ServiceContext,
): LiveHistory {
  const pool = openHistoryPool(database, LOOKUPS_MAX, deadlineMs + GRACE_MS)
  const reachable = new Gauge({
    name: 'weir_score_history_up',
    help: '0 if the last look-up of history failed',
    registers: [metrics],
  })
  reachable.set(1)
  const unsaved = new UnsavedOrders()
  const waiting = new Set<Waiter>()
  const lookups = new Set<Promise<void>>()
  const stopping = new AbortController()
  let startedAt = 0
  let isDown = false
  let settings = DEFAULT_SETTINGS
  let timer: NodeJS.Timeout | undefined

  async function lookUp(waiters: readonly Waiter[]): Promise<void> {
    const checkouts = waiters.map((waiter) => waiter.checkout)
    const own = checkouts.map((checkout) => scoredOrderOf(checkout, labelDelay))
    const saving = unsaved.with(own)
    try {
      const [results, state] = await pool.use((connection) =>
        Promise.all([enrichLive(connection, checkouts, saving, labelDelay), rebuildState(connection)]),
      )
      unsaved.forget(saving)
      if (!isDeepStrictEqual(settings, state.settings)) settings = state.settings
      for (const [at, waiter] of waiters.entries()) {
        const features = results[at] as Features
        waiter.answer(
          state.isReading ? { features: withoutUnknown(features), fault: REBUILDING } : { features, fault: null },
        )
      }
      if (isDown) logger.info('history is back')
      isDown = false
    } catch (error) {
      // The cause can name hosts and users, so it goes to the log and not to the caller.
      if (!isDown) logger.warn(`scoring without history: ${describeError(error)}`)
      isDown = true
      for (const waiter of waiters) waiter.answer('history is unreachable')
    }
    reachable.set(Number(!isDown))
  }

  /** Two versions of one order cannot be in one history, so a repeated id waits for the next look-up. */
  function takeWaiters(): Waiter[] {
    const taken = new Map<string, Waiter>()
    for (const waiter of waiting) {
      const id = waiter.checkout.order.order_id
      if (taken.has(id)) continue
      waiting.delete(waiter)
      if (taken.set(id, waiter).size === LOOKUP_ORDERS_MAX) break
    }
    return [...taken.values()]
  }

  function dispatch(): void {
    clearTimeout(timer)
    if (waiting.size + unsaved.size === 0 || lookups.size === LOOKUPS_MAX || stopping.signal.aborted) return
    const pauseMs = waiting.size === 0 ? RETRY_MS : lookups.size > 0 ? OVERTAKE_MS : 0
    const earlyMs = startedAt + pauseMs - performance.now()
    if (earlyMs > 0) {
      timer = setTimeout(dispatch, earlyMs)
      return
    }
    startedAt = performance.now()
    const lookup = lookUp(takeWaiters()).then(() => {
      lookups.delete(lookup)
      dispatch()
    })
    lookups.add(lookup)
  }

  function alone(checkout: Checkout, fault: string): LiveFeatures {
    const order = scoredOrderOf(checkout, labelDelay)
    const features = enrichAlone(checkout, unsaved.besides(order), labelDelay)
    unsaved.keep(order)
    return { features, fault }
  }

  return {
    settings: () => settings,
    featuresOf: (checkout) =>
      new Promise((resolve) => {
        if (waiting.size >= WAITING_MAX) return resolve(alone(checkout, 'too many requests are waiting for history'))
        let isAnswered = false
        const waiter: Waiter = {
          checkout,
          answer(result: LiveFeatures | string): void {
            if (isAnswered) return
            isAnswered = true
            clearTimeout(deadline)
            waiting.delete(waiter)
            resolve(typeof result === 'string' ? alone(checkout, result) : result)
          },
        }
        const deadline = setTimeout(waiter.answer, deadlineMs, `history did not answer within ${deadlineMs} ms`)
        waiting.add(waiter)
        dispatch()
      }),
    // Scoring goes on without history, and a load balancer must not take every copy away because of it.
    problem: async () => null,
    async stop(): Promise<void> {
      stopping.abort()
      clearTimeout(timer)
      await Promise.all(lookups)
      await pool.close()
    },
  }
}
