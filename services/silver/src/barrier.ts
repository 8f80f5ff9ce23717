import type { Stream } from '@weir/contracts'
import type { Database } from '@weir/runtime'
import { rebuildState } from '@weir/settings'
import { awaitEntries, newestEntry, tablesBehind } from './outbox.ts'
import { type ReplayState, replayState } from './replay-plan.ts'
import { keysLeftToRemove } from './undo.ts'
import { dueUndo } from './undone-imports.ts'

async function describe(database: Database, { undo, records, recordsRead }: ReplayState): Promise<string> {
  const read = `${recordsRead} of ${records} records`
  if (undo === null) return `a replay has read ${read}`
  if (undo.phase === 'removing') return `an undo, with ${await keysLeftToRemove(database)} rows left to take out`
  return `an undo, which has searched ${read} for ${undo.phase === 'finding' ? 'rows to take out' : 'versions to restore'}`
}

/** Gives a check that says what the lake still lacks of all that silver has settled by now, or null once it has it. */
export async function silverBarrier(
  database: Database,
  streams: readonly Stream[] = [],
): Promise<() => Promise<string | null>> {
  const newest = await newestEntry(database)
  await awaitEntries(database, newest)
  return async () => {
    // Asked first, since a rebuild or an undo stops being due in the transaction that begins it.
    const { due } = await rebuildState(database)
    if (due !== null) return `a rebuild of silver for ${due === 'upgrade' ? 'the upgrade' : 'the new settings'}`
    const undo = await dueUndo(database, streams)
    const replay = await replayState(database)
    if (replay && !replay.finished) return describe(database, replay)
    if (undo !== null) return 'silver to begin an undo'
    const tables = await tablesBehind(database, newest)
    return tables.length === 0 ? null : `${tables.join(', ')} in the lake`
  }
}
