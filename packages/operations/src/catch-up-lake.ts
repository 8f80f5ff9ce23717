import { awaitEntries, type BarrierCheck, goldBarrier, newestEntry, tablesBehind, uncopiedGold } from '@weir/progress'
import { type Database, describeError, serviceCopies, sleep, within } from '@weir/runtime'
import type { Parts } from './parts.ts'

const WAIT_MAX_MS = 15_000
const POLL_MS = 50

/** Asks a worker for a commit if one of these tables has rows waiting. The check passes once the lake has them. */
type Request = (database: Database, names: readonly string[]) => Promise<BarrierCheck | null>

const askSilver: Request = async (database, names) => {
  const newest = await newestEntry(database)
  const check: BarrierCheck = async () =>
    (await tablesBehind(database, newest)).find((table) => names.some((name) => table === `silver.${name}`)) ?? null
  if ((await check()) === null) return null
  await awaitEntries(database, newest)
  return check
}

const askGold: Request = async (database, names) => {
  const uncopied = await Promise.all(names.map((name) => uncopiedGold(database, name)))
  return uncopied.every((keys) => keys?.length === 0) ? null : goldBarrier(database)
}

const REQUESTS = { silver: askSilver, gold: askGold }

async function catchUp(
  parts: Parts,
  worker: keyof typeof REQUESTS,
  names: string[],
  signal: AbortSignal,
): Promise<void> {
  const database = await parts.database()
  const check = await REQUESTS[worker](database, names)
  while (check && !signal.aborted && (await check()) !== null) {
    if (!(await serviceCopies(database)).some(({ name, state }) => name === worker && state === 'ready'))
      throw new Error(`${worker} is not ready`)
    await sleep(POLL_MS, signal)
  }
}

/**
 * Under steady traffic, rows wait in Postgres for minutes to share a lake commit. This has those of these tables
 * committed, or else logs a warning. Unlike `weir wait`, it does not wait for events that are still to be processed.
 */
export async function catchUpLake(parts: Parts, paths: readonly string[]): Promise<void> {
  // The lake can be read while Weir is stopped, and from where there is no Postgres.
  if ((await parts.databaseUrl().catch(() => null)) === null) return
  const over = new AbortController()
  const commits = (['silver', 'gold'] as const).map((worker) => {
    const names = paths.filter((path) => path.startsWith(`${worker}/`)).map((path) => path.slice(worker.length + 1))
    return names.length > 0 && catchUp(parts, worker, names, over.signal)
  })
  await within(WAIT_MAX_MS, Promise.all(commits))
    .catch((error) => parts.logger.warn(`the lake may lack the newest changes: ${describeError(error)}`))
    .finally(() => over.abort())
}
