import { DEAD_LETTERS_TOPIC, type DeadLetter, encodeDeadLetter } from '@weir/contracts'
import { RECORD_BYTES_MAX } from '../limits.ts'
import { recordBytes } from '../segments.ts'
import type { OutgoingRecord } from '../types.ts'
import { withImportId } from './imports.ts'

const NOTE_CHARS_MAX = 4_000
/** With its notes and in Base64, this much of an original still fits a record. */
const CUT_BYTES = 680_000

/** A dead letter as a log record. One that the log would not take is cut, and its reason says so. */
export function deadLetterRecord(letter: DeadLetter, importId?: string): OutgoingRecord {
  const { original } = letter
  const reason = letter.reason.slice(0, NOTE_CHARS_MAX).toWellFormed()
  const origin = letter.origin.slice(0, NOTE_CHARS_MAX).toWellFormed()
  const recordOf = (kept: DeadLetter): OutgoingRecord =>
    withImportId({ topic: DEAD_LETTERS_TOPIC, key: null, value: encodeDeadLetter(kept) }, importId)
  const whole = original.length > RECORD_BYTES_MAX ? null : recordOf({ ...letter, reason, origin })
  if (whole !== null && recordBytes(whole) <= RECORD_BYTES_MAX) return whole
  const cut = `${reason} (only the first ${CUT_BYTES} of its ${original.length} bytes are kept)`
  return recordOf({ ...letter, original: original.subarray(0, CUT_BYTES), reason: cut, origin })
}
