import { goldBarrier, type ReplayState, replayState } from '@weir/progress'
import { sleep, UserError } from '@weir/runtime'
import type { DateRange } from '@weir/tables'
import type { Parts } from './parts.ts'
import { gatherServices, type KnownServices, troubleWith } from './status/services.ts'

const POLL_MS = 200
/** After this long without progress, the replay checks whether the services are running. */
const STALLED_AFTER_MS = 60_000

/** The steps of a replay that run a service's own code, which this package cannot import. */
export interface ReplaySteps {
  createGoldTables(): Promise<void>
  /** Plans silver's replay, unless another replay is under way. */
  beginReplay(range: DateRange): Promise<unknown>
  rebuildWindows(
    signal: AbortSignal,
    onProgress: (progress: { source: string; read: number; records: number }) => void,
    range?: DateRange,
  ): Promise<void>
}

export interface ReplayOptions {
  steps: ReplaySteps
  known: KnownServices
  signal: AbortSignal
  onProgress(text: string): void
}

/** Repeats a check until it returns null. Throws if there is no progress and a service is down or unready. */
async function follow(
  parts: Parts,
  { known, signal, onProgress }: ReplayOptions,
  check: () => Promise<string | null>,
): Promise<void> {
  let last = { text: '', atMs: 0 }
  for (let text = await check(); text !== null; text = await check()) {
    onProgress(text)
    if (text !== last.text) last = { text, atMs: performance.now() }
    if (performance.now() - last.atMs > STALLED_AFTER_MS) {
      const trouble = troubleWith(await gatherServices(parts, known))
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
  const database = await parts.database()
  for (;;) {
    await options.steps.beginReplay(range)
    // This is our replay, or an earlier or concurrent one that must end before ours can begin.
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

/** Rebuilds the tables and state that derive from bronze, and returns the number of records that were read. */
export async function replay(parts: Parts, range: DateRange, options: ReplayOptions): Promise<number> {
  const { steps, signal, onProgress } = options
  const database = await parts.database()
  await steps.createGoldTables()
  const records = await replaySilver(parts, range, options)
  const gold = await goldBarrier(database, range)
  await follow(parts, options, async () => {
    const behind = await gold()
    return behind && `gold: computing ${behind}`
  })
  await steps.rebuildWindows(
    signal,
    (step) => onProgress(`windows of ${step.source}: ${step.read} of ${step.records} records`),
    range,
  )
  signal.throwIfAborted()
  return records
}
