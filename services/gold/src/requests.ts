import type { Database, Queryable } from '@weir/runtime'
import type { DateRange } from '@weir/tables'

export type PartName = 'dates' | 'users'

export interface Request extends DateRange {
  id: string
  /** Whether it only asks gold to catch up. */
  empty: boolean
}

export async function openRequests(database: Queryable, part: PartName): Promise<Request[]> {
  const { rows } = await database.query(
    `select id, isempty(dates) as empty, lower(dates) as "from", upper(dates) - 1 as "to" from weir.gold_requests where part = $1`,
    [part],
  )
  return rows
}

/** Whether all of gold has been computed from this rebuild of silver. */
export async function goldReflects(database: Queryable, rebuild: number | null): Promise<boolean> {
  const sql = `select from weir.gold_progress where (versions ->> 'rebuild')::int is distinct from $1`
  return (await database.query(sql, [rebuild])).rowCount === 0
}

/** The last replay of silver, of any kind, that all of gold shows. 0 if there is none. */
export async function lastReplayInGold(database: Queryable): Promise<number> {
  const sql = `select min(coalesce((versions ->> 'replay')::int, 0)) as id from weir.gold_progress`
  return (await database.query(sql)).rows[0].id
}

/** The undone imports that gold may still count: a date that their undo changed is held at figures from before it. */
export async function importsOnHeldDates(database: Queryable): Promise<string[]> {
  const { rows } = await database.query(
    `select distinct import_id from weir.undone_imports
     join weir.silver_replays replay on replay.id = silver_replay
     join weir.gate_verdicts held on held.reason is not null and held.event_date = any(changed_dates)
     where exists (select from gold.revenue_daily where event_date = held.event_date and _computed_at < finished_at)`,
  )
  return rows.map((row) => row.import_id)
}

/** Has each held date judged again, since the expectations can have changed while the workers were stopped. */
export async function requestHeldDates(database: Queryable): Promise<void> {
  await database.query(
    `insert into weir.gold_requests (part, dates)
     select part, daterange(event_date, event_date, '[]') from weir.gold_progress, weir.gate_verdicts where reason is not null`,
  )
}

/**
 * Asks gold to catch up with silver's lake tables at once, and to compute the dates of `redo` again.
 * Gives a check that says what is still awaited, or null once that is done.
 */
export async function goldBarrier(database: Database, redo?: DateRange): Promise<() => Promise<string | null>> {
  const { rows } = await database.query(
    `insert into weir.gold_requests (part, dates)
     select part, case when $1 then daterange($2, $3, '[]') else 'empty' end from weir.gold_progress returning id`,
    [redo !== undefined, redo?.from ?? null, redo?.to ?? null],
  )
  const ids = rows.map((row) => row.id)
  return async () => {
    const open = await database.query('select part from weir.gold_requests where id = any($1) order by part', [ids])
    if (open.rows.length === 0) return null
    return open.rows[0].part === 'dates' ? 'the revenue and fraud tables of gold' : 'gold.user_fraud_scores'
  }
}
