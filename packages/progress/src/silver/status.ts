import type { Queryable } from '@weir/runtime'

export interface SilverStatus {
  /** Whether silver's tables are incomplete because a rebuild or an undo is open, or outdated because an upgrade is due. */
  isIncomplete: boolean
  /** The id of the latest replay of any kind. */
  lastReplay: number | null
  /** Whether a worker is working off a backlog and holds rows back from the lake, so that more commits will follow. */
  hasBacklog: boolean
}

export async function silverStatus(database: Queryable): Promise<SilverStatus> {
  const { rows } = await database.query(
    `select exists (select from weir.silver_replays where finished_at is null and from_date is null and to_date is null)
         or exists (select from weir.silver_rebuild where due = 'upgrade') as "isIncomplete",
       (select max(id) from weir.silver_replays) as "lastReplay",
       exists (select from weir.silver_backlogs where expires_at > now()) as "hasBacklog"`,
  )
  return rows[0]
}

/** Whether silver has stored an offset of any partition. */
export async function hasSilverReadLog(database: Queryable): Promise<boolean> {
  return (await database.query('select from weir.silver_offsets limit 1')).rowCount !== 0
}

/** The sum of silver's stored offsets. */
export async function recordsReadBySilver(database: Queryable): Promise<number> {
  return Number((await database.query('select coalesce(sum(next), 0) as read from weir.silver_offsets')).rows[0].read)
}

/**
 * An SQL expression whose text changes whenever silver adds to its outbox, makes a lake commit or ends a replay. It is
 * cheap enough to poll.
 */
export const SILVER_VERSION_SQL = `concat_ws(' ', (select sum(seq) from weir.silver_published),
  (select max(seq) from weir.silver_outbox), (select max(finished_at) from weir.silver_replays))`
