import { type Event, STREAMS, type Stream } from '@weir/contracts'
import { type GeneratedEvent, generateHistory, parseGenerated } from '@weir/generator'

const DAYS = 30
export const END_MS = Date.parse('2025-01-01T00:00:00Z')
/** A little under the generator's real ratio, so that there are always enough events. */
const EVENTS_PER_ORDER = 3.5

export const COMMERCE_STREAMS: readonly Stream[] = STREAMS.filter((stream) => stream.wire === 'avro')

/** About a month, by default, of the seven commerce streams, with duplicates and late events. A larger count means more users. */
export function commerceEvents(count: number, days = DAYS): IteratorObject<GeneratedEvent> {
  const ordersPerDay = Math.ceil(count / EVENTS_PER_ORDER / days)
  return generateHistory({ days, endMs: END_MS, ordersPerDay }).take(count)
}

/** Generated orders, as the bodies of requests. */
export function orderBodies(count: number): string[] {
  const orders = commerceEvents(5 * count).filter(({ stream }) => stream === 'orders')
  return orders
    .take(count)
    .map(({ event }) => JSON.stringify(event))
    .toArray()
}

export interface Sent {
  stream: string
  event: object
}

export function parsed(sent: Sent): [Stream, Event] {
  const { stream, event } = parseGenerated(sent as GeneratedEvent)
  return [stream, event]
}
