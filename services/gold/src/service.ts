import type { Lake } from '@weir/delta'
import { goldBarrier } from '@weir/progress'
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
import { Pace, type PaceLimits, startUpkeep, WriteBudget, type WriteBudgetLimits } from '@weir/tables'
import { datesTableSet } from './dates.ts'
import { FencedError } from './fence.ts'
import { openLakeTable } from './lake-copy.ts'
import { goldMetrics } from './metrics.ts'
import { Passes, type TableSet } from './pass.ts'
import { reasonForPass } from './pass-reason.ts'
import { pollForChanges } from './poll-changes.ts'
import { requestHeldDates } from './requests.ts'
import { hasUncopied } from './uncopied.ts'
import { usersTableSet } from './users.ts'

/** How often a table set is checked while it is resting, or while another copy of gold computes it. */
const BEHIND_POLL_MS = 500
/**
 * How often a table set is checked while it is up to date. `pollForChanges` ends that sleep early, but cannot see a
 * change that only time brings, such as an order that is no longer in the future.
 */
const IDLE_POLL_MS = 10_000

/** A copy rewrites each file that has a changed row, however few have changed, so steady changes share a copy. */
const LAKE_COPIES: WriteBudgetLimits = { burst: 3, worthwhileSize: Infinity, delayMaxMs: 300_000 }

/** A changed order is summed with the orders of its date, but scored with those of 30 days, so the scores rest longer. */
function tableSets(expectations: readonly Expectation[]): (TableSet & PaceLimits)[] {
  return [
    { ...datesTableSet(expectations), restFactor: 5, restMinMs: 1_500, restMaxMs: 30_000 },
    { ...usersTableSet(expectations), restFactor: 30, restMinMs: 5_000, restMaxMs: 60_000 },
  ]
}

export interface GoldParts extends ServiceContext {
  lake: Lake
  database: Database
  /** The expectations that a date must meet to reach gold. Defaults to the built-in ones. */
  expectations?: readonly Expectation[]
}

export async function createGoldTables(lake: Lake): Promise<void> {
  await Promise.all(tableSets([]).flatMap(({ tables }) => tables.map((gold) => openLakeTable(lake, gold))))
}

/** Follows silver into the gold tables. Of several copies, one at a time works on each table set. */
export async function startGold(given: GoldParts): Promise<Service> {
  const { lake, database, logger, metrics, expectations = readExpectations() } = given
  await createGoldTables(lake)
  // The first pass finds out whether the lake still holds what Postgres says was written.
  await goldBarrier(database)
  await requestHeldDates(database)
  const upkeep = startUpkeep({ logger, metrics })
  const parts = { lake, database, upkeep, logger }
  const measures = goldMetrics(database, metrics)

  const wakers = new Map(tableSets(expectations).map((tableSet) => [tableSet, new Waker()]))
  const polling = pollForChanges(database, logger, () => {
    for (const waker of wakers.values()) waker.wake()
  })
  const loops = [...wakers].map(([tableSet, waker]) => {
    const { name } = tableSet
    const [passes, pace, budget] = [new Passes(parts, tableSet), new Pace(tableSet), new WriteBudget(LAKE_COPIES)]

    async function inTurn(pass: () => Promise<void>): Promise<void> {
      try {
        await whileHolding(database, `weir.gold.${name}`, pass)
      } catch (error) {
        if (!(error instanceof FencedError)) throw error
        logger.warn({ part: name }, 'another gold worker has taken over')
      }
    }

    return startLoop(`gold ${name}`, logger, async (signal, worked) => {
      const { reason, commits } = await reasonForPass(parts, tableSet)
      measures.setLag(name, commits)
      if (reason === 'asked' || (reason === 'behind' && pace.due) || (reason === 'backlog' && pace.overdue)) {
        await pace.run(() => inTurn(() => measures.timed(name, () => passes.run('compute'))))
      }
      if (budget.isDue() && (await hasUncopied(database, tableSet.tables))) {
        await inTurn(() => passes.run('copy').then(() => budget.spend()))
      }
      worked()
      await waker.sleep(reason === null ? IDLE_POLL_MS : BEHIND_POLL_MS, signal)
    })
  })
  return combine([polling, ...loops, upkeep])
}
