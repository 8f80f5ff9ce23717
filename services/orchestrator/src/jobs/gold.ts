import type { Snapshot } from '@weir/delta'
import { silverMark, uncopiedGold, userScorePasses } from '@weir/progress'
import { heldDates } from '@weir/quality'
import type { JobParts } from '../parts.ts'
import type { Attempt, Outcome } from '../runs/attempt.ts'
import { listDates, snapshotAt, spanOf, unsettledDates } from './dates.ts'
import { differingDates, totalsSql } from './totals.ts'
import { until } from './waiting.ts'

const DATE_TABLES = ['revenue_daily', 'revenue_hourly', 'fraud_summary', 'revenue_converted']
const SCORE_TOTALS =
  'select count(*)::text as users, sum(orders_30d)::text as orders, sum(fraud_count_30d)::text as frauds from'

/** Counts and money, whose sums do not depend on the order of the rows. */
function exactColumns({ columns }: Snapshot): string[] {
  return columns.filter(({ type }) => type === 'long' || type.startsWith('decimal')).map(({ name }) => name)
}

async function datesThatDiffer({ database, lake }: JobParts, mark: string): Promise<string[]> {
  const dates = new Set<string>()
  for (const name of DATE_TABLES) {
    const snapshot = await snapshotAt(lake, `gold/${name}`)
    const sums = exactColumns(snapshot)
    const inLake = await lake.duck.all(totalsSql(await snapshot.scan(), sums))
    const inPostgres = (await database.query(totalsSql(`gold.${name}`, sums))).rows
    // A date that has changed since the barrier, if only by a rate, can be waiting for its copy to the lake.
    const uncopied = await uncopiedGold(database, name)
    for (const date of differingDates(inLake, inPostgres)) if (uncopied?.includes(date) === false) dates.add(date)
  }
  return [...dates.difference(await unsettledDates(database, mark))].sort()
}

/** Every order and the passing of time can change the scores, so a difference counts only if the lake lacks no change and no pass began meanwhile. */
async function scoresDiffer({ database, lake }: JobParts): Promise<boolean> {
  const before = await userScorePasses(database)
  if ((await uncopiedGold(database, 'user_fraud_scores'))?.length !== 0) return false
  const [inLake] = await lake.duck.all(
    `${SCORE_TOTALS} ${await (await snapshotAt(lake, 'gold/user_fraud_scores')).scan()}`,
  )
  const [inPostgres] = (await database.query(`${SCORE_TOTALS} gold.user_fraud_scores`)).rows
  return JSON.stringify(inLake) !== JSON.stringify(inPostgres) && before === (await userScorePasses(database))
}

/**
 * Waits for gold to catch up, user scores included, then has it recompute whatever differs between the lake and
 * Postgres.
 */
export async function reconcileGold(parts: JobParts, attempt: Attempt): Promise<Outcome> {
  const { database, workers } = parts
  const mark = await silverMark(database)
  await until(await workers.silverBarrier(), attempt)
  await until(await workers.goldBarrier(spanOf(attempt.run)), attempt)

  if (await scoresDiffer(parts)) {
    attempt.log('the lake and Postgres differ in gold.user_fraud_scores; computing it again')
    // A request for any date makes gold compute all the scores again.
    const today = new Date().toISOString().slice(0, 10)
    await until(await workers.goldBarrier({ from: today, to: today }), attempt)
  }
  const differing = await datesThatDiffer(parts, mark)
  const [from, to] = [differing[0], differing.at(-1)]
  if (from !== undefined && to !== undefined) {
    attempt.log(`the lake and Postgres differ on ${listDates(differing)}; computing those dates again`)
    await until(await workers.goldBarrier({ from, to }), attempt)
    const left = await datesThatDiffer(parts, mark)
    if (left.length > 0)
      return { status: 'failed', message: `the lake and Postgres still differ on ${listDates(left)}` }
  }

  const held = await heldDates(database)
  for (const { date, reason } of held) attempt.log(`${date} is held: ${reason}`)
  const notes = [
    'gold has caught up, and the lake and Postgres agree',
    ...(differing.length > 0 ? [`repaired ${listDates(differing)}`] : []),
    ...(held.length > 0 ? [`held: ${listDates(held.map(({ date }) => date))}`] : []),
  ]
  return { message: notes.join('; ') }
}
