/** The rows of a silver table that wait in the outbox, held in DuckDB from one pass to the next. */
import type { Micros } from '@weir/contracts'
import { type Lake, sqlName } from '@weir/delta'
import { entriesAfter } from '@weir/progress'
import type { Queryable } from '@weir/runtime'
import { keyOf, type OutboxEntry, outboxRowsSql, unpack } from '@weir/tables'
import { scratchName } from './scratch-tables.ts'

/** About the most CSV in an overlay. Silver commits to the lake once this much is waiting. */
const OVERLAY_BYTES_MAX = 64 * 2 ** 20

export interface Overlay {
  /** A DuckDB table with the last version of each row, and `_is_deleted`. It never changes. */
  table: string
  key: readonly string[]
  timeColumn: string | null
  /** It holds the entries that follow `after`, up to and including `entry`. */
  after: number
  entry: number
  bytes: number
  dates: ReadonlySet<string>
  /** The event times of the rows that it replaces or deletes. */
  replaced: readonly Micros[]
}

/**
 * The entries that extend an overlay towards `until`, in runs that have the same columns. They end before an emptying
 * or an entry of an earlier release, which gold sees once it is in the lake. The limit on bytes applies after `booked`.
 */
export async function waitingEntries(
  database: Queryable,
  path: string,
  { entry, bytes }: Pick<Overlay, 'entry' | 'bytes'>,
  { booked, until }: { booked: number; until: number },
): Promise<OutboxEntry[][]> {
  const runs: OutboxEntry[][] = []
  while (entry < booked || (entry < until && bytes < OVERLAY_BYTES_MAX)) {
    const read = await entriesAfter(database, path, entry, Math.max(1, OVERLAY_BYTES_MAX - bytes))
    const run = read.filter(({ seq, dates }) => dates !== null && seq <= Math.max(booked, until))
    const last = run.at(-1)
    if (!last) break
    runs.push(run)
    entry = last.seq
    bytes += sizeOf(run)
  }
  return runs
}

function sizeOf(entries: readonly OutboxEntry[]): number {
  return entries.reduce((sum, { bytes }) => sum + bytes, 0)
}

async function* csvOf(entries: readonly OutboxEntry[]): AsyncIterable<Buffer> {
  for (const entry of entries) yield await unpack(entry)
}

/** Gives `base` if there are no entries, and otherwise an overlay with a new table. */
export async function extendOverlay(
  lake: Lake,
  base: Overlay | null,
  runs: readonly OutboxEntry[][],
  { after, columns }: { after: number; columns: readonly string[] },
): Promise<Overlay | null> {
  const entries = runs.flat()
  const last = entries.at(-1)
  if (!last) return base
  const [table, key] = [scratchName(), keyOf(last)]
  const kept = [...new Set([...key, ...columns, '_is_deleted'])].map(sqlName)
  let earlier = base?.table
  try {
    for (const run of runs) {
      const unchanged = earlier ? `union all from ${earlier} anti join fresh using (${key.map(sqlName)})` : ''
      await lake.withTempFile(csvOf(run), '.csv', (file) =>
        lake.duck.run(`create or replace table ${table} as
          with fresh as materialized (select ${kept} from (${outboxRowsSql(run, file, true)})) from fresh ${unchanged}`),
      )
      earlier = table
    }
  } catch (error) {
    await lake.duck.run(`drop table if exists ${table}`)
    throw error
  }
  const dates = entries.flatMap((entry) => entry.dates?.map(([date]) => date) ?? [])
  return {
    table,
    key,
    timeColumn: last.target.timeColumn,
    after,
    entry: last.seq,
    bytes: (base?.bytes ?? 0) + sizeOf(entries),
    dates: new Set([...(base?.dates ?? []), ...dates]),
    replaced: [...(base?.replaced ?? []), ...entries.flatMap(({ replaced }) => replaced)],
  }
}
