import type { Stream } from '@weir/contracts'
import type { Database } from '@weir/runtime'
import type { BarrierCheck } from '../barrier-check.ts'
import { awaitMarks, marksLeft } from './marks.ts'
import { awaitEntries, newestEntry, tablesBehind } from './outbox.ts'
import { rebuildState } from './rebuild-state.ts'
import { type ReplayState, replayState } from './replays.ts'
import { dueUndo, keysLeftToRemove } from './undos.ts'

async function describe(database: Database, { undo, records, recordsRead }: ReplayState): Promise<string> {
  const read = `${recordsRead} of ${records} records`
  if (undo === null) return `a replay has read ${read}`
  if (undo.phase === 'removing') return `an undo, with ${await keysLeftToRemove(database)} rows left to take out`
  return `an undo, which has searched ${read} for ${undo.phase === 'finding' ? 'rows to take out' : 'versions to restore'}`
}

/** A barrier for the lake to have all that follows from the events that silver has stored by now, and for replays to end. */
export async function silverBarrier(database: Database, streams: readonly Stream[] = []): Promise<BarrierCheck> {
  const origin = await awaitMarks(database)
  let newest: number | undefined
  return async () => {
    const marks = newest === undefined ? await marksLeft(database, origin) : 0
    if (marks === 0 && newest === undefined) {
      const entry = await newestEntry(database)
      await awaitEntries(database, entry)
      newest = entry
    }
    // What is due is read before the open replay, since a rebuild or undo stops being due in the transaction that
    // begins it.
    const { due } = await rebuildState(database)
    if (due !== null) return `a rebuild of silver for ${due === 'upgrade' ? 'the upgrade' : 'the new settings'}`
    const undo = await dueUndo(database, streams)
    const replay = await replayState(database)
    if (replay && !replay.finished) return describe(database, replay)
    if (undo !== null) return 'silver to begin an undo'
    if (newest === undefined) return `silver to derive the rows of ${marks} changed keys`
    const tables = await tablesBehind(database, newest)
    return tables.length === 0 ? null : `${tables.join(', ')} in the lake`
  }
}
