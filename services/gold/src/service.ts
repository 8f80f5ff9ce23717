import type { Lake } from '@weir/delta'
import { type Expectation, readExpectations } from '@weir/quality'
import {
  combine,
  type Database,
  type Service,
  type ServiceContext,
  sleep,
  startLoop,
  whileHolding,
} from '@weir/runtime'
import { Pace, type PaceLimits, startUpkeep } from '@weir/tables'
import { DATE_TABLES } from './date-tables.ts'
import { computeDates } from './dates.ts'
import { goldMetrics } from './metrics.ts'
import { Overtaken, type Part, reasonForPass, runPass } from './pass.ts'
import { goldBarrier, requestHeldDates } from './requests.ts'
import { scoreUsers, USER_SCORES } from './user-scores.ts'

const POLL_MS = 500

/** A change to one order recomputes a date, but 30 days of user scores, so those rest longer. */
const PARTS: readonly (Part & PaceLimits)[] = [
  { name: 'dates', tables: DATE_TABLES, compute: computeDates, restFactor: 5, restMinMs: 1_500, restMaxMs: 30_000 },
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

/** Follows silver's Delta log into the four gold tables. Of several copies, one at a time works on each part. */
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

  const loops = PARTS.map((part) => {
    const pace = new Pace(part)
    return startLoop(`gold ${part.name}`, logger, async (signal) => {
      const { reason, commits } = await reasonForPass(parts, part.name)
      measures.lags(part.name, commits)
      if (reason === 'asked' || (reason === 'behind' && pace.due)) {
        await pace.run(() => whileHolding(database, `weir.gold.${part.name}`, () => timedPass(part)))
      }
      await sleep(POLL_MS, signal)
    })
  })
  return combine([...loops, upkeep])
}
