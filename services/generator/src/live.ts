import { randomBytes } from 'node:crypto'
import { sleep } from '@weir/runtime'
import { Post } from './post.ts'
import { Random } from './random.ts'
import { type GeneratedEvent, Scene } from './scene.ts'
import { EVENTS_PER_ORDER, tellStory } from './stories.ts'
import { DAY_MS, MINUTE_MS, SECOND_MS } from './time.ts'
import { createWorld, DEFAULT_SEED } from './world.ts'

const TICK_MS = 200
const BATCH_EVENTS_MAX = 1_000
/** A consumer that falls further behind than this is not sent the rest in a rush. */
const CATCH_UP_MAX_MS = 2 * SECOND_MS
/** With this many events waiting for their time, new scenes lose their sequels. */
const WAITING_EVENTS_MAX = 200_000

export interface LiveOptions {
  seed?: number | undefined
  /** Events a second. */
  rate: number
  signal: AbortSignal
}

/**
 * Small batches of events that happen now, among the users and merchants of the same seed's history, until the
 * signal aborts. Orders carry no `is_fraud`, and verdicts take minutes instead of days, so that one can watch them come.
 */
export async function* generateLive(options: LiveOptions): AsyncGenerator<GeneratedEvent[]> {
  const { seed = DEFAULT_SEED, rate, signal } = options
  const ordersPerDay = (rate / EVENTS_PER_ORDER) * (DAY_MS / SECOND_MS)
  const world = createWorld(ordersPerDay, { seed, verdictDayMs: MINUTE_MS, statesTruth: false })
  // Neither a restart nor a second copy may use an id again.
  const run = `${seed}-${randomBytes(6).toString('hex')}`
  const mishaps = new Random('mishaps', run)
  const post = new Post()
  let scenes = 0

  function nextEvent(nowMs: number): GeneratedEvent {
    for (;;) {
      const due = post.take(nowMs)
      if (due !== null) return due
      const name = `${run}-${scenes++}`
      const scene = new Scene(world, new Random('scene', name), name, nowMs)
      tellStory(scene)
      const isFull = post.size >= WAITING_EVENTS_MAX
      post.send(isFull ? scene.events.filter((event) => event.atMs <= nowMs) : scene.events, isFull ? null : mishaps)
    }
  }

  let owed = 1
  let countedAt = performance.now()
  while (!signal.aborted) {
    const now = performance.now()
    owed = Math.min(owed + (rate * (now - countedAt)) / SECOND_MS, 1 + (rate * CATCH_UP_MAX_MS) / SECOND_MS)
    countedAt = now
    const length = Math.min(Math.floor(owed), BATCH_EVENTS_MAX)
    owed -= length
    const nowMs = Date.now()
    if (length > 0) yield Array.from({ length }, () => nextEvent(nowMs))
    if (owed < 1) await sleep(TICK_MS, signal)
  }
}
