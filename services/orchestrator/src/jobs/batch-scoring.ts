import type { OrderSelection } from '@weir/model'
import type { Queryable } from '@weir/runtime'
import type { JobParts } from '../parts.ts'
import type { Attempt, Outcome } from '../runs/attempt.ts'
import { datesChangedSince, spanOf } from './dates.ts'
import { until } from './waiting.ts'

/** Bounds the ids in memory. With more new orders than this, their dates are scored whole. */
const ORDER_IDS_MAX = 1_000_000

/** How far silver had come. Offsets tell new orders exactly, where clocks would not. */
interface Position {
  mark: string
  /** The next offset of each partition of the orders. */
  offsets: Record<string, number>
}

async function positionOf(database: Queryable): Promise<Position> {
  const { rows } = await database.query(
    `select (select coalesce(max(entry), 0) from weir.silver_dates) as mark,
       (select coalesce(json_object_agg(partition, next), '{}') from weir.silver_offsets where topic = 'orders') as offsets`,
  )
  return rows[0]
}

async function ordersBetween(database: Queryable, last: Position, now: Position): Promise<OrderSelection[]> {
  const { rows } = await database.query(
    `with arrived as (
       select event_date, order_id from history.orders where event_date = any($1)
         and _offset >= coalesce(($2::jsonb ->> _partition::text)::bigint, 0) and _offset < ($3::jsonb ->> _partition::text)::bigint
     )
     select event_date as date, array_agg(order_id) filter (where (select count(*) from arrived) <= $4) as ids
     from arrived group by event_date order by event_date`,
    [await datesChangedSince(database, last.mark), last.offsets, now.offsets, ORDER_IDS_MAX],
  )
  return rows.map(({ date, ids }) => ({ from: date, to: date, orderIds: ids ?? undefined }))
}

/** Scores the orders that have arrived or been updated since the last success, whatever their dates. */
export async function scoreBatch({ database, models, workers }: JobParts, attempt: Attempt): Promise<Outcome> {
  const span = spanOf(attempt.run)
  const position = await positionOf(database)
  await until(await workers.silverBarrier(), attempt)
  const last = (attempt.previous as Position | null) ?? { mark: '0', offsets: {} }
  const selections = span ? [span] : await ordersBetween(database, last, position)
  const count = selections.length === 0 ? 0 : await models.score(selections, attempt)
  return { message: `published ${count} scores`, result: position }
}
