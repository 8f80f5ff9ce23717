import type { Lake, Table } from '@weir/delta'
import { entriesAfter } from '@weir/progress'
import {
  type Database,
  Gauge,
  Histogram,
  type Service,
  type ServiceContext,
  startLoop,
  type Waker,
  whileHolding,
} from '@weir/runtime'
import {
  BOOKED_TABLES,
  OUTBOX_APP_ID,
  Pace,
  type PaceLimits,
  type SilverTable,
  tracedCommit,
  type Upkeep,
} from '@weir/tables'
import pMap from 'p-map'
import type { BacklogLease } from './backlog-lease.ts'
import { commitEntries, fittingOneCommit } from './commit-entries.ts'
import { openSilverTable } from './lake-tables.ts'
import { dropPublished, publishedEntries, type WaitingTable, waitingTables } from './outbox.ts'

/** Gold waits for the tables that it computes revenue from, so they are committed sooner than the rest. */
const EAGER: PaceLimits = { restFactor: 3, restMinMs: 1_000, restMaxMs: 2_000 }
const RELAXED: PaceLimits = { restFactor: 40, restMinMs: 200, restMaxMs: 3_000 }

/** In a backlog, rows wait up to this long to fill a commit. Small commits would copy the same files again and again. */
const BACKLOG_WAIT_MAX_SECONDS = 30

/** The most CSV in one lake commit, unless a single entry is larger. */
const COMMIT_BYTES_MAX = 64 * 2 ** 20

/** A commit of a wide table takes a hundred megabytes or more while it lasts. */
const COMMITS_AT_ONCE = 2
const BUSY_POLL_MS = 100
/** This worker's own batches wake the publisher. Polling finds the entries that another worker has left behind. */
const IDLE_POLL_MS = 5_000
const TRACES_PER_COMMIT_MAX = 1_000

const isEager = (path: string): boolean => BOOKED_TABLES.includes(path)

/** The last entry that the table holds. `known` must have been read first, since other workers publish too. */
async function lastEntryOf(table: Table, known: ReadonlyMap<string, number>): Promise<number | null> {
  const last = (await table.snapshot()).progress(OUTBOX_APP_ID)
  if ((last ?? 0) >= (known.get(table.path) ?? 0)) return last
  throw new Error(`${table.path} in the lake has lost rows that were written to it: run \`weir replay\``)
}

export interface PublisherParts extends ServiceContext {
  database: Database
  lake: Lake
  upkeep: Upkeep
  waker: Waker
  backlog: BacklogLease
}

/** Moves outbox entries into the lake. Each commit holds the number of its last entry, so none lands twice. */
export function startPublisher(parts: PublisherParts): Service {
  const { database, lake, upkeep, waker, backlog, logger, metrics, tracer } = parts
  const hasBacklog = (): boolean => backlog.isBehind('log', 'replay', 'marks')
  const paces = new Map<string, Pace>()
  const delay = new Gauge({
    name: 'weir_silver_outbox_age_seconds',
    help: 'How long the oldest silver row in the outbox has waited for its lake commit',
    registers: [metrics],
  })

  const commitSeconds = new Histogram({
    name: 'weir_silver_commit_seconds',
    help: 'Time to move rows from the outbox into one silver table of the lake',
    buckets: [0.025, 0.1, 0.25, 1, 2.5, 10, 30],
    registers: [metrics],
  })

  function paceOf(path: string): Pace {
    const pace = paces.get(path) ?? new Pace(isEager(path) ? EAGER : RELAXED)
    paces.set(path, pace)
    return pace
  }

  function isDue({ target, bytes, age_seconds, is_awaited }: WaitingTable): boolean {
    if (bytes >= COMMIT_BYTES_MAX || is_awaited) return true
    return paceOf(target.path).due && (!hasBacklog() || age_seconds >= BACKLOG_WAIT_MAX_SECONDS)
  }

  async function publish(oldest: SilverTable): Promise<void> {
    const known = await publishedEntries(database)
    const from = await lastEntryOf(await openSilverTable(lake, oldest), known)
    const entries = fittingOneCommit(await entriesAfter(database, oldest.path, from ?? 0, COMMIT_BYTES_MAX))
    const last = entries.at(-1)
    if (last) {
      const endTimer = commitSeconds.startTimer()
      const table = await openSilverTable(lake, last.target)
      const traces = entries.flatMap((entry) => entry.traces).slice(0, TRACES_PER_COMMIT_MAX)
      const result = await tracedCommit(tracer, traces, table, () =>
        commitEntries(lake, table, entries, [{ appId: OUTBOX_APP_ID, from, next: last.seq }]),
      )
      if (result.kind === 'fenced') return
      endTimer()
      upkeep.wrote(table)
    }
    await dropPublished(database, oldest.path, last?.seq ?? from ?? 0)
  }

  /**
   * One table's failure holds up no other. In a backlog, commits run one at a time and leave the other cores to
   * batches.
   */
  async function commitAll(due: readonly WaitingTable[]): Promise<void> {
    // The lock only saves workers from doing the same work; the commit's own check is what prevents a double commit.
    const commit = ({ target }: WaitingTable): Promise<unknown> =>
      paceOf(target.path).run(() => whileHolding(database, `weir.publish.${target.path}`, () => publish(target)))
    await pMap(due, commit, { concurrency: hasBacklog() ? 1 : COMMITS_AT_ONCE, stopOnError: false }).catch(
      (failures: AggregateError) => Promise.reject(failures.errors[0]),
    )
  }

  let checked = false
  async function checkTables(): Promise<void> {
    const known = await publishedEntries(database)
    for (const path of known.keys()) {
      const table = await lake.open(path)
      if (table) await lastEntryOf(table, known)
    }
    checked = true
  }

  /** The newest entry that was seen waiting while this worker was behind the log. 0 if there is no backlog. */
  let lastHeldBack = 0

  /** The backlog lasts until its last rows are in the lake, since their commits would outdate any gold pass. */
  function recordBacklog(waiting: readonly WaitingTable[]): void {
    const isBehind = hasBacklog()
    if (isBehind) lastHeldBack = Math.max(lastHeldBack, ...waiting.map((table) => table.last_entry))
    else if (waiting.every((table) => table.first_entry > lastHeldBack)) lastHeldBack = 0
    backlog.setBehind('outbox', lastHeldBack > 0 ? Infinity : 0)
  }

  return startLoop('silver publisher', logger, async (signal, worked) => {
    if (!checked) await checkTables()
    const waiting = await waitingTables(database)
    recordBacklog(waiting)
    delay.set(Math.max(0, ...waiting.map((table) => table.age_seconds)))
    const due = waiting.filter(isDue).sort((a, b) => Number(isEager(b.target.path)) - Number(isEager(a.target.path)))
    await commitAll(due)
    worked()
    await waker.sleep(waiting.length > 0 || lastHeldBack > 0 ? BUSY_POLL_MS : IDLE_POLL_MS, signal)
  })
}
