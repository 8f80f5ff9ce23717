import { cpuSeconds } from './usage.ts'

const LOOK_EVERY_MS = 10
/** Unused time is saved for one period only, as under a container's quota. */
const PERIOD_MS = 100

export interface Suspendable {
  pid: number
  freeze(): void
  thaw(): void
}

/**
 * Holds each process to a share of a core until the returned function is called. A process is suspended while its
 * threads together have used more than that. A control group would do the same, but needs root.
 */
export function throttle(processes: readonly Suspendable[], share: number): () => void {
  const accounts = processes.map((process) => ({ process, usedMs: cpuSeconds([process.pid]) * 1000, creditMs: 0 }))
  let lastMs = performance.now()
  const timer = setInterval(() => {
    const earnedMs = (performance.now() - lastMs) * share
    lastMs = performance.now()
    for (const account of accounts) {
      const { process, creditMs: before } = account
      const usedMs = cpuSeconds([process.pid]) * 1000
      account.creditMs = Math.min(before + earnedMs - (usedMs - account.usedMs), PERIOD_MS * share)
      account.usedMs = usedMs
      if (account.creditMs < 0 && before >= 0) process.freeze()
      if (account.creditMs >= 0 && before < 0) process.thaw()
    }
  }, LOOK_EVERY_MS)
  return () => {
    clearInterval(timer)
    for (const process of processes) process.thaw()
  }
}
