/** How much of silver the gold tables have been computed from. */
import { HELD_DATES_SQL } from '@weir/quality'
import type { Queryable } from '@weir/runtime'
import { UNDONE_IMPORTS_SQL } from '@weir/tables'
import { REPLAYS_SQL } from '../silver/replays.ts'

/** Whether all of gold has been computed from this rebuild of silver. */
export async function goldReflects(database: Queryable, rebuild: number | null): Promise<boolean> {
  const sql = `select from weir.gold_progress where (versions ->> 'rebuild')::int is distinct from $1`
  return (await database.query(sql, [rebuild])).rowCount === 0
}

/** The last replay of silver, of any kind, that every gold table includes. 0 if there is none. */
export async function lastReplayInGold(database: Queryable): Promise<number> {
  const sql = `select min(coalesce((versions ->> 'replay')::int, 0)) as id from weir.gold_progress`
  return (await database.query(sql)).rows[0].id
}

/**
 * The undone imports that gold may still count: a date that their undo changed is held at figures from before the undo.
 */
export async function importsOnHeldDates(database: Queryable): Promise<string[]> {
  const { rows } = await database.query(
    `select distinct import_id from ${UNDONE_IMPORTS_SQL} imports
     join ${REPLAYS_SQL} replay on replay.id = silver_replay
     join ${HELD_DATES_SQL} held on held.event_date = any(changed_dates)
     join weir.gold_dates using (event_date)
     where computed_at < finished_at and exists (select from gold.revenue_daily where event_date = held.event_date)`,
  )
  return rows.map((row) => row.import_id)
}

/** By silver table, the newest outbox entry that gold's tables by date include. */
export async function silverEntriesInGold(database: Queryable): Promise<Record<string, number | null>> {
  return (await database.query(`select entries from weir.gold_progress where part = 'dates'`)).rows[0].entries
}

/** How many passes over the user scores have begun. */
export async function userScorePasses(database: Queryable): Promise<number> {
  return Number((await database.query(`select pass from weir.gold_progress where part = 'users'`)).rows[0].pass)
}

/** The dates or users whose rows in this gold table are newer in Postgres than in the lake. Null stands for all. */
export async function uncopiedGold(database: Queryable, table: string): Promise<string[] | null> {
  const { rows } = await database.query('select keys from weir.gold_uncopied where table_name = $1', [table])
  return rows.length === 0 ? [] : rows[0].keys
}
