import type { Lake } from '@weir/delta'
import { type Connection, type Database, inTransaction, lockUntilCommit } from '@weir/runtime'
import { bronzeEnds, readBronze, type Span } from '@weir/tables'
import { arrivalOf } from '../engine/arrivals.ts'
import { aggregatesOf, batchRecordsMax, fingerprintOf, type Plan } from '../engine/plan.ts'
import { count, draftTable } from './count.ts'
import { tableOf } from './layout.ts'
import { raiseOutboxIds } from './outbox.ts'
import {
  lockAnySource,
  lockSource,
  type Partition,
  partitionsOf,
  type Source,
  seenTable,
  storeOffsets,
} from './source.ts'
import { dropDrafts, swapInDrafts, tableExists } from './swap.ts'
import { createSql } from './table-sql.ts'

export interface Stores {
  database: Database
  lake: Lake
}

export interface BuildStep {
  /** `stalled`: bronze does not yet have the next records. */
  state: 'reading' | 'stalled' | 'done'
  read: number
  records: number
}

async function createSource(connection: Connection, plan: Plan): Promise<Source> {
  await connection.query(
    `with source as (insert into weir.stream_sources (name) values ($1) returning id)
     insert into weir.stream_relays (source_id) table source`,
    [plan.name],
  )
  return (await lockAnySource(connection, plan)) as Source
}

/** Forgets all that can be derived again. The offsets, the watermark and what has been announced stay. */
export async function beginBuild(connection: Connection, plan: Plan, source: Source): Promise<void> {
  await dropDrafts(connection, source)
  await connection.query(
    [
      `drop table if exists ${seenTable(source)}`,
      `create table ${seenTable(source)} (id uuid primary key)`,
      ...aggregatesOf(plan).map((aggregate, place) => createSql(aggregate, draftTable(source, place))),
    ].join(';'),
  )
  await connection.query(
    `with partitions as (update weir.stream_partitions set built_offset = 0, high_ms = null where source_id = $1)
     update weir.stream_sources set fingerprint = $2, building = true, peaks_ms = '{}',
       draft_undone = array(select import_id from weir.undone_imports) where id = $1`,
    [source.id, fingerprintOf(plan)],
  )
}

/**
 * Makes the plan the one that its source follows, and gives the source's id. A build begins if the definition is
 * new, a table is missing, or `always`; one that is under way for the same definition is left to go on.
 */
export function install({ database, lake }: Stores, plan: Plan, rebuild: 'always' | 'if needed'): Promise<number> {
  return inTransaction(database, async (connection) => {
    await lockUntilCommit(connection, `weir.streams.install.${plan.name}`)
    const source = (await lockAnySource(connection, plan)) ?? (await createSource(connection, plan))
    // Windows that are new, or back after a time away, start from bronze, which can hold more than the log still does.
    if (source.fingerprint === null && plan.windows !== null) {
      await storeOffsets(connection, source, await bronzeEnds(lake, plan.stream))
    }
    const same = source.fingerprint === fingerprintOf(plan)
    let sound = same && rebuild === 'if needed'
    for (const aggregate of aggregatesOf(plan)) sound &&= await tableExists(connection, tableOf(aggregate))
    if (!sound && !(same && source.building)) await beginBuild(connection, plan, source)
    await raiseOutboxIds(connection)
    return source.id
  })
}

/** Each partition gives the same share of what it has left, so a step holds records of about one time. */
function nextSpans(partitions: readonly Partition[], share: number): Span[] {
  return partitions
    .filter(({ built, next }) => built < next)
    .map(({ partition, built, next }) => ({ partition, from: built, to: built + Math.ceil((next - built) * share) }))
}

/**
 * Takes a build one transaction further, so that any process can go on with it. It reads bronze up to exactly
 * the offsets at which the log is then taken up again.
 */
export function buildStep({ database, lake }: Stores, plan: Plan, nowMs = Date.now()): Promise<BuildStep> {
  return inTransaction(database, async (connection) => {
    const source = await lockSource(connection, plan)
    const partitions = await partitionsOf(connection, plan)
    const records = partitions.reduce((sum, { next }) => sum + next, 0)
    if (!source.building) return { state: 'done', read: records, records }
    let read = partitions.reduce((sum, { built }) => sum + built, 0)
    if (read < records) {
      const spans = nextSpans(partitions, Math.min(1, batchRecordsMax(plan) / (records - read)))
      const arrivals = await readBronze(
        lake,
        plan.stream,
        spans,
        (event, origin) => arrivalOf(plan.stream, event, origin),
        { except: source.draftUndone },
      )
      if (arrivals === null) return { state: 'stalled', read, records }
      await count(connection, plan, source, arrivals, nowMs)
      for (const { partition, from, to } of spans) {
        const sql = 'update weir.stream_partitions set built_offset = $3 where source_id = $1 and partition = $2'
        await connection.query(sql, [source.id, partition, to])
        read += to - from
      }
      return { state: 'reading', read, records }
    }
    await swapInDrafts(connection, plan, source)
    await connection.query('update weir.stream_sources set building = false, undone = draft_undone where id = $1', [
      source.id,
    ])
    return { state: 'done', read, records }
  })
}
