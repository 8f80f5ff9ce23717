import type { BookedRefund, RefundEntry } from '@weir/books'
import type { Refund } from '@weir/features'
import { copyCsv, IN_KEYS, selectByKeys } from '@weir/runtime'
import { cellWriter, csvPieces } from '../csv.ts'
import { ENTRIES_TABLE } from '../lake-tables.ts'
import type { Work } from './marks.ts'

const ENTRY_COLUMNS = ENTRIES_TABLE.columns.map(({ name }) => name)
const writeEntry = cellWriter(ENTRY_COLUMNS)

/** `_owner` is the user whose features it counts in: the one that it names, else its order's. */
export type StoredRefund = Refund & BookedRefund & { _owner: string | null }

/**
 * Puts `entries` in place of the stored ones with these ids, and deletes those that have no replacement.
 * Gives the entries that were stored.
 */
export async function replaceEntries(
  { connection, outbox }: Work,
  ids: readonly string[],
  entries: readonly RefundEntry[],
): Promise<RefundEntry[]> {
  const sql = `delete from history.refund_entries where entry_id ${IN_KEYS} returning *`
  const stored = await selectByKeys<RefundEntry>(connection, sql, ids)
  const times = new Map(stored.map((entry) => [entry.entry_id, entry.booked_ts]))
  const rows = outbox.rowsOf(ENTRIES_TABLE)
  for (const entry of entries) {
    writeEntry(rows.begin(entry.event_date), entry)
    rows.end(entry.entry_id, times.get(entry.entry_id))
    times.delete(entry.entry_id)
  }
  for (const [id, time] of times) rows.remove(id, time)
  if (entries.length > 0)
    await copyCsv(connection, 'history.refund_entries', ENTRY_COLUMNS, csvPieces(entries, writeEntry))
  return stored
}
