import { DEAD_LETTERS_TOPIC, type DeadLetter, encodeDeadLetter } from '@weir/contracts'
import { RECORD_BYTES_MAX } from '../limits.ts'
import type { OutgoingRecord } from '../types.ts'

const NOTE_CHARS_MAX = 4_000
/** With its notes and in Base64, this much of an original still fits a record. */
const CUT_BYTES = 680_000

/** A dead letter as a log record. One that the log would not take is cut, and its reason says so. */
export function deadLetterRecord(letter: DeadLetter): OutgoingRecord {
  const { original } = letter
  const reason = letter.reason.slice(0, NOTE_CHARS_MAX).toWellFormed()
  const origin = letter.origin.slice(0, NOTE_CHARS_MAX).toWellFormed()
  let value = original.length > RECORD_BYTES_MAX ? null : encodeDeadLetter({ ...letter, reason, origin })
  if (value === null || value.length > RECORD_BYTES_MAX) {
    const cut = `${reason} (only the first ${CUT_BYTES} of its ${original.length} bytes are kept)`
    value = encodeDeadLetter({ ...letter, original: original.subarray(0, CUT_BYTES), reason: cut, origin })
  }
  return { topic: DEAD_LETTERS_TOPIC, key: null, value }
}
