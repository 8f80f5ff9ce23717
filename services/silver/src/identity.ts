import { compareVersions, type Version, versionOf } from '@weir/books'
import {
  contentHash,
  type Event,
  eventTime,
  idOf,
  inZone,
  type Micros,
  parseEvent,
  parseJson,
  payloadOf,
  type Stream,
} from '@weir/contracts'

/** What history keeps of an event to tell a repeat from an update. */
export interface Mark extends Version {
  _key: string
  _hash: string
  /** Its event time. */
  _time: Micros
  _partition: number
  _offset: number
  _received: Micros
  /** The earliest time of any version with its id. */
  _earliest?: Micros
  /** Its payload, if it is a version with no time of its own. Then its time is `_earliest`, which can still fall. */
  _untimed?: string | null
}

export const MARK_COLUMNS = ['_key', '_hash', '_version', '_time', '_partition', '_offset', '_received'] as const
const RANKED_MARK_COLUMNS = [...MARK_COLUMNS, '_rank', '_earliest', '_untimed'] as const

/** Payments and refunds are ranked by their state, and can be updated by a version that brings no time. */
const isRanked = ({ name }: Stream): boolean => name === 'payments' || name === 'refunds'

export function markColumnsOf(stream: Stream): readonly (keyof Mark)[] {
  return isRanked(stream) ? RANKED_MARK_COLUMNS : MARK_COLUMNS
}

export interface Arrival {
  mark: Mark
  /** With its times in the business's zone. */
  event: Event
  /** As the log has it. */
  sent: Event
  /** The import that it came with, if it was read from the log. */
  importId: string | null
}

/** A version of an event. One that was stored earlier comes without the event. */
export interface Candidate {
  mark: Mark
  event?: Event | undefined
}

/** An event that is new, or that takes the place of a stored one. */
export interface Change {
  mark: Mark
  event: Event
  before: Mark | undefined
}

export interface Resolution {
  changes: Change[]
  /** Events that stand as they are, with a new mark: a repeat later in the log counts in ties. */
  moved: Mark[]
  /** Different versions between which only their place in the log decided. */
  ties: { winner: Candidate; loser: Candidate }[]
}

export function arrivalOf(
  stream: Stream,
  sent: Event,
  partition: number,
  offset: number,
  received: Micros,
  timezone = 'UTC',
  importId: string | null = null,
): Arrival {
  const event = inZone(timezone, sent)
  const [hash, id, time] = [contentHash(stream, event), idOf(stream, event), eventTime(stream, event)]
  const { _version, _rank } = versionOf(stream, event.fields)
  const mark: Mark = {
    _key: id ?? hash,
    _hash: hash,
    _version,
    _rank,
    _time: time ?? received,
    _partition: partition,
    _offset: offset,
    _received: received,
    _earliest: time ?? received,
    _untimed: time === null && id !== null && isRanked(stream) ? payloadOf(stream, event) : null,
  }
  return { mark, event, sent, importId }
}

/** The `_key` of its mark, for less work than the whole mark. */
export function keyOfEvent(stream: Stream, sent: Event, timezone: string): string {
  const event = inZone(timezone, sent)
  return idOf(stream, event) ?? contentHash(stream, event)
}

/** Offsets order one partition; only the time of receipt can order two. */
function compareInLog(a: Mark, b: Mark): number {
  return a._partition === b._partition
    ? a._offset - b._offset
    : a._received - b._received || a._partition - b._partition
}

function wins(stream: Stream, mark: Mark, standing: Mark): boolean {
  if (stream.identity.kind !== 'update') return compareInLog(mark, standing) < 0
  return (compareVersions(mark, standing) || compareInLog(mark, standing)) > 0
}

/** The winner, with a time that neither a repeat nor an update with no time of its own moves to its time of receipt. */
function merged(winner: Candidate, loser: Candidate): Candidate {
  const isRepeat = winner.mark._hash === loser.mark._hash
  const _earliest = Math.min(...[winner, loser].map(({ mark }) => mark._earliest ?? mark._time))
  const _time = winner.mark._untimed ? _earliest : Math.min(winner.mark._time, isRepeat ? loser.mark._time : Infinity)
  return { mark: { ...winner.mark, _time, _earliest }, event: winner.event ?? (isRepeat ? loser.event : undefined) }
}

function untimedEvent(stream: Stream, { _untimed }: Mark): Event | undefined {
  const parsed = _untimed ? parseEvent(stream, parseJson(_untimed)) : undefined
  return parsed?.ok ? parsed.event : undefined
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
  const resolution: Resolution = { changes: [], moved: [], ties: [] }
  const latest = new Map<string, Candidate>()
  for (const arrival of arrivals) {
    const { mark } = arrival
    const before = stored.get(mark._key)
    const standing = latest.get(mark._key) ?? (before && { mark: before })
    if (!standing) {
      latest.set(mark._key, arrival)
      continue
    }
    const [winner, loser] = wins(stream, mark, standing.mark) ? [arrival, standing] : [standing, arrival]
    latest.set(mark._key, merged(winner, loser))
    if (mark._hash !== standing.mark._hash && compareVersions(mark, standing.mark) === 0) {
      resolution.ties.push({ winner, loser })
    }
  }
  for (const { mark, event: arrived } of latest.values()) {
    const before = stored.get(mark._key)
    const event = arrived ?? (mark._time === before?._time ? undefined : untimedEvent(stream, mark))
    if (event && (before?._hash !== mark._hash || before._time !== mark._time || redo(mark))) {
      resolution.changes.push({ mark, event, before })
    } else if (
      before &&
      (compareInLog(mark, before) !== 0 || (before._earliest ?? mark._earliest) !== mark._earliest)
    ) {
      resolution.moved.push(mark)
    }
  }
  return resolution
}
