import { DEAD_LETTERS_TOPIC, DECISIONS_TOPIC, IMPORTS_TOPIC, type Stream } from '@weir/contracts'
import type { CommitResult, Lake, Progress, Table } from '@weir/delta'
import {
  type Batch,
  type BatchNotes,
  type EventLog,
  type Offsets,
  partitionKey,
  type Slice,
  startSink,
  type TopicPartition,
  type Wire,
} from '@weir/log'
import { BRONZE_GROUP, bronzeTopics } from '@weir/progress'
import {
  allSettled,
  Counter,
  combine,
  type Database,
  type Service,
  type ServiceContext,
  startLoop,
  Waker,
} from '@weir/runtime'
import {
  BRONZE_TABLE,
  bronzeAppId,
  copyUndoneImports,
  DEAD_LETTERS_TABLE,
  IMPORTS_TABLE,
  startUpkeep,
  tracedCommit,
  WriteBudget,
  type WriteBudgetLimits,
} from '@weir/tables'
import { appendLines, Lines, type Piece } from './lines.ts'
import { type DeadLetterRow, deadLettersToRows, eventsToRows, jsonToRows } from './rows.ts'

const BATCH_RECORDS_MAX = 50_000
const LINGER_MIN_MS = 1_000
/**
 * A batch costs about 2.5 kB in each of its tables besides its records, so a steady trickle of records waits longer.
 * The longest delay leaves time for the commits within the five seconds from API call to bronze.
 */
const BUDGET: WriteBudgetLimits = { burst: 30, worthwhileSize: 5_000, delayMaxMs: 3_500 }
const COPY_UNDOS_EVERY_MS = 600_000

export interface BronzeParts extends ServiceContext {
  log: EventLog
  wire: Wire
  lake: Lake
  streams: readonly Stream[]
  /** Bronze copies undone imports here for the other workers. Without it, `weir wait` or silver's start copies them. */
  database?: Database
}

interface Destination {
  table: Table
  toRows(slice: Slice, lines: Lines): DeadLetterRow[] | Promise<DeadLetterRow[]>
}

interface PreparedRows {
  /** By topic. */
  lines: Map<string, Piece>
  deadLetters: DeadLetterRow[]
}

function progressOf(slice: Slice, from: number | null = slice.from): Progress {
  return { appId: bronzeAppId(slice.topic, slice.partition), from, next: slice.next }
}

/**
 * Copies undone imports to Postgres when woken. It is a separate loop, so that a Postgres outage does not stop bronze.
 */
function startCopyingUndos({ lake, logger }: BronzeParts, database: Database, waker: Waker): Service {
  return startLoop('copying undos to Postgres', logger, async (signal, worked) => {
    await copyUndoneImports(database, lake)
    worked()
    await waker.sleep(COPY_UNDOS_EVERY_MS, signal)
  })
}

