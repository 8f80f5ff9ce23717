import { MinPriorityQueue } from '@datastructures-js/priority-queue'
import type { Random } from './random.ts'
import type { GeneratedEvent, TimedEvent } from './scene.ts'
import { MINUTE_MS } from './time.ts'

const DELAYED_SHARE = 0.02
const REPEATED_SHARE = 0.01
const DELAY_MAX_MS = 5 * MINUTE_MS

/** Holds events until they are due. Like a real network, it can delay some of them and deliver some twice. */
export class Post {
  readonly #waiting = new MinPriorityQueue<TimedEvent>((event) => event.atMs)

  get size(): number {
    return this.#waiting.size()
  }

  /** Without `mishaps`, each event is delivered once, at its own time. */
  send(events: readonly TimedEvent[], mishaps: Random | null): void {
    for (const event of events) {
      const delayed = (random: Random): TimedEvent => ({ ...event, atMs: event.atMs + random.next() * DELAY_MAX_MS })
      this.#waiting.enqueue(mishaps?.chance(DELAYED_SHARE) ? delayed(mishaps) : event)
      if (mishaps?.chance(REPEATED_SHARE)) this.#waiting.enqueue(delayed(mishaps))
    }
  }

  /** The next event that is due by then, if there is one. */
  take(untilMs: number): GeneratedEvent | null {
    const next = this.#waiting.front()
    if (!next || next.atMs > untilMs) return null
    this.#waiting.dequeue()
    return { stream: next.stream, event: next.event }
  }
}
