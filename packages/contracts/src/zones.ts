export const DAY_MS = 86_400_000
const ZONES_CACHED_MAX = 64
const DAYS_CACHED_MAX = 20_000

interface Zone {
  format: Intl.DateTimeFormat
  /** The offset at the start of each UTC day that was asked for. Intl is a hundred times slower than this. */
  offsets: Map<number, number>
}

const zones = new Map<string, Zone>()

function zoneNamed(timeZone: string): Zone {
  let zone = zones.get(timeZone)
  if (!zone) {
    zone = { format: new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }), offsets: new Map() }
    if (zones.size >= ZONES_CACHED_MAX) zones.clear()
    zones.set(timeZone, zone)
  }
  return zone
}

function askOffsetMs(zone: Zone, utcMs: number): number {
  const match = /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(zone.format.format(utcMs))
  if (!match) return 0
  const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0)
  return (match[1] === '-' ? -seconds : seconds) * 1000
}

function offsetOnDay(zone: Zone, day: number): number {
  let offset = zone.offsets.get(day)
  if (offset === undefined) {
    offset = askOffsetMs(zone, day * DAY_MS)
    if (zone.offsets.size >= DAYS_CACHED_MAX) zone.offsets.clear()
    zone.offsets.set(day, offset)
  }
  return offset
}

export function isTimezone(name: string): boolean {
  try {
    zoneNamed(name)
    return true
  } catch {
    return false
  }
}

/** What to add to an instant to get the zone's wall clock. */
export function zoneOffsetMs(timezone: string, utcMs: number): number {
  if (timezone === 'UTC') return 0
  const zone = zoneNamed(timezone)
  const day = Math.floor(utcMs / DAY_MS)
  const offset = offsetOnDay(zone, day)
  return offset === offsetOnDay(zone, day + 1) ? offset : askOffsetMs(zone, utcMs)
}

/**
 * The instant at which the zone's clocks show `wallMs` (a wall-clock time, counted as if it were UTC).
 * A time that comes twice is the first of the two. A time that the clocks skip moves forward by the length of the gap.
 */
export function wallToUtcMs(timezone: string, wallMs: number): number {
  if (timezone === 'UTC') return wallMs
  const zone = zoneNamed(timezone)
  const day = Math.floor(wallMs / DAY_MS)
  const before = offsetOnDay(zone, day - 1)
  const after = offsetOnDay(zone, day + 2)
  if (before === after || zoneOffsetMs(timezone, wallMs - before) === before) return wallMs - before
  return wallMs - (zoneOffsetMs(timezone, wallMs - after) === after ? after : before)
}
