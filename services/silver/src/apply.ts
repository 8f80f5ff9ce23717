/** Stores events as facts: deduplicated rows in history, with marks for what is derived from them. */
import { DEFAULT_SETTINGS, normalise, type Settings } from '@weir/books'
import {
  type Column,
  dateIn,
  type Micros,
  parseJson,
  parseValue,
  type Row,
  type Stream,
  type Value,
} from '@weir/contracts'
import { encodeVerdicts, verdictTimeline } from '@weir/features'
import type { Connection } from '@weir/runtime'
import { forgetConflicts, recordConflicts } from './conflicts.ts'
import { type Csv, cellWriter } from './csv.ts'
import { deleteEvents, isCommerce, loadDedupInfo, storeEvents, updatePositions } from './history-table.ts'
import { type Arrival, type Change, type DedupInfo, resolve } from './identity.ts'
import { streamTable, usableColumns } from './lake-tables.ts'
import { markChanges } from './marks/mark-changes.ts'
import type { Work } from './marks/marks.ts'
import type { OrderFact } from './order-facts.ts'
import { enterHistory, withWork } from './transaction.ts'

export interface StreamBatch {
  stream: Stream
  arrivals: readonly Arrival[]
  /** Fields that producers have added through the registry. */
  added: readonly Column[]
  /** The traces that the events carry. */
  traces?: string[]
}

export interface ApplyOptions {
  labelDelay: Micros
  /** The settings that `arrivalOf` was called under. The defaults unless given. */
  settings?: Settings
  /** Which stored events to derive again although they have not changed. */
  redo?: (dedup: DedupInfo) => boolean
}

/** The event's fields as silver has them, with the time that deduplication gave it if it brought none. */
function rowOf(stream: Stream, { dedup, event }: Change, settings: Settings): Row {
  const fields = normalise(stream, event.fields, settings)
  const lastResort = stream.timeFields.at(-1)
  if (lastResort === undefined || stream.timeFields.some((name) => fields[name] !== null)) return fields
  return { ...fields, [lastResort]: dedup._time }
}

/** An added field whose value does not fit its registered type is null here, and whole in bronze. */
function writeAdded(csv: Csv, stream: Stream, extra: string | null, added: readonly Column[]): void {
  const sent = new Map(Object.entries(extra === null ? {} : (parseJson(extra) as object)))
  for (const { name, kind } of added)
    csv.cell(sent.has(name) ? parseValue(kind, sent.get(name), stream.timezone) : null)
}

/**
 * The verdicts that an order is stored with, until its mark is drained: those of its last version where they can still
 * hold, else those of an order that no label names.
 */
function presumedVerdicts(order: OrderFact, before: Row | undefined, labelDelay: Micros): string {
  if (before?.created_ts === order.created_ts && before.is_fraud === order.is_fraud) return before._verdicts as string
  return encodeVerdicts(verdictTimeline(order, [], [], labelDelay))
}

/** Whose features a refund counts in until its mark is drained, so that `/score` does not miss it meanwhile. */
function presumedOwner(refund: Row, before: Row | undefined): Value {
  return refund.user_id ?? (before?.order_id === refund.order_id ? (before?._owner ?? null) : null)
}

async function applyStream(work: Work, batch: StreamBatch, redo: (dedup: DedupInfo) => boolean): Promise<void> {
  const { connection, settings } = work
  const { stream, arrivals } = batch
  const [isOrders, isRefunds] = [stream.name === 'orders', stream.name === 'refunds']
  const stored = await loadDedupInfo(
    connection,
    stream,
    arrivals.map(({ dedup }) => dedup._key),
  )
  const { changes, moved, ties } = resolve(stream, arrivals, stored, redo)
  if (isOrders) await recordConflicts(connection, ties)
  await updatePositions(connection, stream, moved)
  if (changes.length === 0) return
  const replaced = changes.flatMap(({ before }) => before?._key ?? [])
  const deleted = await deleteEvents(connection, stream, replaced)
  const oldRows = new Map(deleted.map((row) => [row._key, row]))
  const written = changes.map((change) => {
    const { dedup } = change
    const [before, fields] = [oldRows.get(dedup._key), rowOf(stream, change, settings)]
    const event_date = dateIn(settings.timezone, dedup._time)
    const after = isOrders
      ? { event_date, _verdicts: presumedVerdicts(fields as OrderFact, before, work.labelDelay), ...fields }
      : isRefunds
        ? { ...fields, _owner: presumedOwner(fields, before) }
        : fields
    return { key: dedup._key, date: event_date, dedup, before, after }
  })

  const added = usableColumns(batch.added)
  const rows = work.outbox.rowsOf(streamTable(stream, added))
  rows.traces = batch.traces ?? rows.traces
  const writeFields = cellWriter(stream.columns.map(({ name }) => name))
  // The outbox is written while Postgres takes in the rows before.
  const events = written.values().map(({ key, date, dedup, before, after }, index) => {
    const csv = rows.begin(date)
    writeFields(csv, after)
    csv.cell(date)
    csv.cell(key)
    if (added.length > 0) writeAdded(csv, stream, (changes[index] as Change).event.extra, added)
    rows.end(key, before?._time)
    return { dedup, row: after }
  })
  await storeEvents(connection, stream, events)
  if (isCommerce(stream)) await markChanges(work, stream.name, written)
}

/** Applies events to history and the outbox, inside the caller's transaction. */
export async function applyBatch(
  connection: Connection,
  batches: readonly StreamBatch[],
  { labelDelay, settings = DEFAULT_SETTINGS, redo = () => false }: ApplyOptions,
): Promise<void> {
  const hasRates = batches.some(({ stream }) => stream.name === 'fx_rates' && isCommerce(stream))
  await enterHistory(connection, { alone: hasRates && settings.currency !== null })
  await withWork(connection, { settings, labelDelay }, async (work) => {
    for (const batch of batches) await applyStream(work, batch, redo)
  })
}

/** Leaves history and the outbox as if no event of this stream had come with one of these keys. */
export async function removeEvents(
  connection: Connection,
  stream: Stream,
  keys: readonly string[],
  { labelDelay, settings = DEFAULT_SETTINGS }: ApplyOptions,
): Promise<void> {
  await enterHistory(connection, { alone: true })
  await withWork(connection, { settings, labelDelay }, async (work) => {
    const removed = await deleteEvents(connection, stream, keys)
    for (const { _key, _time } of removed) work.outbox.rowsOf(streamTable(stream)).remove(_key, _time)
    if (stream.name === 'orders') await forgetConflicts(connection, keys)
    const changes = removed.map((before) => ({ key: before._key, before, after: undefined }))
    if (isCommerce(stream)) await markChanges(work, stream.name, changes)
  })
}
