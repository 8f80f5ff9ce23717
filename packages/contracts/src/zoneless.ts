import type { Event, Micros } from './types.ts'
import { wallToUtcMs } from './zones.ts'

/**
 * The event with its zoneless times read in this zone. That happens after the log and not at ingest, so that when the
 * business changes its zone, a replay reads the times that it has stored in the new one.
 */
export function inZone(timezone: string, event: Event): Event {
  if (event.zoneless === undefined) return event
  const fields = timezone === 'UTC' ? event.fields : { ...event.fields }
  for (const name in event.zoneless) {
    const wall = fields[name] as Micros
    const wallMs = Math.floor(wall / 1000)
    fields[name] = wall + (wallToUtcMs(timezone, wallMs) - wallMs) * 1000
  }
  return { fields, extra: event.extra }
}
