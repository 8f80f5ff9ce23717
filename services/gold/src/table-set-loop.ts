import { type Service, startLoop, type Waker, whileHolding } from '@weir/runtime'
import { Pace, type PaceLimits } from '@weir/tables'
import { CopySchedule } from './copy-schedule.ts'
import { FencedError, type PassParts } from './fence.ts'
import type { GoldMetrics } from './metrics.ts'
import { Passes, type TableSet } from './pass.ts'
import { reasonForPass } from './pass-reason.ts'
import { hasUncopied } from './uncopied.ts'

/** How often a table set is checked while it is resting, or while another copy of gold computes it. */
const BEHIND_POLL_MS = 500
/**
 * How often a table set is checked while it is up to date. `pollForChanges` ends that sleep early, but cannot see a
 * change that only time brings, such as an order that is no longer in the future.
 */
const IDLE_POLL_MS = 10_000

/** Computes a table set whenever that is due, and copies it to the lake. */
export function startTableSetLoop(
  parts: PassParts,
  tableSet: TableSet & PaceLimits,
  waker: Waker,
  measures: GoldMetrics,
): Service {
  const { database, logger } = parts
  const { name, tables } = tableSet
  const [passes, pace, schedule] = [new Passes(parts, tableSet), new Pace(tableSet), new CopySchedule()]

  async function whileLocked(pass: () => Promise<void>): Promise<void> {
    try {
      await whileHolding(database, `weir.gold.${name}`, pass)
    } catch (error) {
      if (!(error instanceof FencedError)) throw error
      logger.warn({ part: name }, 'another gold worker has taken over')
    }
  }

  async function copyIfChanged(onCopied?: () => void): Promise<void> {
    if (await hasUncopied(database, tables)) await whileLocked(() => passes.run('copy').then(onCopied))
  }

  const loop = startLoop(`gold ${name}`, logger, async (signal, worked) => {
    const { reason, commits } = await reasonForPass(parts, tableSet)
    measures.setLag(name, commits)
    if (reason === 'asked' || (reason === 'behind' && pace.due) || (reason === 'backlog' && pace.overdue)) {
      await pace.run(() => whileLocked(() => measures.timed(name, () => passes.run('compute'))))
    }
    if (reason !== null) schedule.noteBehind()
    const budget = schedule.dueBudget()
    if (budget) await copyIfChanged(() => budget.spend())
    worked()
    await waker.sleep(reason === null ? IDLE_POLL_MS : BEHIND_POLL_MS, signal)
  })

  return {
    problem: loop.problem,
    // The lake can be queried while Weir is stopped.
    async stop(): Promise<void> {
      await loop.stop()
      if ((await loop.problem()) !== null) return
      await copyIfChanged().catch((err) =>
        logger.warn({ err, part: name }, 'gold will reach the lake at its next start'),
      )
    },
  }
}
