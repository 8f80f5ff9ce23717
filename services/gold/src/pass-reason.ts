import { countEntriesAfter, silverStatus } from '@weir/progress'
import type { PassParts } from './fence.ts'
import type { TableSet } from './pass.ts'

/**
 * Whether a pass is needed, and how many of silver's commits, to the lake or to its outbox, the table set lacks.
 * The reasons are:
 * - `asked`: someone is waiting for a pass, or a replay has ended.
 * - `behind`: silver has new commits, or the last result has expired.
 * - `backlog`: as `behind`, but silver has a backlog, so its next commits will soon outdate the pass.
 * - `no silver`: silver's tables do not exist yet.
 * - null: the table set is up to date, or silver is incomplete.
 */
export async function reasonForPass(
  { database, lake }: Pick<PassParts, 'database' | 'lake'>,
  { name, sources }: Pick<TableSet, 'name' | 'sources'>,
): Promise<{ reason: 'asked' | 'behind' | 'backlog' | 'no silver' | null; commits: number }> {
  // A stale answer is harmless: the pass checks silver again, and the end of a replay wakes the caller.
  const silver = await silverStatus(database)
  const { rows } = await database.query(
    `select versions, entries, expires_at <= now() as expired,
       exists (select from weir.gold_requests where part = $1)
         or (versions ->> 'replay')::int is distinct from $2 as asked
     from weir.gold_progress where part = $1`,
    [name, silver.lastReplay],
  )
  const [state] = rows
  // The outbox is read first, since an entry leaves it after its commit to the lake.
  const booked = Object.fromEntries(sources.map(({ path }) => [path, state.entries[path] ?? 0]))
  let commits = await countEntriesAfter(database, booked)
  for (const { path } of sources) {
    const table = await lake.open(path)
    if (!table) return { reason: 'no silver', commits: 0 }
    commits += Math.abs((await table.snapshot()).version - (state.versions[path] ?? -1))
  }
  // Gold keeps its last figures until silver is complete again.
  if (silver.isIncomplete) return { reason: null, commits: 0 }
  if (state.asked) return { reason: 'asked', commits }
  if (!state.expired && commits === 0) return { reason: null, commits }
  return { reason: silver.hasBacklog ? 'backlog' : 'behind', commits }
}
