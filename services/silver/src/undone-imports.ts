/** Silver's record of which streams are free of which undone imports. */
import type { Stream } from '@weir/contracts'
import { selectRows } from '@weir/features'
import type { Connection, Queryable } from '@weir/runtime'

const namesOf = (streams: readonly Stream[]): string[] => streams.map(({ name }) => name)

export interface DueUndo {
  importIds: string[]
  /** Those that no replay has left the imports out of. */
  streams: readonly Stream[]
}

/** The next undo to make. Imports go together only if they lack the same streams, so that no work is done twice. */
export async function dueUndo(database: Queryable, streams: readonly Stream[]): Promise<DueUndo | null> {
  const [due] = await selectRows<{ ids: string[]; done: string[] }>(
    database,
    `select json_agg(import_id) as ids, to_json(silver_streams) as done from weir.undone_imports
     where silver_replay is null or not silver_streams @> $1
     group by silver_streams order by cardinality(silver_streams) limit 1`,
    [namesOf(streams)],
  )
  return due ? { importIds: due.ids, streams: streams.filter(({ name }) => !due.done.includes(name)) } : null
}

/** Notes that the replay just planned leaves these imports out. */
export async function markUndone(connection: Connection, { importIds, streams }: DueUndo): Promise<void> {
  await connection.query(
    `update weir.undone_imports set silver_replay = coalesce(silver_replay, (select max(id) from weir.silver_replays)),
       silver_streams = array(select distinct unnest(silver_streams || $2::text[]) order by 1)
     where import_id = any($1)`,
    [importIds, namesOf(streams)],
  )
}

const IN_OPEN_UNDO = 'import_id in (select unnest(import_ids) from weir.silver_replays where finished_at is null)'

/** For when the open undo is given up: its imports are due again in every stream. */
export async function unmarkOpenUndo(connection: Connection): Promise<void> {
  await connection.query(`update weir.undone_imports set silver_streams = '{}' where ${IN_OPEN_UNDO}`)
}

/** For the end of a replay. Gold has stood still, so the dates that it lacks include all that the imports were on. */
export async function noteChangedDates(connection: Connection): Promise<void> {
  await connection.query(
    `update weir.undone_imports set changed_dates = array(
       select distinct event_date from weir.silver_dates, weir.gold_progress
       where part = 'dates' and entry > coalesce((entries ->> path)::bigint, 0)
     ) where silver_replay is not null and changed_dates is null`,
  )
}

/** The undone imports that these streams are free of, and were first freed of by this replay or an earlier one. */
export async function importsUndoneBy(
  database: Queryable,
  replayId: number,
  streams: readonly Stream[] = [],
): Promise<string[]> {
  const { rows } = await database.query(
    `select import_id from weir.undone_imports where silver_replay <= $1 and silver_streams @> $2 and not ${IN_OPEN_UNDO}`,
    [replayId, namesOf(streams)],
  )
  return rows.map((row) => row.import_id)
}

/** The streams that silver has besides these, each with the undone imports that it has not been freed of. */
export function undosOfOtherStreams(
  database: Queryable,
  streams: readonly Stream[],
): Promise<{ stream: string; importIds: string[] }[]> {
  return selectRows(
    database,
    `select tablename::text as stream, json_agg(import_id) as "importIds" from pg_tables, weir.undone_imports
     where schemaname = 'seen' and tablename::text <> all($1::text[] || silver_streams) group by 1 order by 1`,
    [namesOf(streams)],
  )
}
