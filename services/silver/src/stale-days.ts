/**
 * Postgres holds a merchant's features once a day, but the lake has them in every order's row. These functions record
 * which days may be outdated there, for the publisher to correct.
 */
import { StoredMerchantDays } from '@weir/features'
import { type Connection, type Queryable, selectRows } from '@weir/runtime'

/** About 30 MB. */
const KNOWN_RUNS_MAX = 60_000

/** UTC days since 1970, both included. */
export type StaleRange = [merchant: string, firstDay: number, lastDay: number]

/** Merchants' counts that include every change up to a numbered one, and perhaps later ones. */
export interface KnownCounts {
  change: number
  days: StoredMerchantDays
}

/** Gives `last` if no count has changed since. */
export async function currentCounts(database: Queryable, last?: KnownCounts): Promise<KnownCounts> {
  const sql = 'select coalesce(max(seq), 0) as change from weir.silver_merchant_changes'
  const [{ change }] = (await selectRows(database, sql, [])) as [{ change: number }]
  const isValid = last?.change === change && change > 0 && last.days.size < KNOWN_RUNS_MAX
  return isValid ? last : { change, days: new StoredMerchantDays() }
}

export async function noteChangedCounts(connection: Connection, ranges: readonly StaleRange[]): Promise<void> {
  if (ranges.length === 0) return
  await connection.query('insert into weir.silver_stale_days (first_day, last_day, merchants) values ($1, $2, $3)', [
    ranges.reduce((day, [, first]) => Math.min(day, first), Infinity),
    ranges.reduce((day, [, , last]) => Math.max(day, last), -Infinity),
    JSON.stringify(ranges),
  ])
}

/** For rows on these days that were computed from `counts`. The commit drops the record unless they have changed. */
export async function noteComputedDays(
  connection: Connection,
  days: { first: number; last: number },
  counts: KnownCounts,
): Promise<void> {
  await connection.query('insert into weir.silver_stale_days (first_day, last_day, known_change) values ($1, $2, $3)', [
    days.first,
    days.last,
    counts.change,
  ])
}
