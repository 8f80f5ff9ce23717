import { isOtherOrder } from '@weir/books'
import { formatTime, type Micros, type Money, type Row } from '@weir/contracts'
import { IN_KEYS, selectByKeys, selectRows } from '@weir/features'
import type { Connection, Queryable } from '@weir/runtime'
import type { Candidate, Resolution } from './identity.ts'
import { loadOrders } from './order-rows.ts'

export interface ConflictingOrder {
  created_ts: string
  merchant_id: string | null
  total_amount: Money
  currency: string
}

/** Two orders with one id, of which only one counts. */
export interface Conflict {
  order_id: string
  standing: ConflictingOrder
  replaced: ConflictingOrder
}

function summaryOf({ created_ts, merchant_id, total_amount, currency }: Row): string {
  return JSON.stringify({ created_ts: formatTime(created_ts as Micros), merchant_id, total_amount, currency })
}

/** Notes the ties that look like two orders. Call it while history still holds the versions that it had before. */
export async function recordConflicts(connection: Connection, ties: Resolution['ties']): Promise<void> {
  const storedIds = ties.filter(({ winner, loser }) => !winner.event || !loser.event).map((tie) => tie.winner.mark._key)
  const stored = new Map((await loadOrders(connection, storedIds)).map((order) => [order.order_id, order]))
  const fieldsOf = ({ mark, event }: Candidate): Row => event?.fields ?? (stored.get(mark._key) as Row)
  const conflicts = ties.filter(({ winner, loser }) => isOtherOrder(fieldsOf(winner), fieldsOf(loser)))
  const lastOfEach = [...new Map(conflicts.map((tie) => [tie.winner.mark._key, tie])).values()]
  if (lastOfEach.length === 0) return
  await connection.query(
    `insert into history.order_conflicts select * from unnest($1::text[], $2::bigint[], $3::json[], $4::json[])
     on conflict (order_id) do update
     set (received, standing, replaced) = (excluded.received, excluded.standing, excluded.replaced)`,
    [
      lastOfEach.map(({ winner }) => winner.mark._key),
      lastOfEach.map(({ winner }) => winner.mark._received),
      lastOfEach.map(({ winner }) => summaryOf(fieldsOf(winner))),
      lastOfEach.map(({ loser }) => summaryOf(fieldsOf(loser))),
    ],
  )
}

export async function forgetConflicts(connection: Connection, orderIds: readonly string[]): Promise<void> {
  await selectByKeys(connection, `delete from history.order_conflicts where order_id ${IN_KEYS}`, orderIds)
}

/** How many order ids have had a conflict, and the newest of those. */
export async function orderConflicts(
  database: Queryable,
  limit: number,
): Promise<{ total: number; orders: Conflict[] }> {
  const rows = await selectRows<Conflict & { total: number }>(
    database,
    `select order_id, standing, replaced, count(*) over () as total from history.order_conflicts
     order by received desc, order_id limit $1`,
    [limit],
  )
  return { total: rows[0]?.total ?? 0, orders: rows.map(({ total: _, ...conflict }) => conflict) }
}
