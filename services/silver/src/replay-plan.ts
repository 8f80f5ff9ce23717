import type { Stream } from '@weir/contracts'
import type { Lake } from '@weir/delta'
import { selectRows } from '@weir/features'
import { type Connection, type Database, inTransaction, lockUntilCommit, type Queryable } from '@weir/runtime'
import type { DateRange } from '@weir/tables'
import { bronzeOffsets, OUTBOX_APP_ID } from '@weir/tables'
import { createHistoryTable, historyTable } from './history-table.ts'
import { openSilverTable, silverTables } from './lake-tables.ts'
import { enqueueEmptying } from './outbox.ts'

export interface ReplayState extends DateRange {
  id: number
  finished: boolean
  records: number
  recordsRead: number
}

export interface ReplayParts {
  database: Database
  lake: Lake
  streams: readonly Stream[]
}

/** Whoever plans or advances a replay holds this. */
export const REPLAY_LOCK = 'weir.silver.replay'

/** The latest replay. Its work is done by the silver workers, so it goes on after whoever began it has left. */
export async function replayState(database: Queryable): Promise<ReplayState | null> {
  const [state] = await selectRows<ReplayState>(
    database,
    `select id, from_date as "from", to_date as "to", finished_at is not null as finished,
       (select coalesce(sum(until), 0)::bigint from weir.silver_replay_offsets) as records,
       (select coalesce(sum(next), 0)::bigint from weir.silver_replay_offsets) as "recordsRead"
     from weir.silver_replays order by id desc limit 1`,
    [],
  )
  return state ?? null
}

async function emptySilver(connection: Connection, { lake, streams }: ReplayParts): Promise<void> {
  const tables = ['history.merchant_days', 'history.device_users', ...streams.map(historyTable)]
  await connection.query(`truncate ${tables.join(', ')}`)
  for (const target of silverTables(streams)) {
    const snapshot = await (await openSilverTable(lake, target)).snapshot()
    await connection.query('delete from weir.silver_outbox where path = $1', [target.path])
    await connection.query('delete from weir.silver_published where path = $1', [target.path])
    const published = snapshot.progress(OUTBOX_APP_ID)
    // The lake can be older than this database, and must never take a new entry for one that it has.
    await connection.query(`select setval('weir.silver_entries', greatest(nextval('weir.silver_entries'), $1))`, [
      published ?? 0,
    ])
    await enqueueEmptying(connection, target)
  }
}

/** Plans to read from bronze all that silver has read from the log. Newer events keep coming from the log meanwhile. */
async function plan(connection: Connection, parts: ReplayParts, range: DateRange): Promise<void> {
  // Every batch moves its offsets first, so this waits for those under way and holds off new ones.
  await connection.query('lock table weir.silver_offsets in exclusive mode')
  if (range.from === null && range.to === null) await emptySilver(connection, parts)
  await connection.query('delete from weir.silver_replay_offsets')
  await connection.query(
    `insert into weir.silver_replay_offsets (stream, partition, until)
     select stream, partition, next from weir.silver_offsets join unnest($1::text[], $2::text[]) s(stream, topic) using (topic)`,
    [parts.streams.map((stream) => stream.name), parts.streams.map((stream) => stream.topic)],
  )
  await connection.query('insert into weir.silver_replays (from_date, to_date) values ($1, $2)', [range.from, range.to])
}

/**
 * With no dates, empties silver and builds it again. With dates, derives the events of those dates again in place.
 * False if a replay is under way, which is left to finish.
 */
export function beginReplay(parts: ReplayParts, range: DateRange): Promise<boolean> {
  return inTransaction(parts.database, async (connection) => {
    await lockUntilCommit(connection, REPLAY_LOCK)
    if ((await replayState(connection))?.finished === false) return false
    await plan(connection, parts, range)
    return true
  })
}

/** Makes silver's tables. Beside a lake that is ahead of it, a new or restored database is filled again from bronze. */
export async function prepareSilver(parts: ReplayParts): Promise<void> {
  const { database, lake, streams } = parts
  await Promise.all(silverTables(streams).map((table) => openSilverTable(lake, table)))
  await inTransaction(database, async (connection) => {
    await lockUntilCommit(connection, REPLAY_LOCK)
    for (const stream of streams) await createHistoryTable(connection, stream)
    const snapshots = await Promise.all(
      silverTables(streams).map(async (table) => (await openSilverTable(lake, table)).snapshot()),
    )
    const published = snapshots.flatMap((snapshot) => snapshot.progress(OUTBOX_APP_ID) ?? [])
    if ((await replayState(connection)) !== null) {
      // Read after the lake, so that running workers cannot make it look behind.
      const { rows } = await connection.query('select last_value from weir.silver_entries')
      // The database was restored from a backup. The lake would take its next entries for ones that it has.
      if (Math.max(...published) > Number(rows[0].last_value)) await plan(connection, parts, { from: null, to: null })
      return
    }
    if (published.length === 0) {
      await connection.query('insert into weir.silver_replays (finished_at) values (now())')
      return
    }
    for (const stream of streams) {
      const bronze = await (await lake.open(`bronze/${stream.name}`))?.snapshot()
      for (const [partition, next] of bronze ? bronzeOffsets(bronze, stream.topic) : []) {
        await connection.query('insert into weir.silver_offsets values ($1, $2, $3)', [stream.topic, partition, next])
      }
    }
    await plan(connection, parts, { from: null, to: null })
  })
}
