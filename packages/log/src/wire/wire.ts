import { avroSchemaOf, type Column, type Event, keyOf, payloadOf, type Stream } from '@weir/contracts'
import { describeError, type Logger, sleep, UserError } from '@weir/runtime'
import {
  IncompatibleSchemaError,
  RegistryUnavailableError,
  type SchemaRegistry,
  schemaText,
} from '../registry/types.ts'
import type { LogRecord, OutgoingRecord } from '../types.ts'
import { followAddedColumns, subjectOf } from './added-columns.ts'
import { anySchemaReader, type FramedReader } from './any-schema.ts'
import { type Decoded, fromJsonBytes, unreadable } from './decoded.ts'
import { framedId, headerId, SCHEMA_ID_HEADER } from './frame.ts'
import { ownSchemaReader, ownSchemaWriter } from './own-schema.ts'
import { type Transcriber, transcriberOf } from './transcribe.ts'
import { withZoneless, ZONELESS_HEADER, zonelessHeader, zonelessReader } from './zoneless-header.ts'

const REGISTER_WAIT_MS = 60_000
const REGISTER_PAUSE_MS = 500
const LOOKUPS_AT_ONCE_MAX = 4
const READERS_MAX = 1_000

/** Events as log records, and back. */
export interface Wire {
  encode(stream: Stream, event: Event): OutgoingRecord
  /** One result a record, in order. It throws only if the registry cannot be asked for a schema not seen before. */
  decode(stream: Stream, records: readonly LogRecord[]): Promise<Decoded[]>
  /** A shortcut from a record to its payload, for a reader that needs no event. */
  transcriber(stream: Stream): Transcriber
  /** The registry's id of the schema that Weir writes the stream with. */
  schemaId(stream: Stream): number
  /** Fields that registered schemas have beyond the contract, oldest first. Their values are in an event's `extra`. */
  addedColumns(stream: Stream): Promise<Column[]>
}

export interface WireOptions {
  logger?: Logger
  /** How long to wait for a registry that is not up yet. A minute unless given. */
  waitMs?: number
}

interface StreamWire {
  schemaId: number
  transcriber: Transcriber
  encode(event: Event): OutgoingRecord
  decode(records: readonly LogRecord[]): Promise<Decoded[]>
  addedColumns(): Promise<Column[]>
}

function streamWire(registry: SchemaRegistry, stream: Stream, schemaId: number): StreamWire {
  const { topic } = stream
  const headers = Object.freeze({ [SCHEMA_ID_HEADER]: String(schemaId) })
  const write = ownSchemaWriter(stream, schemaId)
  const schema = schemaText(avroSchemaOf(stream))
  const readOwn = ownSchemaReader(
    stream,
    schemaId,
    anySchemaReader(stream, { id: schemaId, schemaType: 'AVRO', schema }),
  )
  const known = new Map<number, FramedReader>()

  /** That an id is unknown is not remembered: the registry may give it out the next moment. */
  async function readersFor(records: readonly LogRecord[]): Promise<Map<number, FramedReader>> {
    const ids = new Set<number>()
    for (const { value, fault } of records) {
      const id = framedId(value)
      if (id !== null && id !== schemaId && id >= 0 && fault === undefined) ids.add(id)
    }
    const readers = new Map([[schemaId, readOwn]])
    const queue = ids.values()
    const lookUp = async (): Promise<void> => {
      for (const id of queue) {
        const reader = known.get(id) ?? (await fetchReader(id))
        if (reader !== null) readers.set(id, reader)
      }
    }
    await Promise.all(Array.from({ length: Math.min(ids.size, LOOKUPS_AT_ONCE_MAX) }, lookUp))
    return readers
  }

  async function fetchReader(id: number): Promise<FramedReader | null> {
    const stored = await registry.schemaById(id)
    if (stored === null) return null
    if (known.size >= READERS_MAX) known.clear()
    const reader = anySchemaReader(stream, stored)
    known.set(id, reader)
    return reader
  }

  const recordOf: StreamWire['encode'] =
    stream.wire === 'avro'
      ? (event) => ({ topic, key: keyOf(stream, event), value: write(event) })
      : (event) => ({ topic, key: keyOf(stream, event), value: Buffer.from(payloadOf(stream, event)), headers })
  const readZoneless = zonelessReader(stream)

  function decodeValue({ value, headers, fault }: LogRecord, readers: ReadonlyMap<number, FramedReader>): Decoded {
    if (fault !== undefined) return unreadable(fault)
    if (value === null) return unreadable('a tombstone: the record has no value')
    const id = framedId(value)
    if (id === null) return fromJsonBytes(stream, value, headerId(headers))
    return readers.get(id)?.(value) ?? unreadable(`the registry has no schema with id ${id}`)
  }

  return {
    schemaId,
    transcriber: transcriberOf(stream, schemaId),
    addedColumns: followAddedColumns(registry, stream),
    encode(event) {
      if (event.zoneless === undefined) return recordOf(event)
      const record = recordOf({ fields: event.fields, extra: event.extra })
      record.headers = { ...record.headers, [ZONELESS_HEADER]: zonelessHeader(event.zoneless) }
      return record
    },
    async decode(records) {
      const readers = await readersFor(records)
      return records.map((record) => {
        const [decoded, header] = [decodeValue(record, readers), record.headers[ZONELESS_HEADER]]
        return header === undefined ? decoded : withZoneless(stream, decoded, readZoneless(header))
      })
    },
  }
}

async function register(registry: SchemaRegistry, stream: Stream, until: number, logger?: Logger): Promise<number> {
  for (let told = false; ; told = true) {
    try {
      return await registry.register(subjectOf(stream), avroSchemaOf(stream))
    } catch (cause) {
      if (cause instanceof IncompatibleSchemaError) throw new UserError(`stream ${stream.name}: ${cause.message}`)
      if (!(cause instanceof RegistryUnavailableError) || performance.now() >= until) throw cause
      if (!told) logger?.warn(`${describeError(cause)}; waiting for it`)
      await sleep(REGISTER_PAUSE_MS)
    }
  }
}

/** Registers each stream's schema under `<topic>-value`. One that its subject has in any version is only looked up. */
export async function openWire(
  registry: SchemaRegistry,
  streams: readonly Stream[],
  { logger, waitMs = REGISTER_WAIT_MS }: WireOptions = {},
): Promise<Wire> {
  const until = performance.now() + waitMs
  const wires = new Map<string, StreamWire>()
  for (const stream of streams) {
    wires.set(stream.name, streamWire(registry, stream, await register(registry, stream, until, logger)))
  }
  const wireOf = ({ name }: Stream): StreamWire => {
    const wire = wires.get(name)
    if (wire === undefined) throw new Error(`the wire was not opened for stream ${name}`)
    return wire
  }
  return {
    encode: (stream, event) => wireOf(stream).encode(event),
    decode: (stream, records) => wireOf(stream).decode(records),
    transcriber: (stream) => wireOf(stream).transcriber,
    schemaId: (stream) => wireOf(stream).schemaId,
    addedColumns: (stream) => wireOf(stream).addedColumns(),
  }
}
