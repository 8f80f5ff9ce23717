import type { Connection, Queryable } from '@weir/runtime'
import { fingerprintOf, type Plan } from '../engine/plan.ts'
import type { Peaks } from '../engine/watermark.ts'

/** A row of `weir.stream_sources`. */
export interface Source {
  id: number
  fingerprint: string | null
  building: boolean
  watermarkMs: number | null
  peaks: Peaks
  announcedMs: Record<string, number>
  /** The undone imports that its tables are known to be free of. */
  undone: string[]
  /** Those that its latest build leaves out. */
  draftUndone: string[]
}

export interface Partition {
  partition: number
  next: number
  built: number
  highMs: number | null
  activeMs: number | null
}

const SOURCE_SQL = `
  select id, fingerprint, building, watermark_ms as "watermarkMs", peaks_ms as peaks, announced_ms as "announcedMs",
    undone, draft_undone as "draftUndone"
  from weir.stream_sources where name = $1`

export async function findSource(on: Queryable, plan: Plan): Promise<Source | null> {
  return (await on.query<Source>(SOURCE_SQL, [plan.name])).rows[0] ?? null
}

/** Waits for the source's lock, whichever definition it holds. */
export async function lockAnySource(connection: Connection, plan: Plan): Promise<Source | null> {
  return (await connection.query<Source>(`${SOURCE_SQL} for no key update`, [plan.name])).rows[0] ?? null
}

/** Throws unless the stored state is this plan's to change. */
export function ownSource(source: Source | null, plan: Plan): Source {
  if (source?.fingerprint === fingerprintOf(plan)) return source
  throw new Error(`${plan.name} has been changed or removed since this process started: restart it`)
}

export async function lockSource(connection: Connection, plan: Plan): Promise<Source> {
  return ownSource(await lockAnySource(connection, plan), plan)
}

export async function partitionsOf(on: Queryable, plan: Plan): Promise<Partition[]> {
  const { rows } = await on.query<Partition>(
    `select partition, next_offset::float8 as next, built_offset::float8 as built,
       high_ms as "highMs", active_ms as "activeMs"
     from weir.stream_partitions where source_id = (select id from weir.stream_sources where name = $1) order by 1`,
    [plan.name],
  )
  return rows
}

export async function storeOffsets(
  connection: Connection,
  source: Source,
  positions: readonly { partition: number; next: number }[],
): Promise<void> {
  await connection.query(
    `insert into weir.stream_partitions as stored (source_id, partition, next_offset)
     select $1, * from unnest($2::int[], $3::bigint[])
     on conflict (source_id, partition) do update set next_offset = greatest(stored.next_offset, excluded.next_offset)`,
    [source.id, positions.map(({ partition }) => partition), positions.map(({ next }) => next)],
  )
}

export function seenTable(source: Source): string {
  return `weir.stream_${source.id}_seen`
}
