import { Post } from './post.ts'
import { Random } from './random.ts'
import { type GeneratedEvent, Scene, VISIT_LEAD_MAX_MS } from './scene.ts'
import { ORDERS_PER_SCENE, tellStory } from './stories.ts'
import { DAY_MS, HOUR_MS, rhythmAt } from './time.ts'
import { createWorld, DEFAULT_ORDERS_PER_DAY, DEFAULT_SEED } from './world.ts'

export interface HistoryOptions {
  seed?: number | undefined
  days: number
  /** No event is dated after this. The default is now. */
  endMs?: number | undefined
  ordersPerDay?: number | undefined
  /** Delivers every event once and in order of time. */
  inOrder?: boolean | undefined
}

/**
 * The events of `days` days, in order of delivery. Each hour of the calendar has its own random sequence, so runs
 * with one seed agree on the orders of the hours that they share, and sending both adds none twice.
 */
export function* generateHistory(options: HistoryOptions): Generator<GeneratedEvent> {
  const { seed = DEFAULT_SEED, days, endMs = Date.now(), ordersPerDay = DEFAULT_ORDERS_PER_DAY } = options
  const world = createWorld(ordersPerDay, { seed, verdictDayMs: DAY_MS, statesTruth: true })
  const post = new Post()
  function* deliver(untilMs: number): Generator<GeneratedEvent> {
    for (let event = post.take(untilMs); event !== null; event = post.take(untilMs)) yield event
  }

  const firstMs = endMs - days * DAY_MS
  for (let hour = Math.floor(firstMs / HOUR_MS); hour * HOUR_MS < endMs; hour++) {
    const random = new Random('hour', seed, hour)
    const mishaps = options.inOrder ? null : new Random('mishaps', seed, hour)
    const expected = (ordersPerDay / 24 / ORDERS_PER_SCENE) * rhythmAt(hour * HOUR_MS)
    const scenes = Math.floor(expected * random.between(0.8, 1.2) + random.next())
    for (let index = 0; index < scenes; index++) {
      const startMs = Math.floor((hour + (index + random.next()) / scenes) * HOUR_MS)
      if (startMs < firstMs || startMs > endMs) continue
      const name = `${seed}-${hour.toString(36)}-${index}`
      const scene = new Scene(world, new Random('scene', name), name, startMs)
      tellStory(scene)
      post.send(scene.events, mishaps)
      yield* deliver(startMs - VISIT_LEAD_MAX_MS)
    }
  }
  yield* deliver(endMs)
}
