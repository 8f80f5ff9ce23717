import { sleep } from '@weir/runtime'
import type { Check, Watch } from '../parts.ts'

const POLL_FIRST_MS = 25
const POLL_MAX_MS = 1_000
const TELL_FIRST_MS = 2_000
const TELL_EVERY_MS = 30_000

/** Polls until nothing is awaited, holding no connection. Gives what still is once the deadline has passed, else null. */
export async function until(check: Check, { signal, log }: Watch, deadlineMs = Infinity): Promise<string | null> {
  let tellAtMs = Date.now() + TELL_FIRST_MS
  for (let pauseMs = POLL_FIRST_MS; ; pauseMs = Math.min(pauseMs * 1.3, POLL_MAX_MS)) {
    signal.throwIfAborted()
    const awaited = await check()
    if (awaited === null || Date.now() >= deadlineMs) return awaited
    if (Date.now() >= tellAtMs) {
      log(`waiting for ${awaited}`)
      tellAtMs = Date.now() + TELL_EVERY_MS
    }
    await sleep(pauseMs, signal)
  }
}
