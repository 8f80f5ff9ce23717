import type { Stream } from '@weir/contracts'
import type { Lake } from '@weir/delta'
import { partitionKey } from '@weir/log'
import { dueUndo, type RebuildReason, rebuildState, replayState } from '@weir/progress'
import { type Connection, type Database, inTransaction, lockUntilCommit } from '@weir/runtime'
import { STORED_SETTINGS_SQL, syncLakeSettings } from '@weir/settings'
import {
  bronzeEnds,
  bronzeOffsets,
  copyUndoneImports,
  type DateRange,
  OUTBOX_APP_ID,
  rowCount,
  undoneImports,
} from '@weir/tables'
import { createHistoryTable, historyTable } from './history-table.ts'
import { dropClashingColumns, openSilverTable, silverTables } from './lake-tables.ts'
import { storedOffsets } from './offsets.ts'
import { enqueueEmptying } from './outbox.ts'
import { lockOffsets, planReading } from './replay-offsets.ts'
import { enterHistory, inRacingTransaction } from './transaction.ts'
import { forgetKeys, planUndo } from './undo.ts'
import { markUndone, unmarkOpenUndo } from './undone-imports.ts'

export interface ReplayParts {
  database: Database
  lake: Lake
  streams: readonly Stream[]
}

const EVERYTHING: DateRange = { from: null, to: null }
/** The tables in `history` that do not hold a stream's own events. */
const DERIVED_TABLES = [
  'derived_orders',
  'merchant_days',
  'merchant_features',
  'device_users',
  'refund_entries',
  'order_conflicts',
]

const MISSING_ADVICE = 'restore bronze, or run `weir replay` to go on with what it has'

export const isEverything = ({ from, to }: DateRange): boolean => from === null && to === null

/** Every transaction that plans or advances a replay holds this lock. */
export const REPLAY_LOCK = 'weir.silver.replay'

/** Makes the stored settings silver's own. Call it only while silver is empty. */
async function adoptSettings(connection: Connection): Promise<void> {
  await connection.query(`update weir.silver_settings set settings = ${STORED_SETTINGS_SQL}, is_outdated = false`)
}

async function emptySilver(connection: Connection, { lake, streams }: ReplayParts): Promise<void> {
  // A reader of the enriched orders locks the orders first, and so must this.
  const tables = [...streams.map(historyTable), ...DERIVED_TABLES.map((name) => `history.${name}`)]
  await enterHistory(connection, { alone: true })
  await connection.query(`truncate ${tables.join(', ')}`)
  await connection.query('delete from weir.silver_marks; delete from weir.silver_stale_days')
  // Workers keep merchants' counts in memory until they see a new change.
  await connection.query(`delete from weir.silver_merchant_changes`)
  await forgetKeys(connection)
  await adoptSettings(connection)
  for (const target of silverTables(streams)) {
    const snapshot = await (await openSilverTable(lake, target)).snapshot()
    await connection.query('delete from weir.silver_outbox where path = $1', [target.path])
    await connection.query('delete from weir.silver_published where path = $1', [target.path])
    const published = snapshot.progress(OUTBOX_APP_ID)
    // The lake may have been written from an earlier database. New entries need higher numbers than the lake has seen,
    // or the publisher would skip them.
    await connection.query(`select setval('weir.silver_entries', greatest(nextval('weir.silver_entries'), $1))`, [
      published ?? 0,
    ])
    await enqueueEmptying(connection, target)
  }
}

/** Plans to read from bronze all that silver has read from the log. Newer events keep coming from the log meanwhile. */
async function plan(
  connection: Connection,
  parts: ReplayParts,
  range: DateRange,
  reason: RebuildReason = 'replay',
): Promise<void> {
  await lockOffsets(connection)
  if (isEverything(range)) await emptySilver(connection, parts)
  await planReading(connection, parts.streams)
  if (!isEverything(range)) await connection.query('update weir.silver_replay_offsets set is_by_date = true')
  // A replay that is still open is abandoned for this one.
  await unmarkOpenUndo(connection)
  await connection.query('update weir.silver_replays set finished_at = now() where finished_at is null')
  await connection.query('insert into weir.silver_replays (from_date, to_date, reason) values ($1, $2, $3)', [
    range.from,
    range.to,
    reason,
  ])
  if (isEverything(range))
    await markUndone(connection, { importIds: await undoneImports(connection), streams: parts.streams })
}

/**
 * Describes the first stream of which silver holds more events than bronze will have once it has caught up, or gives
 * null.
 */
async function missingFromBronze(connection: Connection, { lake, streams }: ReplayParts): Promise<string | null> {
  for (const stream of streams) {
    // Silver is read before bronze, so running workers can only make bronze look fuller.
    const inSilver = Number((await connection.query(`select count(*) from ${historyTable(stream)}`)).rows[0].count)
    const offsets = await storedOffsets(connection)
    let unread = 0
    for (const [key, next] of offsets) if (key.startsWith(`${stream.topic}/`)) unread += next
    for (const { partition, next } of await bronzeEnds(lake, stream)) {
      unread -= Math.min(next, offsets.get(partitionKey({ topic: stream.topic, partition })) ?? 0)
    }
    const inBronze = await rowCount(lake, `bronze/${stream.name}`)
    if (inSilver > inBronze + unread) return `bronze.${stream.name} has ${inBronze} rows where silver has ${inSilver}`
  }
  return null
}

