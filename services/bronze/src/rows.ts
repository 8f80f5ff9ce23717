import { isUtf8 } from 'node:buffer'
import { DEAD_LETTERS_TOPIC, type DeadLetter, dateOf, decodeDeadLetter, type Stream } from '@weir/contracts'
import type { LogRecord, Slice, Wire } from '@weir/log'
import { describeError } from '@weir/runtime'

/** So few that the decoded events are garbage before a collection finds them alive. */
const DECODE_RECORDS_MAX = 1_000

export type LakeRow = Record<string, string | number | Buffer>

/** A record has a row if it could be read as JSON, and a letter if it is not a valid event. It can have both. */
export interface Landed {
  rows: LakeRow[]
  letters: LakeRow[]
}

function sourceOf(slice: Slice, record: LogRecord): LakeRow {
  const received = record.timestampMs * 1000
  return {
    _kafka_topic: slice.topic,
    _kafka_partition: slice.partition,
    _kafka_offset: record.offset,
    _ingested_at: received,
    event_date: dateOf(received),
    payload: '',
  }
}

function rowOf(slice: Slice, record: LogRecord, payload: string): LakeRow {
  const row = sourceOf(slice, record)
  row.payload = payload
  return row
}

function letterRow(slice: Slice, record: LogRecord, letter: DeadLetter): LakeRow {
  return { ...sourceOf(slice, record), ...letter }
}

function refusal(slice: Slice, record: LogRecord, stream: string, reason: string): LakeRow {
  return letterRow(slice, record, {
    stream,
    original: record.value ?? Buffer.alloc(0),
    reason,
    origin: `${slice.topic}/${slice.partition}/${record.offset}`,
    time: record.timestampMs * 1000,
  })
}

/** Joined text is a tree of its pieces until it is read. A batch of such trees keeps the garbage collector busy. */
function flat(text: string): string {
  Number(text)
  return text
}

export async function landEvents(wire: Wire, stream: Stream, slice: Slice): Promise<Landed> {
  const landed: Landed = { rows: [], letters: [] }
  for (let start = 0; start < slice.records.length; start += DECODE_RECORDS_MAX) {
    const records = slice.records.slice(start, start + DECODE_RECORDS_MAX)
    for (const [index, decoded] of (await wire.decode(stream, records)).entries()) {
      const record = records[index] as LogRecord
      if (decoded.kind !== 'unreadable') landed.rows.push(rowOf(slice, record, flat(decoded.payload())))
      if (decoded.kind !== 'event') landed.letters.push(refusal(slice, record, stream.name, decoded.reason))
    }
  }
  return landed
}

/** For a topic of JSON that has no contract. */
export function landJson(slice: Slice): Landed {
  const landed: Landed = { rows: [], letters: [] }
  for (const record of slice.records) {
    try {
      if (record.value === null || !isUtf8(record.value)) throw new Error('it is not UTF-8 text')
      const payload = record.value.toString()
      JSON.parse(payload)
      landed.rows.push(rowOf(slice, record, payload))
    } catch (error) {
      landed.letters.push(refusal(slice, record, slice.topic, `not JSON: ${describeError(error)}`))
    }
  }
  return landed
}

export function landLetters(slice: Slice): Landed {
  const letters = slice.records.map((record) => {
    try {
      return letterRow(slice, record, decodeDeadLetter(record.value ?? Buffer.alloc(0)))
    } catch (error) {
      return refusal(slice, record, DEAD_LETTERS_TOPIC, `not a dead letter: ${describeError(error)}`)
    }
  })
  return { rows: [], letters }
}
