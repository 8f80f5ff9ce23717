import { ORDERS_ENRICHED, REFUND_ENTRIES, REFUNDS_ENRICHED } from '@weir/tables'
import type { JobParts } from '../parts.ts'
import type { Attempt, Outcome } from '../runs/attempt.ts'
import { datesToCheck, listDates, markSilver, snapshotAt, spanOf, unsettledDates } from './dates.ts'
import { differingDates, totalsSql } from './totals.ts'
import { until } from './waiting.ts'

/** Each table of the lake that gold books, and its rows in Postgres on the dates in `$1`. */
const TABLES = [
  {
    path: ORDERS_ENRICHED,
    sums: ['total_amount', 'label'],
    stored: '(select * from silver.orders_enriched where event_date = any($1))',
  },
  {
    path: REFUNDS_ENRICHED,
    sums: ['amount'],
    stored: `(select * from silver.refund_entries_enriched where event_date = any($1) and entry_type = 'booking')`,
  },
  {
    path: REFUND_ENTRIES,
    sums: ['amount'],
    stored: '(select * from silver.refund_entries_enriched where event_date = any($1))',
  },
]

/** Waits for silver to settle and publish the interval, then compares the lake with Postgres on the dates that changed. */
export async function confirmSilver(parts: JobParts, attempt: Attempt): Promise<Outcome> {
  const { database, lake, workers } = parts
  await until(await workers.logBarrier('silver'), attempt)
  const span = spanOf(attempt.run)
  if (span) {
    await until(async () => ((await workers.beginReplay(span)) ? null : 'another replay to end'), attempt)
    attempt.log(`deriving the events of ${span.from} to ${span.to} again from bronze`)
    await until(await workers.silverBarrier(), attempt)
  }
  const mark = await markSilver(database)
  await until(await workers.silverBarrier(), attempt)

  const { dates, checked } = await datesToCheck(parts, attempt, mark)
  const faults: string[] = []
  for (const { path, sums, stored } of TABLES) {
    const relation = await (await snapshotAt(lake, path)).scan({ partitions: { event_date: dates } })
    const inLake = await lake.duck.all(totalsSql(relation, sums))
    const inPostgres = (await database.query(totalsSql(stored, sums), [dates])).rows
    const unsettled = await unsettledDates(database, mark)
    const differing = differingDates(inLake, inPostgres).filter((date) => !unsettled.has(date))
    const name = path.replace('/', '.')
    attempt.log(`${name}: ${inLake.reduce((sum, { rows }) => sum + Number(rows), 0)} rows on the dates that changed`)
    if (differing.length > 0) faults.push(`${name} differs between the lake and Postgres on ${listDates(differing)}`)
  }
  if (faults.length > 0) return { status: 'failed', message: `${faults.join('; ')}; \`weir replay\` rebuilds both` }
  const left = [...(await unsettledDates(database, mark))].filter((date) => dates.includes(date))
  if (left.length > 0) attempt.log(`left for a later run, since they are held or still changing: ${listDates(left)}`)
  return { message: `the lake and Postgres agree on ${dates.length - left.length} dates`, result: checked }
}
