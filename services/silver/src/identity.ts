import { contentHash, type Event, eventTime, type Micros, type Stream } from '@weir/contracts'

/** What history keeps of an event to tell a repeat from an update. */
export interface Mark {
  _key: string
  _hash: string
  _version: Micros | null
  /** Its event time. */
  _time: Micros
  _partition: number
  _offset: number
  _received: Micros
}

export const MARK_COLUMNS = ['_key', '_hash', '_version', '_time', '_partition', '_offset', '_received'] as const

export interface Arrival {
  mark: Mark
  event: Event
}

/** An event that is new, or that takes the place of a stored one. */
export interface Change extends Arrival {
  before: Mark | undefined
}

export interface Resolution {
  changes: Change[]
  /** Events that stand as they are, but were repeated later in the log, which counts in ties. */
  moved: Mark[]
}

export function arrivalOf(stream: Stream, event: Event, partition: number, offset: number, received: Micros): Arrival {
  const { identity } = stream
  const hash = contentHash(stream, event)
  const id = identity.kind === 'content' ? null : (event.fields[identity.id] ?? null)
  const version = identity.kind === 'update' && identity.version !== null ? event.fields[identity.version] : null
  return {
    event,
    mark: {
      _key: id === null ? hash : String(id),
      _hash: hash,
      _version: version as Micros | null,
      _time: eventTime(stream, event) ?? received,
      _partition: partition,
      _offset: offset,
      _received: received,
    },
  }
}

/** Offsets order one partition; only the time of receipt can order two. */
function compareInLog(a: Mark, b: Mark): number {
  return a._partition === b._partition
    ? a._offset - b._offset
    : a._received - b._received || a._partition - b._partition
}

function wins(stream: Stream, mark: Mark, standing: Mark): boolean {
  if (stream.identity.kind !== 'update') return compareInLog(mark, standing) < 0
  if (mark._version === standing._version) return compareInLog(mark, standing) > 0
  return (mark._version ?? -Infinity) > (standing._version ?? -Infinity)
}

/**
 * Settles a batch against what is stored, with the same result as taking its events one at a time.
 * A standing event for which `redo` is true counts as a change, so that all that follows from it is derived again.
 */
export function resolve(
  stream: Stream,
  arrivals: readonly Arrival[],
  stored: ReadonlyMap<string, Mark>,
  redo: (mark: Mark) => boolean,
): Resolution {
  const latest = new Map<string, Arrival>()
  for (const arrival of arrivals) {
    const { mark, event } = arrival
    const standing = latest.get(mark._key)?.mark ?? stored.get(mark._key)
    if (standing?._hash === mark._hash) {
      // A repeat of an event with no time of its own must not move it to the time of the repeat.
      const _time = Math.min(mark._time, standing._time)
      latest.set(mark._key, { event, mark: { ...(wins(stream, mark, standing) ? mark : standing), _time } })
    } else if (!standing || wins(stream, mark, standing)) {
      latest.set(mark._key, arrival)
    }
  }
  const resolution: Resolution = { changes: [], moved: [] }
  for (const { mark, event } of latest.values()) {
    const before = stored.get(mark._key)
    if (before?._hash !== mark._hash || before._time !== mark._time || redo(mark)) {
      resolution.changes.push({ mark, event, before })
    } else if (compareInLog(mark, before) !== 0) {
      resolution.moved.push(mark)
    }
  }
  return resolution
}
