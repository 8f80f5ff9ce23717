/**
 * Each transaction of silver puts its changed rows in this outbox for the lake. Postgres numbers the entries as their
 * transactions commit, so an entry never appears below one that has been read.
 */
import { type Connection, type Queryable, selectRows, sleep } from '@weir/runtime'
import type { SilverTable } from '@weir/tables'
import type { Waiting } from './queue-budget.ts'

const AWAITED_POLL_MS = 100

export async function enqueueEmptying(connection: Connection, target: SilverTable): Promise<void> {
  await connection.query(`insert into weir.silver_outbox (path, target, timezone) values ($1, $2, 'UTC')`, [
    target.path,
    JSON.stringify(target),
  ])
}

export interface WaitingTable extends Waiting {
  /** The table's definition in its oldest entry. */
  target: SilverTable
  last_entry: number
}

/** The tables that have entries. Gold cannot read an emptying or an earlier release's entry here, so it awaits those. */
export async function waitingTables(database: Queryable): Promise<WaitingTable[]> {
  const { rows } = await database.query(
    `select target, seq::float8 as first_entry, last_entry,
       extract(epoch from now() - queued_at)::float8 as age_seconds, waiting.bytes,
       seq <= (select max(seq) from weir.silver_awaited) or dates is null as is_awaited
     from (select path, min(seq) as seq, max(seq)::float8 as last_entry, sum(bytes)::float8 as bytes
       from weir.silver_outbox group by path) waiting
     join weir.silver_outbox using (path, seq)`,
  )
  return rows
}

/** Sleeps, but no longer than until someone has asked for this entry to be committed. */
export async function sleepUnlessAwaited(
  database: Queryable,
  entry: number,
  ms: number,
  signal: AbortSignal,
): Promise<void> {
  for (let sleptMs = 0; sleptMs < ms && !signal.aborted; sleptMs += AWAITED_POLL_MS) {
    await sleep(AWAITED_POLL_MS, signal)
    if ((await database.query('select from weir.silver_awaited where seq >= $1', [entry])).rowCount) return
  }
}

export async function dropPublished(database: Queryable, path: string, published: number): Promise<void> {
  await database.query(
    `with dropped as (delete from weir.silver_outbox where path = $1 and seq <= $2)
     insert into weir.silver_published as stored values ($1, $2)
     on conflict (path) do update set seq = greatest(stored.seq, excluded.seq)`,
    [path, published],
  )
}

/** The last entry that each table is known to have committed, by path. */
export async function publishedEntries(database: Queryable): Promise<Map<string, number>> {
  const rows = await selectRows<{ path: string; seq: number }>(database, 'select * from weir.silver_published', [])
  return new Map(rows.map(({ path, seq }) => [path, seq]))
}