/**
 * Begins a rebuild if silver was built by an earlier release or with other settings. Nobody asked for this rebuild, so
 * it must not lose events. If bronze lacks some that silver has, nothing begins, and the result says why.
 */
export async function rebuildIfDue(parts: ReplayParts): Promise<string | null> {
  const { database, lake } = parts
  if ((await rebuildState(database)).due === null) return null
  await syncLakeSettings(database, lake.store)
  return inRacingTransaction(database, async (connection) => {
    await lockUntilCommit(connection, REPLAY_LOCK)
    const { due } = await rebuildState(connection)
    if (due === null) return null
    const missing = await missingFromBronze(connection, parts)
    if (missing === null) return plan(connection, parts, EVERYTHING, due).then(() => null)
    return `silver must be rebuilt from bronze, but ${missing}: ${MISSING_ADVICE}`
  })
}

/**
 * Begins an undo if one is due. An undo restores versions from bronze, so if bronze lacks events, nothing begins,
 * and the result says why.
 * The caller holds the replay lock, and no replay is open.
 */
export async function beginUndo(connection: Connection, parts: ReplayParts): Promise<string | null> {
  const due = await dueUndo(connection, parts.streams)
  if (due === null) return null
  const missing = await missingFromBronze(connection, { ...parts, streams: due.streams })
  if (missing === null) return planUndo(connection, due).then(() => null)
  return `an import cannot be undone, since ${missing}: ${MISSING_ADVICE}`
}

/** Takes the replay lock and calls `beginUndo`, unless a replay is open. */
export async function undoIfDue(parts: ReplayParts): Promise<string | null> {
  if ((await dueUndo(parts.database, parts.streams)) === null) return null
  return inTransaction(parts.database, async (connection) => {
    await lockUntilCommit(connection, REPLAY_LOCK)
    return (await replayState(connection))?.finished === false ? null : beginUndo(connection, parts)
  })
}

/**
 * With no dates, empties silver and builds it again. With dates, derives the events of those dates again in place.
 * False if a replay is under way, which is left to finish. An open undo is abandoned for a full rebuild, which
 * leaves the undone imports out too.
 */
export async function beginReplay(parts: ReplayParts, range: DateRange): Promise<boolean> {
  await syncLakeSettings(parts.database, parts.lake.store)
  return inRacingTransaction(parts.database, async (connection) => {
    await lockUntilCommit(connection, REPLAY_LOCK)
    const latest = await replayState(connection)
    if (latest?.finished === false && !(latest.undo && isEverything(range))) return false
    await plan(connection, parts, range)
    return true
  })
}

/** Makes silver's tables. A new or restored database that is behind the lake is filled again from bronze. */
export async function prepareSilver(parts: ReplayParts): Promise<void> {
  const { database, lake, streams } = parts
  await syncLakeSettings(database, lake.store)
  await copyUndoneImports(database, lake)
  await Promise.all(streams.map((stream) => dropClashingColumns(lake, stream)))
  await Promise.all(silverTables(streams).map((table) => openSilverTable(lake, table)))
  await inTransaction(database, async (connection) => {
    await lockUntilCommit(connection, REPLAY_LOCK)
    for (const stream of streams) await createHistoryTable(connection, stream)
    const snapshots = await Promise.all(
      silverTables(streams).map(async (table) => (await openSilverTable(lake, table)).snapshot()),
    )
    const published = snapshots.flatMap((snapshot) => snapshot.progress(OUTBOX_APP_ID) ?? [])
    if ((await replayState(connection)) !== null) {
      // The sequence is read after the lake, so that running workers cannot make the database look behind.
      const { rows } = await connection.query('select last_value from weir.silver_entries')
      // The database was restored from a backup. Its next entries would reuse numbers that the lake has seen.
      if (Math.max(...published) > Number(rows[0].last_value)) await plan(connection, parts, EVERYTHING)
      return
    }
    if (published.length === 0) {
      await adoptSettings(connection)
      await connection.query('insert into weir.silver_replays (finished_at) values (now())')
      return
    }
    for (const stream of streams) {
      const bronze = await (await lake.open(`bronze/${stream.name}`))?.snapshot()
      for (const [partition, next] of bronze ? bronzeOffsets(bronze, stream.topic) : []) {
        await connection.query('insert into weir.silver_offsets values ($1, $2, $3)', [stream.topic, partition, next])
      }
    }
    await plan(connection, parts, EVERYTHING)
  })
  await rebuildIfDue(parts)
  await undoIfDue(parts)
}
