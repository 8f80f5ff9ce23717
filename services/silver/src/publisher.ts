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
  within,
} from '@weir/runtime'
import {
  BOOKED_TABLES,
  FX_RATES,
  OUTBOX_APP_ID,
  type SilverTable,
  tracedCommit,
  type Upkeep,
  type WriteBudgetLimits,
} from '@weir/tables'
import pMap from 'p-map'
import type { BacklogLease } from './backlog-lease.ts'
import { commitEntries } from './commit-entries.ts'
import { openSilverTable } from './lake-tables.ts'
import { dropPublished, publishedEntries, sleepUnlessAwaited, type WaitingTable, waitingTables } from './outbox.ts'
import { QueueBudget } from './queue-budget.ts'

/** The most CSV in one lake commit, unless a single entry is larger. */
const COMMIT_BYTES_MAX = 64 * 2 ** 20

/**
 * A commit copies every file in which it replaces a row, and under steady traffic that is nearly every recent file,
 * however few rows it brings. So what a table costs depends mostly on how often it is committed.
 */
const BUDGET: WriteBudgetLimits = { burst: 10, worthwhileSize: COMMIT_BYTES_MAX, delayMaxMs: 600_000 }

/** In a backlog gold does not read the outbox, so the tables that it needs wait only this long to fill a commit. */
const BACKLOG_WAIT_MAX_SECONDS = 30
const GOLD_SOURCES = [...BOOKED_TABLES, FX_RATES]

/** A commit of a wide table takes a hundred megabytes or more while it lasts. */
const COMMITS_AT_ONCE = 2
const WAITING_POLL_MS = 500
/** This worker's own batches wake the publisher. Polling finds the entries that another worker has left behind. */
const IDLE_POLL_MS = 5_000
/** Postgres may be the reason for stopping. */
const LAST_READING_MAX_MS = 2_000
const TRACES_PER_COMMIT_MAX = 1_000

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
  const budgets = new Map<string, QueueBudget>()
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

  async function publish(oldest: SilverTable): Promise<void> {
    const known = await publishedEntries(database)
    const from = await lastEntryOf(await openSilverTable(lake, oldest), known)
    const entries = await entriesAfter(database, oldest.path, from ?? 0, COMMIT_BYTES_MAX)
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
      whileHolding(database, `weir.publish.${target.path}`, () => publish(target))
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

  function isDue({ target, first_entry, age_seconds }: WaitingTable): boolean {
    if (budgets.get(target.path)?.isDue(hasBacklog())) return true
    if (!hasBacklog()) return first_entry <= lastHeldBack
    return age_seconds >= BACKLOG_WAIT_MAX_SECONDS && GOLD_SOURCES.includes(target.path)
  }

  function updateBudgets(waiting: readonly WaitingTable[]): void {
    const byPath = new Map(waiting.map((table) => [table.target.path, table]))
    for (const path of byPath.keys()) if (!budgets.has(path)) budgets.set(path, new QueueBudget(BUDGET))
    for (const [path, budget] of budgets) budget.observe(byPath.get(path))
  }

  const loop = startLoop('silver publisher', logger, async (signal, worked) => {
    if (!checked) await checkTables()
    const waiting = await waitingTables(database)
    recordBacklog(waiting)
    delay.set(Math.max(0, ...waiting.map((table) => table.age_seconds)))
    updateBudgets(waiting)
    await commitAll(waiting.filter(isDue))
    worked()
    if (waiting.length === 0 && lastHeldBack === 0) return waker.sleep(IDLE_POLL_MS, signal)
    const first = Math.min(Number.MAX_SAFE_INTEGER, ...waiting.map((table) => table.first_entry))
    await sleepUnlessAwaited(database, first, WAITING_POLL_MS, signal)
  })

  /** The lake can be read while Weir is stopped. Rows that do not get there now stay in the outbox for the next start. */
  async function stop(): Promise<void> {
    await loop.stop()
    if (!checked || hasBacklog() || (await loop.problem()) !== null) return
    await within(LAST_READING_MAX_MS, waitingTables(database))
      .then(commitAll)
      .catch((err) => logger.warn({ err }, "some of silver's rows will reach the lake after the next start"))
  }

  return { problem: loop.problem, stop }
}
