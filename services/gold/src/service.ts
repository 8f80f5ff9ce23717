import type { Lake } from '@weir/delta'
import { goldBarrier } from '@weir/progress'
import { type Expectation, readExpectations } from '@weir/quality'
import { combine, type Database, type Service, type ServiceContext, Waker } from '@weir/runtime'
import { type PaceLimits, startUpkeep } from '@weir/tables'
import { datesTableSet } from './dates.ts'
import { openLakeTable } from './lake-copy.ts'
import { goldMetrics } from './metrics.ts'
import type { TableSet } from './pass.ts'
import { pollForChanges } from './poll-changes.ts'
import { requestHeldDates } from './requests.ts'
import { startTableSetLoop } from './table-set-loop.ts'
import { usersTableSet } from './users.ts'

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
  const loops = [...wakers].map(([tableSet, waker]) => startTableSetLoop(parts, tableSet, waker, measures))
  return combine([polling, ...loops, upkeep])
}
