import type { Database } from '@weir/runtime'
import type { DateRange } from '@weir/tables'
import type { BarrierCheck } from '../barrier-check.ts'

/**
 * Asks gold to catch up with silver at once, in Postgres and in the lake, and to compute the dates of `redo` again.
 * The check gives null once gold has done so.
 */
export async function goldBarrier(database: Database, redo?: DateRange): Promise<BarrierCheck> {
  const { rows } = await database.query(
    `insert into weir.gold_requests (part, dates)
     select part, case when $1 then daterange($2, $3, '[]') else 'empty' end from weir.gold_progress returning id`,
    [redo !== undefined, redo?.from ?? null, redo?.to ?? null],
  )
  const ids = rows.map((row) => row.id)
  return async () => {
    const open = await database.query('select part from weir.gold_requests where id = any($1) order by part', [ids])
    if (open.rows.length === 0) return null
    return open.rows[0].part === 'dates' ? 'the revenue and fraud tables of gold' : 'gold.user_fraud_scores'
  }
}
