import { isOtherOrder } from '@weir/books'
import { formatTime, type Micros, type Row } from '@weir/contracts'
import { type Connection, IN_KEYS, selectByKeys } from '@weir/runtime'
import type { Candidate, Resolution } from './identity.ts'
import { loadOrderFacts } from './order-facts.ts'

function summaryOf({ created_ts, merchant_id, total_amount, currency }: Row): string {
  return JSON.stringify({ created_ts: formatTime(created_ts as Micros), merchant_id, total_amount, currency })
}

/** Records the ties that look like two different orders. Call it before the batch's versions replace the stored ones. */
export async function recordConflicts(connection: Connection, ties: Resolution['ties']): Promise<void> {
  const storedIds = ties
    .filter(({ winner, loser }) => !winner.event || !loser.event)
    .map((tie) => tie.winner.dedup._key)
  const stored = new Map((await loadOrderFacts(connection, storedIds)).map((order) => [order.order_id, order]))
  const fieldsOf = ({ dedup, event }: Candidate): Row => event?.fields ?? (stored.get(dedup._key) as Row)
  const conflicts = ties.filter(({ winner, loser }) => isOtherOrder(fieldsOf(winner), fieldsOf(loser)))
  const lastOfEach = [...new Map(conflicts.map((tie) => [tie.winner.dedup._key, tie])).values()]
  if (lastOfEach.length === 0) return
  await connection.query(
    `insert into history.order_conflicts select * from unnest($1::text[], $2::bigint[], $3::json[], $4::json[])
     on conflict (order_id) do update
     set (received, standing, replaced) = (excluded.received, excluded.standing, excluded.replaced)`,
    [
      lastOfEach.map(({ winner }) => winner.dedup._key),
      lastOfEach.map(({ winner }) => winner.dedup._received),
      lastOfEach.map(({ winner }) => summaryOf(fieldsOf(winner))),
      lastOfEach.map(({ loser }) => summaryOf(fieldsOf(loser))),
    ],
  )
}

export async function forgetConflicts(connection: Connection, orderIds: readonly string[]): Promise<void> {
  await selectByKeys(connection, `delete from history.order_conflicts where order_id ${IN_KEYS}`, orderIds)
}
