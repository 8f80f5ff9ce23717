/** What has changed in silver since an earlier moment. A `mark` is the number of an outbox entry. */
import type { Queryable } from '@weir/runtime'

const MARK_SQL = '(select coalesce(max(entry), 0) from weir.silver_dates)'

/**
 * The mark of silver's newest change. Once the lake and gold have caught up, they agree with Postgres on every date
 * that has not changed since the mark, so the three can be compared while events keep coming.
 */
export async function silverMark(database: Queryable): Promise<string> {
  return (await database.query(`select ${MARK_SQL} as mark`)).rows[0].mark
}

export async function datesChangedSince(database: Queryable, mark: string): Promise<string[]> {
  const { rows } = await database.query(
    'select distinct event_date from weir.silver_dates where entry > $1 order by 1',
    [mark],
  )
  return rows.map((row) => row.event_date)
}

/** The dates on which an entry after this one has changed one of the tables that gold reads. */
export async function datesChangedAfter(database: Queryable, path: string, entry: number): Promise<string[]> {
  const sql = 'select event_date from weir.silver_dates where path = $1 and entry > $2'
  return (await database.query(sql, [path, entry])).rows.map((row) => row.event_date)
}

/** How far silver had read the orders. Offsets identify the new orders exactly, which clocks would not. */
export interface OrdersPosition {
  mark: string
  /** The next offset of each partition of the orders. */
  offsets: Record<string, number>
}

export async function ordersPosition(database: Queryable): Promise<OrdersPosition> {
  const { rows } = await database.query(
    `select ${MARK_SQL} as mark,
       (select coalesce(json_object_agg(partition, next), '{}') from weir.silver_offsets where topic = 'orders') as offsets`,
  )
  return rows[0]
}

/** By date, the orders that arrived or were updated between two positions. With over `idsMax` in all, `ids` is null. */
export async function ordersBetween(
  database: Queryable,
  from: OrdersPosition,
  to: OrdersPosition,
  idsMax: number,
): Promise<{ date: string; ids: string[] | null }[]> {
  const { rows } = await database.query(
    `with arrived as (
       select event_date, _key as order_id from history.orders where event_date = any($1)
         and _offset >= coalesce(($2::jsonb ->> _partition::text)::bigint, 0) and _offset < ($3::jsonb ->> _partition::text)::bigint
     )
     select event_date as date, array_agg(order_id) filter (where (select count(*) from arrived) <= $4) as ids
     from arrived group by event_date order by event_date`,
    [await datesChangedSince(database, from.mark), from.offsets, to.offsets, idsMax],
  )
  return rows
}
