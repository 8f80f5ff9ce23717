import type { Database } from '@weir/runtime'
import { rebuildState } from '@weir/settings'
import { awaitEntries, newestEntry, tablesBehind } from './outbox.ts'
import { replayState } from './replay-plan.ts'

/** Gives a check that says what the lake still lacks of all that silver has settled by now, or null once it has it. */
export async function silverBarrier(database: Database): Promise<() => Promise<string | null>> {
  const newest = await newestEntry(database)
  await awaitEntries(database, newest)
  return async () => {
    // Asked first, since a rebuild stops being due in the transaction that begins it.
    const { due } = await rebuildState(database)
    if (due !== null) return `a rebuild of silver for ${due === 'upgrade' ? 'the upgrade' : 'the new settings'}`
    const replay = await replayState(database)
    if (replay && !replay.finished) return `a replay has read ${replay.recordsRead} of ${replay.records} records`
    const tables = await tablesBehind(database, newest)
    return tables.length === 0 ? null : `${tables.join(', ')} in the lake`
  }
}
