import { promisify } from 'node:util'
import { constants, zstdCompress, zstdDecompress } from 'node:zlib'
import { dateOf, type Micros } from '@weir/contracts'
import { selectRows } from '@weir/features'
import { activeTraces, type Connection, type Queryable } from '@weir/runtime'
import { Csv } from './csv.ts'
import type { SilverTable } from './lake-tables.ts'

/**
 * Silver settles a batch in one Postgres transaction, which also leaves the changed rows here for the lake.
 * A table's entries are numbered in the order of their commits, because its writers take turns.
 */

/** What one lake commit takes at most, unless a single entry is larger. */
const COMMIT_BYTES_MAX = 64 * 2 ** 20
const COMMIT_ENTRIES_MAX = 1_000

const compress = promisify(zstdCompress)
const decompress = promisify(zstdDecompress)

/** The rows of one entry, as they are gathered. */
export class OutboxRows {
  readonly csv: Csv = new Csv()
  readonly replaced: Set<Micros> = new Set()

  /** Ends a row whose cells are in `csv`. `replaces` is the event time of the row that it replaces, if there is one. */
  endRow(replaces: Micros | undefined): void {
    this.csv.cell(replaces === undefined)
    this.csv.endLine()
    if (replaces !== undefined) this.replaced.add(replaces)
  }
}

export interface OutboxEntry {
  seq: number
  target: SilverTable
  /** CSV of the table's columns, then whether the row is new. Null is the order to empty the table. */
  csv: Buffer | null
  replaced: Micros[]
  traces: string[]
}

/** The rows' lake commit shows in `traces`, which are those of the whole batch unless given. */
export async function enqueue(
  connection: Connection,
  target: SilverTable,
  rows: OutboxRows,
  traces: string[] = activeTraces()?.parents ?? [],
): Promise<void> {
  const csv = rows.csv.bytes
  if (csv.length === 0) return
  await connection.query(
    'insert into weir.silver_outbox (path, target, csv, bytes, replaced, traces) values ($1, $2, $3, $4, $5, $6)',
    [
      target.path,
      JSON.stringify(target),
      await compress(csv, { params: { [constants.ZSTD_c_compressionLevel]: 1 } }),
      csv.length,
      JSON.stringify([...rows.replaced]),
      traces,
    ],
  )
}

/** For the tables that gold reads. It notes the dates that the entry changes, which tells when gold has caught up on each. */
export async function enqueueByDate(
  connection: Connection,
  target: SilverTable,
  rows: OutboxRows,
  rowDates: readonly string[],
): Promise<void> {
  if (rowDates.length === 0) return
  await enqueue(connection, target, rows)
  const dates = new Set([...rowDates, ...[...rows.replaced].map(dateOf)])
  await connection.query(
    `insert into weir.silver_dates select unnest($1::date[]), $2, currval('weir.silver_entries')
     on conflict (event_date, path) do update set entry = excluded.entry`,
    [[...dates], target.path],
  )
}

export async function enqueueEmptying(connection: Connection, target: SilverTable): Promise<void> {
  await connection.query('insert into weir.silver_outbox (path, target) values ($1, $2)', [
    target.path,
    JSON.stringify(target),
  ])
  await connection.query(`update weir.silver_dates set entry = currval('weir.silver_entries') where path = $1`, [
    target.path,
  ])
}

/** The oldest entry of each table that has any. */
export async function waitingTables(database: Queryable): Promise<{ target: SilverTable; age_seconds: number }[]> {
  const { rows } = await database.query(
    `select target, extract(epoch from now() - created_at)::float8 as age_seconds from weir.silver_outbox
     where (path, seq) in (select path, min(seq) from weir.silver_outbox group by path)`,
  )
  return rows
}

/** The next entries after `published` that fit one commit: one emptying, or rows that have the same columns. */
export async function nextEntries(database: Queryable, path: string, published: number): Promise<OutboxEntry[]> {
  const entries = await selectRows<OutboxEntry>(
    database,
    `select seq, target, csv, replaced, traces from (
       select *, sum(bytes) over (order by seq) - bytes as bytes_before from weir.silver_outbox
       where path = $1 and seq > $2 order by seq limit ${COMMIT_ENTRIES_MAX}
     ) entries where bytes_before < ${COMMIT_BYTES_MAX} order by seq`,
    [path, published],
  )
  const [first] = entries
  if (!first || first.csv === null) return entries.slice(0, 1)
  const shape = JSON.stringify(first.target)
  const run: OutboxEntry[] = []
  for (const entry of entries) {
    if (entry.csv === null || JSON.stringify(entry.target) !== shape) break
    run.push({ ...entry, csv: await decompress(entry.csv) })
  }
  return run
}

export async function dropPublished(database: Queryable, path: string, published: number): Promise<void> {
  await database.query(
    `with dropped as (delete from weir.silver_outbox where path = $1 and seq <= $2)
     insert into weir.silver_published as stored values ($1, $2)
     on conflict (path) do update set seq = greatest(stored.seq, excluded.seq)`,
    [path, published],
  )
}

/** The last entry that each table is known to have taken, by path. */
export async function publishedEntries(database: Queryable): Promise<Map<string, number>> {
  const rows = await selectRows<{ path: string; seq: number }>(database, 'select * from weir.silver_published', [])
  return new Map(rows.map(({ path, seq }) => [path, seq]))
}

/** The number of the newest entry that is waiting, or 0. */
export async function newestEntry(database: Queryable): Promise<number> {
  const [row] = await selectRows<{ seq: number }>(
    database,
    'select coalesce(max(seq), 0) as seq from weir.silver_outbox',
    [],
  )
  return row?.seq ?? 0
}

/** The tables that still lack an entry numbered `seq` or lower. */
export async function tablesBehind(database: Queryable, seq: number): Promise<string[]> {
  const { rows } = await database.query('select distinct path from weir.silver_outbox where seq <= $1 order by 1', [
    seq,
  ])
  return rows.map((row) => row.path.replace('/', '.'))
}
