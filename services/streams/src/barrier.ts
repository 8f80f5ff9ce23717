import type { EventLog } from '@weir/log'
import type { Database } from '@weir/runtime'
import { fingerprintOf, groupOf, type Plan } from './engine/plan.ts'
import { UNSENT_SQL } from './state/outbox.ts'
import { findSource, partitionsOf } from './state/source.ts'
import { importsStillCounted } from './state/undo.ts'
import type { Tenants } from './tenant/compile.ts'
import { unreadAsOfNow } from './unread.ts'

type Check = () => Promise<string | null>

/** The consumer groups of the streams workers. */
export function streamsGroups({ plans }: Tenants): { group: string; topics: string[] }[] {
  return plans.map((plan) => ({ group: groupOf(plan), topics: [plan.stream.topic] }))
}

async function barrierOf(database: Database, log: EventLog, plan: Plan): Promise<Check> {
  const unread = await unreadAsOfNow(log, plan)
  let lastId: string | undefined
  return async () => {
    const source = await findSource(database, plan)
    const behind = await unread(await partitionsOf(database, plan))
    // A platform that has no use for these streams need not run the worker.
    if (source === null) return behind.length === 0 ? null : `a streams worker for ${plan.name}`
    if (source.fingerprint !== fingerprintOf(plan)) return `a streams worker with the new definition of ${plan.name}`
    if (source.building) return `the backfill of ${plan.name} from bronze`
    if ((await importsStillCounted(database, [plan])).length > 0) return `${plan.name} to leave out an undone import`
    if (behind.length > 0) return `${plan.name} to read ${plan.stream.topic}`
    lastId ??= (await database.query(`select coalesce(max(id), 0) as id from ${UNSENT_SQL}`, [source.id])).rows[0].id
    const { rowCount } = await database.query(`select from ${UNSENT_SQL} and id <= $2 limit 1`, [source.id, lastId])
    return rowCount === 0 ? null : `the result topics of ${plan.name}`
  }
}

/**
 * Gives a check that says what the window tables and result topics still lack of all that the log holds now, or
 * null once they have it. It does not wait for open windows to close.
 */
export async function streamsBarrier(database: Database, log: EventLog, { plans }: Tenants): Promise<Check> {
  const checks = await Promise.all(plans.map((plan) => barrierOf(database, log, plan)))
  return async () => (await Promise.all(checks.map((check) => check()))).find((text) => text !== null) ?? null
}
