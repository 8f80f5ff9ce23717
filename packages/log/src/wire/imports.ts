import { IMPORTS_TOPIC, type ImportEvent, isImportId } from '@weir/contracts'
import type { LogRecord, OutgoingRecord } from '../types.ts'

/** A header, so that an event's content and identity are the same whichever import sends it. */
const IMPORT_HEADER = 'weir_import_id'

/** The key keeps one import's events in order. */
export function importRecord(event: ImportEvent): OutgoingRecord {
  return { topic: IMPORTS_TOPIC, key: event.import_id, value: Buffer.from(JSON.stringify(event)) }
}

/** Marks an event or a dead letter as part of an import, if there is one. */
export function withImportId(record: OutgoingRecord, importId: string | undefined): OutgoingRecord {
  return importId === undefined ? record : { ...record, headers: { ...record.headers, [IMPORT_HEADER]: importId } }
}

/** Any producer can send the header, so a value that is not an id counts as none. */
export function importIdOf({ headers }: LogRecord): string | null {
  const id = headers[IMPORT_HEADER]
  return id !== undefined && isImportId(id) ? id : null
}