/** Copies every log record to its topic's bronze table, with the offsets in the same commit. */
export async function startBronze(parts: BronzeParts): Promise<Service> {
  const { log, wire, lake, streams, tracer } = parts
  const open = (name: string): Promise<Table> => lake.table(`bronze/${name}`, BRONZE_TABLE)
  const deadLetterTable = await lake.table('bronze/dead_letters', DEAD_LETTERS_TABLE)
  const destinations = new Map<string, Destination>([
    [DEAD_LETTERS_TOPIC, { table: deadLetterTable, toRows: deadLettersToRows }],
    [DECISIONS_TOPIC, { table: await open('decisions'), toRows: jsonToRows }],
    [IMPORTS_TOPIC, { table: await open(IMPORTS_TABLE), toRows: jsonToRows }],
    ...(await Promise.all(
      streams.map(
        async (stream): Promise<[string, Destination]> => [
          stream.topic,
          { table: await open(stream.name), toRows: (slice, lines) => eventsToRows(wire, stream, slice, lines) },
        ],
      ),
    )),
  ])
  const destinationOf = (topic: string): Destination => destinations.get(topic) as Destination
  const lines = new Lines()
  const budget = new WriteBudget(BUDGET)
  const undoWaker = new Waker()
  const upkeep = startUpkeep(parts)
  const deadLetterCount = new Counter({
    name: 'weir_dead_letters_total',
    help: 'Dead letters written to bronze',
    registers: [parts.metrics],
  })

  async function commit(table: Table, traces: string[], append: () => Promise<CommitResult>): Promise<boolean> {
    const result = await tracedCommit(tracer, traces, table, append)
    upkeep.wrote(table)
    return result.kind === 'committed'
  }

  /**
   * Dead letters are committed before the batch's bronze rows, with offsets of their own. After a crash between the two
   * commits the records are read again, and those offsets show which dead letters are already stored.
   */
  async function writeDeadLetters(batch: Batch, { prepared, tracesOf }: BatchNotes<PreparedRows>): Promise<boolean> {
    const deadLetters = Map.groupBy(
      prepared.flatMap((rows) => rows.deadLetters),
      (row) => partitionKey({ topic: row._kafka_topic, partition: row._kafka_partition }),
    )
    const slices = batch.filter((slice) => deadLetters.has(partitionKey(slice)) || slice.topic === DEAD_LETTERS_TOPIC)
    if (slices.length === 0) return true
    const snapshot = await deadLetterTable.snapshot()
    const progress: Progress[] = []
    const rows = slices.flatMap((slice) => {
      const stored = snapshot.progress(bronzeAppId(slice.topic, slice.partition))
      if (stored !== null && stored >= slice.next) return []
      progress.push(progressOf(slice, stored))
      return deadLetters.get(partitionKey(slice))?.filter((letter) => letter._kafka_offset >= (stored ?? 0)) ?? []
    })
    if (progress.length === 0) return true
    const traces = [...new Set(slices.map(({ topic }) => topic))].flatMap(tracesOf)
    const committed = await commit(deadLetterTable, traces, () =>
      lake.withRows(DEAD_LETTERS_TABLE.columns, rows, (from) => deadLetterTable.append(`from ${from}`, { progress })),
    )
    if (committed) deadLetterCount.inc(rows.length)
    return committed
  }

  async function prepare(subBatch: Batch): Promise<PreparedRows> {
    const rows: PreparedRows = { lines: new Map(), deadLetters: [] }
    for (const [topic, slices] of Map.groupBy(subBatch, (slice) => slice.topic)) {
      try {
        for (const slice of slices) rows.deadLetters.push(...(await destinationOf(topic).toRows(slice, lines)))
      } finally {
        // After a failure too, so that these lines cannot end up in the next sub-batch.
        rows.lines.set(topic, lines.cut())
      }
    }
    return rows
  }

  async function write(batch: Batch, notes: BatchNotes<PreparedRows>): Promise<'written' | 'fenced'> {
    budget.spend(batch.reduce((records, { from, next }) => records + next - (from ?? 0), 0))
    if (!(await writeDeadLetters(batch, notes))) return 'fenced'
    const byTopic = Map.groupBy(batch, (slice) => slice.topic)
    byTopic.delete(DEAD_LETTERS_TOPIC)
    const commits = [...byTopic].map(([topic, slices]) => {
      const { table } = destinationOf(topic)
      const pieces = notes.prepared.flatMap((rows) => rows.lines.get(topic) ?? [])
      const progress = slices.map((slice) => progressOf(slice))
      return commit(table, notes.tracesOf(topic), () => appendLines(lake, table, { topic, pieces, progress }))
    })
    // A failure is reported only once every commit has ended, so that the retry starts from settled offsets.
    if (!(await allSettled(commits)).every(Boolean)) return 'fenced'
    if (byTopic.has(IMPORTS_TOPIC)) undoWaker.wake()
    return 'written'
  }

  async function resume(partitions: TopicPartition[]): Promise<Offsets> {
    const offsets: Offsets = new Map()
    for (const [topic, own] of Map.groupBy(partitions, (partition) => partition.topic)) {
      const snapshot = await destinationOf(topic).table.snapshot()
      for (const partition of own) {
        const next = snapshot.progress(bronzeAppId(topic, partition.partition))
        if (next !== null) offsets.set(partitionKey(partition), next)
      }
    }
    // The partitions' last owner may have committed an undo to bronze and died before copying it to Postgres.
    undoWaker.wake()
    return offsets
  }

  const sink = await startSink({
    name: 'bronze',
    log,
    group: BRONZE_GROUP,
    topics: bronzeTopics(streams),
    resume,
    prepare,
    write,
    recordsMax: BATCH_RECORDS_MAX,
    lingerMs: () => Math.max(LINGER_MIN_MS, budget.delayMs()),
    logger: parts.logger,
    metrics: parts.metrics,
    tracer,
  })
  return combine([sink, upkeep, ...(parts.database ? [startCopyingUndos(parts, parts.database, undoWaker)] : [])])
}
