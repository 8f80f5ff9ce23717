import { type HeldDate, heldDates } from '@weir/quality'
import { printable, sleep, UserError } from '@weir/runtime'
import { upProcess } from './endpoints.ts'
import type { Parts } from './parts.ts'
import { isWorker } from './service-table.ts'
import { gatherServices, troubleWith } from './status/services.ts'
import { waitForAll } from './wait.ts'

const DIAGNOSIS_MAX_MS = 2_000
const EXIT_HELD = 3

/** The workers that are down or in trouble, which is mostly why something is behind. */
async function diagnose(parts: Parts): Promise<string[]> {
  const found = gatherServices(parts).then(
    (all) => troubleWith(all.filter(({ name }) => isWorker(name))),
    () => [],
  )
  return Promise.race([found, sleep(DIAGNOSIS_MAX_MS).then(() => [])])
}

/** Rejects once the folder's `up` has gone, if there is one. Nothing would catch up after that. */
async function watchUp(dataDir: string): Promise<never> {
  const pid = await upProcess(dataDir)
  if (pid === null) return new Promise(() => {})
  while ((await upProcess(dataDir)) === pid) await sleep(1_000)
  throw new UserError(`Weir has stopped running on ${dataDir}`, { exitCode: 1 })
}

/**
 * Waits for every table as a command does: it says on stderr what is behind, and on time-out throws with the likely
 * cause. Gives how long it took, and the dates that gold holds back.
 */
export async function catchUp(
  parts: Parts,
  { timeoutSeconds, tellEveryMs }: { timeoutSeconds: number; tellEveryMs: number },
): Promise<{ seconds: number; held: HeldDate[] }> {
  const startMs = performance.now()
  let toldAtMs = startMs
  const onBehind = (what: string): void => {
    if (performance.now() - toldAtMs < tellEveryMs) return
    toldAtMs = performance.now()
    process.stderr.write(`waiting for ${printable(what)}\n`)
  }
  const waiting = waitForAll(parts, { timeoutMs: timeoutSeconds * 1000, onBehind })
  const behind = await Promise.race([waiting, watchUp(parts.dataDir)])
  if (behind !== null) {
    const text = [`after ${timeoutSeconds} s, still waiting for ${behind}`, ...(await diagnose(parts))].join('; ')
    throw new UserError(text, { exitCode: 1 })
  }
  const seconds = Math.round((performance.now() - startMs) / 100) / 10
  return { seconds, held: await heldDates(await parts.database()) }
}

/** Throws if gold holds any date back. */
export function refuseHeld(held: readonly HeldDate[]): void {
  if (!held[0]) return
  const dates = held.length === 1 ? held[0].date : `${held[0].date} and ${held.length - 1} more dates`
  throw new UserError(`all has caught up except ${dates}, held by the quality gate: ${held[0].reason}`, {
    exitCode: EXIT_HELD,
  })
}
