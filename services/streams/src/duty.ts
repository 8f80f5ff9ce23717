import { type Logger, type Service, sleep, startLoop } from '@weir/runtime'

const BUSY_EVERY_MS = 250
/** Work that a dead worker has left is found within this time. */
const IDLE_EVERY_MS = 5_000

/** When a step is to run again. */
export type Next = 'now' | 'soon' | 'idle'

export interface Duty extends Service {
  /** Ends an idle spell. */
  nudge(): void
}

/** A loop that runs often while there is work and makes next to no queries while there is none. */
export function startDuty(name: string, logger: Logger, step: () => Promise<Next>): Duty {
  let nudged = false
  const loop = startLoop(name, logger, async (signal) => {
    nudged = false
    const next = await step()
    if (next === 'now') return
    const untilMs = performance.now() + (next === 'idle' ? IDLE_EVERY_MS : 0)
    do await sleep(BUSY_EVERY_MS, signal)
    while (!nudged && !signal.aborted && performance.now() < untilMs)
  })
  return {
    ...loop,
    nudge: () => {
      nudged = true
    },
  }
}
