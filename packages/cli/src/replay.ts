import { createGoldTables, goldBarrier } from '@weir/gold'
import { sleep, UserError } from '@weir/runtime'
import { beginReplay, type ReplayState, replayState } from '@weir/silver'
import { rebuildWindows } from '@weir/streams'
import type { DateRange } from '@weir/tables'
import type { Parts } from './parts.ts'
import { gatherServices, troubleWith } from './status/services.ts'

const POLL_MS = 200
/** With no step for this long, the services are looked at. */
const STALLED_AFTER_MS = 60_000

export interface ReplayOptions {
  signal: AbortSignal
  tell(progress: string): void
}

/** Repeats a check until it gives null. It gives up if nothing moves and a service is down or in trouble. */
async function follow(
  parts: Parts,
  { signal, tell }: ReplayOptions,
  check: () => Promise<string | null>,
): Promise<void> {
  let last = { text: '', atMs: 0 }
  for (let text = await check(); text !== null; text = await check()) {
    tell(text)
    if (text !== last.text) last = { text, atMs: performance.now() }
    if (performance.now() - last.atMs > STALLED_AFTER_MS) {
      const trouble = troubleWith(await gatherServices(parts))
      if (trouble.length > 0) {
        throw new UserError(`the replay has stalled, and goes on once this is mended: ${trouble.join('; ')}`, {
          exitCode: 1,
        })
      }
      last.atMs = performance.now()
    }
    await sleep(POLL_MS, signal)
    signal.throwIfAborted()
  }
}

async function replaySilver(parts: Parts, range: DateRange, options: ReplayOptions): Promise<number> {
  const [database, lake, streams] = await Promise.all([parts.database(), parts.lake(), parts.streams()])
  for (;;) {
    await beginReplay({ database, lake, streams }, range)
    // Ours, an earlier one that was interrupted, or someone else's, which must end before ours can begin.
    let state = (await replayState(database)) as ReplayState
    const isOurs = state.from === range.from && state.to === range.to && state.undo === null
    const { records } = state
    await follow(parts, options, async () => {
      state = (await replayState(database)) as ReplayState
      return state.finished ? null : `silver: ${state.recordsRead} of ${state.records} records`
    })
    if (isOurs) return records
  }
}

/** Rebuilds what is derived from bronze, and gives the number of records that were read for it. */
export async function replay(parts: Parts, range: DateRange, options: ReplayOptions): Promise<number> {
  const [database, lake] = await Promise.all([parts.database(), parts.lake()])
  await createGoldTables(lake)
  const records = await replaySilver(parts, range, options)
  const gold = await goldBarrier(database, range)
  await follow(parts, options, async () => {
    const behind = await gold()
    return behind && `gold: computing ${behind}`
  })
  await rebuildWindows({
    database,
    lake,
    tenants: await parts.tenants(),
    signal: options.signal,
    onProgress: (step) => options.tell(`windows of ${step.source}: ${step.read} of ${step.records} records`),
  })
  options.signal.throwIfAborted()
  return records
}
