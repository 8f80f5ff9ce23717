import {
  decodeDeadLetter,
  describeProblems,
  type Problem,
  parseEvent,
  readImportEvent,
  type Stream,
} from '@weir/contracts'
import {
  deadLetterRecord,
  importRecord,
  type OutgoingRecord,
  RECORD_BYTES_MAX,
  recordBytes,
  type Wire,
  withImportId,
} from '@weir/log'
import { describeError } from '@weir/runtime'
import { LIMITS } from './limits.ts'
import type { Piece } from './split-body.ts'

/** No event near this size encodes to more than a record can hold, so its record need not be measured. */
const SURELY_FITS_BYTES = 10_000

export interface EventError extends Problem {
  index: number
}

/** What a body comes to. It holds only once the log has acknowledged the records. */
export interface Verdict {
  records: OutgoingRecord[]
  accepted: number
  rejected: number
  errors: EventError[]
  /** How many of the rejected were too large. */
  oversized: number
}

export function emptyVerdict(): Verdict {
  return { records: [], accepted: 0, rejected: 0, errors: [], oversized: 0 }
}

function refuse(verdict: Verdict, piece: Piece, problems: Problem[]): void {
  const index = verdict.accepted + verdict.rejected++
  for (const { field, reason } of problems) verdict.errors.push({ index, field, reason })
  if (piece.bytes.length > LIMITS.eventBytesMax) verdict.oversized++
}

function recordOf(wire: Wire, stream: Stream, piece: Piece, importId?: string): OutgoingRecord | Problem[] {
  if (piece.fault !== null) return [{ field: null, reason: piece.fault }]
  const parsed = parseEvent(stream, piece.value)
  if (!parsed.ok) return parsed.problems
  const record = withImportId(wire.encode(stream, parsed.event), importId)
  if (piece.bytes.length < SURELY_FITS_BYTES || recordBytes(record) <= RECORD_BYTES_MAX) return record
  return [{ field: null, reason: `the event is over the log's limit of ${RECORD_BYTES_MAX} bytes a record` }]
}

/** A record for every piece: the event, or a dead letter with the bytes that were sent. */
export function judgeEvents(wire: Wire, stream: Stream, pieces: Iterable<Piece>, importId?: string): Verdict {
  const verdict = emptyVerdict()
  for (const piece of pieces) {
    const result = recordOf(wire, stream, piece, importId)
    if (Array.isArray(result)) {
      refuse(verdict, piece, result)
      const letter = { stream: stream.name, original: piece.bytes, origin: stream.route, time: Date.now() * 1000 }
      verdict.records.push(deadLetterRecord({ ...letter, reason: describeProblems(result) }, importId))
    } else {
      verdict.records.push(result)
      verdict.accepted++
    }
  }
  return verdict
}

/** Dead letters of a client that checks events itself. `counts` gets how many there are of each stream. */
export function judgeLetters(
  streams: readonly Stream[],
  pieces: Iterable<Piece>,
  counts: Map<string, number>,
  importId?: string,
): Verdict {
  const verdict = emptyVerdict()
  for (const piece of pieces) {
    try {
      if (piece.fault !== null) throw new Error(piece.fault)
      const letter = decodeDeadLetter(piece.bytes)
      if (!streams.some(({ name }) => name === letter.stream)) throw new Error('its stream does not exist')
      verdict.records.push(deadLetterRecord(letter, importId))
      verdict.accepted++
      counts.set(letter.stream, (counts.get(letter.stream) ?? 0) + 1)
    } catch (error) {
      refuse(verdict, piece, [{ field: null, reason: `not a dead letter: ${describeError(error)}` }])
    }
  }
  return verdict
}

/** The starts and ends of imports. An undo is refused, since a key that may add events must not be able to remove any. */
export function judgeImports(streams: readonly Stream[], pieces: Iterable<Piece>): Verdict {
  const verdict = emptyVerdict()
  for (const piece of pieces) {
    try {
      if (piece.fault !== null) throw new Error(piece.fault)
      const event = readImportEvent(piece.value)
      if (event.type === 'undone') throw new Error('an import is undone with `weir imports undo`, not through ingest')
      if (event.type === 'started' && !streams.some(({ name }) => name === event.stream))
        throw new Error('its stream does not exist')
      verdict.records.push(importRecord(event))
      verdict.accepted++
    } catch (error) {
      refuse(verdict, piece, [{ field: null, reason: `not the start or end of an import: ${describeError(error)}` }])
    }
  }
  return verdict
}
