import { randomUUID } from 'node:crypto'
import { type Database, type Logger, type Service, startLoop, Waker } from '@weir/runtime'

/** Several renewals long, since computing a large batch can keep the worker's thread busy for seconds. */
export const LEASE_SECONDS = 10
const RENEW_EVERY_MS = 2_000
/** Without a backlog the loop makes no query, and a change wakes it. */
const IDLE_SLEEP_MS = 60_000

const RENEW_SQL = `
  insert into weir.silver_backlogs values ($1, now() + interval '${LEASE_SECONDS} s', $2)
  on conflict (worker) do update set (expires_at, is_reading) = (excluded.expires_at, excluded.is_reading)`

/** It also deletes the rows that dead workers have left. */
const RELEASE_SQL = 'delete from weir.silver_backlogs where worker = $1 or expires_at < now()'

/** A backlog is read from the log or by a replay, and then passes through the marks and the outbox. */
export type BacklogPart = 'log' | 'replay' | 'marks' | 'outbox'

export interface BacklogLease extends Service {
  /** Says for how long from now this part counts as behind: 0 once it has caught up, and Infinity until told. */
  setBehind(part: BacklogPart, forMs: number): void
  /** Whether this worker is behind in any of these parts. */
  isBehind(...parts: BacklogPart[]): boolean
}

/**
 * Records in Postgres whether this worker has a backlog, which others read with `silverStatus`. Each worker has its own
 * row, so a worker that has caught up does not hide another's backlog.
 */
export function startBacklogLease(database: Database, logger: Logger): BacklogLease {
  const worker = randomUUID()
  const waker = new Waker()
  const untilMs = new Map<BacklogPart, number>()
  let mayBeStored = false

  const isBehind = (...parts: BacklogPart[]): boolean =>
    parts.some((part) => performance.now() < (untilMs.get(part) ?? 0))

  async function release(): Promise<void> {
    if (mayBeStored) await database.query(RELEASE_SQL, [worker])
    mayBeStored = false
  }

  const loop = startLoop('silver backlog', logger, async (signal, worked) => {
    const nowMs = performance.now()
    const endsMs = [...untilMs.values()].filter((ms) => ms > nowMs)
    if (endsMs.length > 0) {
      // Set first, since a query can take effect and still lose its reply.
      mayBeStored = true
      await database.query(RENEW_SQL, [worker, isBehind('log', 'replay')])
    } else await release()
    worked()
    const sleepMs = Math.min(RENEW_EVERY_MS, ...endsMs.map((ms) => Math.max(1, ms - performance.now())))
    await waker.sleep(endsMs.length > 0 ? sleepMs : IDLE_SLEEP_MS, signal)
  })

  return {
    setBehind(part, forMs) {
      const isNews = forMs === Infinity ? !isBehind(part) : forMs > 0 || isBehind(part)
      untilMs.set(part, forMs > 0 ? performance.now() + forMs : 0)
      if (isNews) waker.wake()
    },
    isBehind,
    problem: loop.problem,
    async stop() {
      await loop.stop()
      // If Postgres cannot be reached, the row expires instead.
      await release().catch(() => {})
    },
  }
}
