import { type Queryable, selectRows } from '@weir/runtime'
import { ORDERS_ENRICHED, type OutboxEntry } from '@weir/tables'

const ENTRIES_MAX = 2_000

/** Stale days are numbered with the outbox's entries, and also wait to be written to the lake. */
const WAITING = `(select path, seq from weir.silver_outbox
  union all select '${ORDERS_ENRICHED}', seq from weir.silver_stale_days) waiting`

/** The number of the newest entry that is waiting, or 0. */
export async function newestEntry(database: Queryable): Promise<number> {
  const [row] = await selectRows<{ seq: number }>(database, `select coalesce(max(seq), 0) as seq from ${WAITING}`, [])
  return row?.seq ?? 0
}

/** Asks for the entries up to `seq` to be committed without waiting for more. */
export async function awaitEntries(database: Queryable, seq: number): Promise<void> {
  await database.query('update weir.silver_awaited set seq = $1 where seq < $1', [seq])
}

/** The tables that still lack an entry numbered `seq` or lower. */
export async function tablesBehind(database: Queryable, seq: number): Promise<string[]> {
  const { rows } = await database.query(`select distinct path from ${WAITING} where seq <= $1 order by 1`, [seq])
  return rows.map((row) => row.path.replace('/', '.'))
}

/** The entries that follow `after` and can be read together: one emptying, or rows of the same columns and format. */
export async function entriesAfter(
  database: Queryable,
  path: string,
  after: number,
  bytesMax: number,
): Promise<OutboxEntry[]> {
  const entries = await selectRows<OutboxEntry>(
    database,
    `select seq, target, csv, bytes, dates, replaced, timezone, traces from (
       select *, sum(bytes) over (order by seq) - bytes as bytes_before from weir.silver_outbox
       where path = $1 and seq > $2 order by seq limit ${ENTRIES_MAX}
     ) entries where bytes_before < $3 order by seq`,
    [path, after, bytesMax],
  )
  const [first] = entries
  if (!first || first.csv === null || first.dates === null) return entries.slice(0, 1)
  const shape = JSON.stringify(first.target)
  const end = entries.findIndex((entry) => entry.dates === null || JSON.stringify(entry.target) !== shape)
  return end < 0 ? entries : entries.slice(0, end)
}

/** The newest entry that is waiting, by table. */
export async function newestEntries(database: Queryable): Promise<Map<string, number>> {
  const sql = 'select path, max(seq) as seq from weir.silver_outbox group by path'
  const rows = await selectRows<{ path: string; seq: number }>(database, sql, [])
  return new Map(rows.map(({ path, seq }) => [path, seq]))
}

/** How many entries of these tables are waiting, after the entry that is given for each path. */
export async function countEntriesAfter(database: Queryable, after: Record<string, number>): Promise<number> {
  const sql = 'select count(*) from weir.silver_outbox where seq > ($1::jsonb ->> path)::bigint'
  return Number((await database.query(sql, [after])).rows[0].count)
}

/** The last entry that the table is known to have committed to the lake, or 0. */
export async function publishedEntry(database: Queryable, path: string): Promise<number> {
  const { rows } = await database.query('select seq from weir.silver_published where path = $1', [path])
  return Number(rows[0]?.seq ?? 0)
}
