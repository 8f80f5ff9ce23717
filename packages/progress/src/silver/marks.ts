/** Marks are numbered by their origin: the batch of events from which they follow, directly or through other marks. */
import { type Queryable, selectRows } from '@weir/runtime'

/** The newest origin that has marks waiting, or 0. Silver is asked to drain them without gathering more. */
export async function awaitMarks(database: Queryable): Promise<number> {
  const sql = 'select coalesce(max(origin), 0) as origin from weir.silver_marks'
  const [{ origin }] = (await selectRows(database, sql, [])) as [{ origin: number }]
  await database.query('update weir.silver_awaited set origin = $1 where origin < $1', [origin])
  return origin
}

/** How many marks of this origin or an earlier one are waiting. */
export async function marksLeft(database: Queryable, origin: number): Promise<number> {
  const sql = 'select coalesce(sum(count), 0) as count from weir.silver_marks where origin <= $1'
  return Number((await database.query(sql, [origin])).rows[0].count)
}
