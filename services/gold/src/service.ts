import type { Lake } from '@weir/delta'
import { type Expectation, readExpectations } from '@weir/quality'
import {
  combine,
  type Database,
  type Service,
  type ServiceContext,
  startLoop,
  Waker,
  whileHolding,
} from '@weir/runtime'
import { Pace, type PaceLimits, startUpkeep } from '@weir/tables'
import { REVENUE_CONVERTED } from './converted.ts'
import { DATE_TABLES } from './date-tables.ts'
import { computeDates } from './dates.ts'
import { goldMetrics } from './metrics.ts'
import { watchForNews } from './news.ts'
import { Overtaken, type Part, reasonForPass, runPass } from './pass.ts'
import { goldBarrier, requestHeldDates } from './requests.ts'
import { scoreUsers, USER_SCORES } from './user-scores.ts'

/** How often a part that is resting, or that another copy works on, looks again. */
const BEHIND_POLL_MS = 500
/** News wakes a part that is up to date. This is for what comes with none, such as an order that is no longer in the future. */
const IDLE_POLL_MS = 10_000

/** A change to one order recomputes a date, but 30 days of user scores, so those rest longer. */
const PARTS: readonly (Part & PaceLimits)[] = [
  {
    name: 'dates',
    tables: [...DATE_TABLES, REVENUE_CONVERTED],
    compute: computeDates,
    restFactor: 5,
    restMinMs: 1_500,
    restMaxMs: 30_000,
  },
  { name: 'users', tables: [USER_SCORES], compute: scoreUsers, restFactor: 30, restMinMs: 5_000, restMaxMs: 60_000 },
]

export interface GoldParts extends ServiceContext {
  lake: Lake
  database: Database
  /** What a date must meet to reach gold. The built-in expectations unless given. */
  expectations?: readonly Expectation[]
}

export async function createGoldTables(lake: Lake): Promise<void> {
  await Promise.all(
    PARTS.flatMap((part) => part.tables).map((gold) => lake.table(`gold/${gold.name}`, gold.definition)),
  )
}

/** Follows silver's Delta log into the gold tables. Of several copies, one at a time works on each part. */
export async function startGold(given: GoldParts): Promise<Service> {
  const { lake, database, logger, metrics, expectations = readExpectations() } = given
  await createGoldTables(lake)
  // The first pass finds out whether the lake still holds what Postgres says was written.
  await goldBarrier(database)
  await requestHeldDates(database)
  const upkeep = startUpkeep({ logger, metrics })
  const parts = { lake, database, upkeep, logger, expectations }
  const measures = goldMetrics(database, metrics)

  async function timedPass(part: Part): Promise<void> {
    try {
      await measures.timed(part.name, () => runPass(parts, part))
    } catch (error) {
      if (!(error instanceof Overtaken)) throw error
      logger.warn({ part: part.name }, 'another gold worker has taken over')
    }
  }

  const wakers = new Map(PARTS.map((part) => [part, new Waker()]))
  const watch = watchForNews(database, logger, () => {
    for (const waker of wakers.values()) waker.wake()
  })
  const loops = [...wakers].map(([part, waker]) => {
    const pace = new Pace(part)
    return startLoop(`gold ${part.name}`, logger, async (signal, worked) => {
      const { reason, commits } = await reasonForPass(parts, part.name)
      measures.lags(part.name, commits)
      if (reason === 'asked' || (reason === 'behind' && pace.due) || (reason === 'backlog' && pace.overdue)) {
        await pace.run(() => whileHolding(database, `weir.gold.${part.name}`, () => timedPass(part)))
      }
      worked()
      await waker.sleep(reason === null ? IDLE_POLL_MS : BEHIND_POLL_MS, signal)
    })
  })
  return combine([watch, ...loops, upkeep])
}
