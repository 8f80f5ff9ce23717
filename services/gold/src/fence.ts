import type { Lake } from '@weir/delta'
import type { Connection, Database, Logger } from '@weir/runtime'
import type { Upkeep } from '@weir/tables'
import type { TableSetName } from './requests.ts'

/** Another worker has taken over. The pass ends, and the next one starts afresh. */
export class FencedError extends Error {}

export interface PassParts {
  database: Database
  lake: Lake
  upkeep: Upkeep
  logger: Logger
}

/** One worker's right to write a table set, which lasts until the next pass begins. */
export interface Turn extends PassParts {
  /** Throws `FencedError` if a later pass has begun. Otherwise no pass can begin until the transaction ends. */
  fence(connection: Connection): Promise<void>
}

/** How far a table set had got when a pass began. */
export interface StoredProgress {
  pass: number
  /** The versions of silver's tables by path, and the ids of the last `rebuild` and `replay`. */
  versions: Record<string, number | null>
  entries: Record<string, number | null>
  expired: boolean | null
}

export async function takeTurn(parts: PassParts, name: TableSetName): Promise<{ turn: Turn; stored: StoredProgress }> {
  const { rows } = await parts.database.query(
    `update weir.gold_progress set pass = pass + 1 where part = $1
     returning pass::float8, versions, entries, expires_at <= now() as expired`,
    [name],
  )
  const [stored] = rows
  async function fence(connection: Connection): Promise<void> {
    const sql = 'select from weir.gold_progress where part = $1 and pass = $2 for update'
    if ((await connection.query(sql, [name, stored.pass])).rowCount === 0) throw new FencedError()
  }
  return { turn: { ...parts, fence }, stored }
}
