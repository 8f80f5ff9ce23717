/** Records which undone imports silver has removed from which streams. Callers hold the replay lock. */
import { type DueUndo, silverEntriesInGold } from '@weir/progress'
import type { Connection } from '@weir/runtime'
import { BOOKED_TABLES, recordUndoDates, recordUndoReplay, resetUndoStreams } from '@weir/tables'

/** Records that the replay just planned leaves these imports out. */
export async function markUndone(connection: Connection, { importIds, streams }: DueUndo): Promise<void> {
  const { rows } = await connection.query('select max(id) as id from weir.silver_replays')
  await recordUndoReplay(
    connection,
    rows[0].id,
    importIds,
    streams.map(({ name }) => name),
  )
}

/** Call this when the open undo is abandoned: its imports become due again in every stream. */
export async function unmarkOpenUndo(connection: Connection): Promise<void> {
  const { rows } = await connection.query(
    'select unnest(import_ids) as id from weir.silver_replays where finished_at is null',
  )
  await resetUndoStreams(
    connection,
    rows.map(({ id }) => id),
  )
}

/**
 * Call this at the end of a replay. Gold begins no pass during a replay, so the dates that gold has yet to compute
 * include every date on which the undone imports had events.
 */
export async function noteChangedDates(connection: Connection): Promise<void> {
  const { rows } = await connection.query(
    'select distinct event_date from weir.silver_dates where entry > coalesce(($1::jsonb ->> path)::bigint, 0) and path = any($2)',
    [await silverEntriesInGold(connection), BOOKED_TABLES],
  )
  await recordUndoDates(
    connection,
    rows.map((row) => row.event_date),
  )
}
