import { dateOf, type FieldKind } from '@weir/contracts'
import { type CommitResult, type FileFilter, type Lake, type Progress, sqlName, sqlText, type Table } from '@weir/delta'
import {
  type Database,
  Gauge,
  Histogram,
  type Service,
  type ServiceContext,
  startLoop,
  whileHolding,
} from '@weir/runtime'
import {
  ORDERS_ENRICHED,
  OUTBOX_APP_ID,
  Pace,
  type PaceLimits,
  REFUNDS_ENRICHED,
  tracedCommit,
  type Upkeep,
} from '@weir/tables'
import { openSilverTable, type SilverTable } from './lake-tables.ts'
import { dropPublished, nextEntries, type OutboxEntry, publishedEntries, waitingTables } from './outbox.ts'
import type { Waker } from './waker.ts'

/** Gold waits for the enriched tables, so they are committed more eagerly than the rest. */
const EAGER: PaceLimits = { restFactor: 3, restMinMs: 1_000, restMaxMs: 2_000 }
const LEISURELY: PaceLimits = { restFactor: 40, restMinMs: 200, restMaxMs: 3_000 }

const BUSY_POLL_MS = 100
/** This worker's own batches wake it. Polling is for what another worker has left behind. */
const IDLE_POLL_MS = 1_000
const TRACES_PER_COMMIT_MAX = 1_000
const CSV_LINE_BYTES_MAX = 16 * 2 ** 20

const CSV_TYPES: Record<FieldKind, string> = {
  text: 'varchar',
  money: 'decimal(18,4)',
  time: 'bigint',
  date: 'date',
  boolean: 'boolean',
  integer: 'integer',
  long: 'bigint',
  double: 'double',
  json: 'varchar',
}

function sourceSql(target: SilverTable, file: string, repeats: boolean): string {
  const types = [
    ...target.columns.map(({ name, kind }) => `${sqlText(name)}: '${CSV_TYPES[kind]}'`),
    `_is_new: 'boolean'`,
  ]
  const values = target.columns.map(({ name, kind }) =>
    kind === 'time' ? `make_timestamptz(${sqlName(name)}) as ${sqlName(name)}` : sqlName(name),
  )
  const csv = `read_csv(${sqlText(file)}, columns = {${types.join(', ')}}, auto_detect = false, header = false,
    delim = ',', quote = '"', escape = '"', new_line = '\\n', allow_quoted_nulls = false, parallel = false,
    hive_partitioning = false, max_line_size = ${CSV_LINE_BYTES_MAX}, buffer_size = ${CSV_LINE_BYTES_MAX + 1})`
  if (!repeats) return `select ${values.join(', ')}, _is_new from ${csv}`
  // Of the versions of a row the last stands, and it is new to the table if the first was.
  return `with lines as materialized (select *, row_number() over () as _line from ${csv}),
      standing as (select max(_line) as _line, bool_or(_is_new) as _is_new from lines group by ${sqlName(target.key)})
    select ${values.join(', ')}, standing._is_new from lines join standing using (_line)`
}

function whereReplaced(target: SilverTable, times: number[]): FileFilter {
  return {
    partitions: { event_date: [...new Set(times.map(dateOf))] },
    anyOf: target.timeColumn === null ? undefined : { column: target.timeColumn, values: times },
  }
}

async function commitEntries(
  lake: Lake,
  table: Table,
  entries: OutboxEntry[],
  progress: Progress[],
): Promise<CommitResult> {
  const { target, csv } = entries[0] as OutboxEntry
  if (csv === null)
    return table.overwrite(`from ${await (await table.snapshot()).scan({ partitions: { event_date: [] } })}`, {
      progress,
    })
  const replaced = entries.flatMap((entry) => entry.replaced)
  return lake.withTempFile(Buffer.concat(entries.map((entry) => entry.csv as Buffer)), '.csv', (file) => {
    const source = sourceSql(target, file, entries.length > 1 && replaced.length > 0)
    if (replaced.length === 0) return table.append(`select * exclude (_is_new) from (${source})`, { progress })
    return table.merge(source, { key: [target.key], within: whereReplaced(target, replaced), progress })
  })
}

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
}

/** Moves outbox entries into the lake. Each commit holds the number of its last entry, so none lands twice. */
export function startPublisher({ database, lake, upkeep, waker, logger, metrics, tracer }: PublisherParts): Service {
  const paces = new Map<string, Pace>()
  const delay = new Gauge({
    name: 'weir_silver_outbox_age_seconds',
    help: 'How long the oldest settled silver row has waited for its lake commit',
    registers: [metrics],
  })

  const commitSeconds = new Histogram({
    name: 'weir_silver_commit_seconds',
    help: 'Time to move settled rows into one silver table of the lake',
    buckets: [0.025, 0.1, 0.25, 1, 2.5, 10, 30],
    registers: [metrics],
  })

  function paceOf(path: string): Pace {
    const pace = paces.get(path) ?? new Pace(path === ORDERS_ENRICHED || path === REFUNDS_ENRICHED ? EAGER : LEISURELY)
    paces.set(path, pace)
    return pace
  }

  async function publish(oldest: SilverTable): Promise<void> {
    const known = await publishedEntries(database)
    const from = await lastEntryOf(await openSilverTable(lake, oldest), known)
    const entries = await nextEntries(database, oldest.path, from ?? 0)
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

  let checked = false
  async function checkTables(): Promise<void> {
    const known = await publishedEntries(database)
    for (const path of known.keys()) {
      const table = await lake.open(path)
      if (table) await lastEntryOf(table, known)
    }
    checked = true
  }

  return startLoop('silver publisher', logger, async (signal) => {
    if (!checked) await checkTables()
    const waiting = await waitingTables(database)
    delay.set(Math.max(0, ...waiting.map((table) => table.age_seconds)))
    const due = waiting.filter(({ target }) => paceOf(target.path).due)
    // The lock only saves workers from doing the same work; the commit's own check is what keeps it exact.
    const commits = due.map(({ target }) =>
      paceOf(target.path).run(() => whileHolding(database, `weir.publish.${target.path}`, () => publish(target))),
    )
    await Promise.allSettled(commits)
    await Promise.all(commits)
    await waker.sleep(waiting.length > 0 ? BUSY_POLL_MS : IDLE_POLL_MS, signal)
  })
}
