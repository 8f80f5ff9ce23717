import type { Queryable } from '@weir/runtime'
import { CALL_TIMEOUT_MS } from '../limits.ts'

/** A query that fails in bounded time, also when the server has stopped answering. */
export async function query<Row extends object>(on: Queryable, text: string, values: unknown[] = []): Promise<Row[]> {
  const config = { text, values, query_timeout: CALL_TIMEOUT_MS }
  return (await on.query<Row>(config)).rows
}
