import { dateIn, type Micros } from '@weir/contracts'
import type { Wire } from '@weir/log'
import {
  awaitEntries,
  awaitMarks,
  marksLeft,
  newestEntry,
  type ReplayState,
  rebuildState,
  replayState,
  tablesBehind,
} from '@weir/progress'
import {
  type Connection,
  lockUntilCommit,
  type Service,
  type ServiceContext,
  selectRows,
  sleep,
  startLoop,
} from '@weir/runtime'
import { isInRange, readBronze, spansWithAtMost, undoneImports } from '@weir/tables'
import { applyBatch } from './apply.ts'
import type { BacklogLease } from './backlog-lease.ts'
import { isAllStored } from './history-table.ts'
import { arrivalOf, type DedupInfo } from './identity.ts'
import { leftToRead, markRead, readWhole, STEP_RECORDS, stepOf } from './replay-offsets.ts'
import { beginUndo, isEverything, REPLAY_LOCK, type ReplayParts, rebuildIfDue, undoIfDue } from './replay-plan.ts'
import { inRacingTransaction } from './transaction.ts'
import { findKeys, forgetKeys, removeKeys, removeOutdatedKeys, toRestore } from './undo.ts'
import { noteChangedDates } from './undone-imports.ts'

const WAITING_POLL_MS = 100
const IDLE_POLL_MS = 1_000
/** How many records one transaction searches for those of a replay's dates. */
const SEARCH_RECORDS = 25 * STEP_RECORDS
/** A rebuild or an undo counts as a backlog for this long after each step. */
const BACKLOG_GAP_MS = 1_000

interface ReplayerParts extends ReplayParts, ServiceContext {
  wire: Wire
  labelDelay: Micros
  backlog: BacklogLease
  onAdvanced(): void
}

function redoWithin(range: ReplayState, timezone: string): ((dedup: DedupInfo) => boolean) | undefined {
  return isEverything(range) ? undefined : (dedup) => isInRange(range, dateIn(timezone, dedup._time))
}

/** A replay ends once the lake has the last of its rows. Until then a rebuild leaves gold at its old figures. */
async function finish(connection: Connection, id: number, parts: ReplayParts): Promise<void> {
  const once = async (column: string, value: number): Promise<number> => {
    const sql = `update weir.silver_replays set ${column} = coalesce(${column}, $2) where id = $1 returning ${column} as kept`
    return (await selectRows<{ kept: number }>(connection, sql, [id, value]))[0]?.kept ?? value
  }
  if ((await marksLeft(connection, await once('last_origin', await awaitMarks(connection)))) > 0) return
  const lastEntry = await once('last_entry', await newestEntry(connection))
  if ((await tablesBehind(connection, lastEntry)).length > 0) return awaitEntries(connection, lastEntry)
  await connection.query('update weir.silver_replays set finished_at = now() where id = $1', [id])
  await forgetKeys(connection)
  await noteChangedDates(connection)
  // An import that was undone meanwhile has been left out only partly, so gold must go on waiting.
  // If its undo cannot begin, the replayer's next round says why.
  await beginUndo(connection, parts)
}

/** Works through a planned replay, a transaction at a time, so that any worker can resume it where it stopped. */
export function startReplayer(parts: ReplayerParts): Service {
  const { database, lake, wire, streams, labelDelay } = parts

  async function advance(connection: Connection): Promise<boolean> {
    await lockUntilCommit(connection, REPLAY_LOCK)
    const state = await replayState(connection)
    if (!state || state.finished) return false
    const { undo } = state
    // Under a replay of some dates, new events are to reach gold as usual.
    const noteBacklog = (forMs: number): void => parts.backlog.setBehind('replay', isEverything(state) ? forMs : 0)
    const { settings } = await rebuildState(connection)
    const { timezone } = settings
    if (undo?.phase === 'finding') return findKeys(connection, parts, undo, timezone)
    if (undo?.phase === 'removing') {
      noteBacklog(Infinity)
      return removeKeys(connection, streams, undo, { labelDelay, settings }).then(() => true)
    }
    const left = await leftToRead(connection, streams)
    if (!left) noteBacklog(0)
    if (!left) return finish(connection, state.id, parts).then(() => false)
    noteBacklog(Infinity)
    const { stream, spans, isByDate } = left
    const filter = { except: await undoneImports(connection), near: isByDate ? state : undefined }
    const step = isByDate
      ? await spansWithAtMost(lake, stream, stepOf(spans, SEARCH_RECORDS), filter, STEP_RECORDS)
      : stepOf(spans)
    if (!step) return false
    const read = await readBronze(lake, stream, step, (event, origin) => ({ ...origin, event }), filter)
    if (!read) return false
    const wanted = undo ? await toRestore(connection, stream, read, timezone) : read
    const arrivals = wanted.map(({ event, partition, offset, receivedMs }) =>
      arrivalOf(stream, event, partition, offset, receivedMs * 1000, timezone),
    )
    // An event that history lacks can have a later version on any date.
    if (isByDate && !(await isAllStored(connection, stream, arrivals)))
      return readWhole(connection, stream).then(() => true)
    if (undo) await removeOutdatedKeys(connection, stream, arrivals, { labelDelay, settings })
    const added = await wire.addedColumns(stream)
    const redo = redoWithin(state, timezone)
    await applyBatch(connection, [{ stream, arrivals, added }], { labelDelay, settings, redo })
    await markRead(connection, stream, step)
    return true
  }

  function endStep(): void {
    parts.backlog.setBehind('replay', parts.backlog.isBehind('replay') ? BACKLOG_GAP_MS : 0)
  }

  return startLoop('silver replay', parts.logger, async (signal, worked) => {
    const obstacle = (await rebuildIfDue(parts)) ?? (await undoIfDue(parts))
    const underWay = (await replayState(database))?.finished === false
    const hasAdvanced = underWay && (await inRacingTransaction(database, advance).finally(endStep))
    if (obstacle !== null && !hasAdvanced) throw new Error(obstacle)
    worked()
    if (hasAdvanced) parts.onAdvanced()
    else await sleep(underWay ? WAITING_POLL_MS : IDLE_POLL_MS, signal)
  })
}
