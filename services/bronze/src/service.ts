import { DEAD_LETTERS_TOPIC, DECISIONS_TOPIC, type Stream } from '@weir/contracts'
import type { Lake, Progress, Table, TableDefinition } from '@weir/delta'
import {
  type Batch,
  type EventLog,
  type Offsets,
  partitionKey,
  type Slice,
  startSink,
  type TopicPartition,
  tracesIn,
  type Wire,
} from '@weir/log'
import { Counter, combine, type Service, type ServiceContext } from '@weir/runtime'
import { BRONZE_TABLE, bronzeAppId, DEAD_LETTERS_TABLE, startUpkeep, tracedCommit } from '@weir/tables'
import { type LakeRow, type Landed, landEvents, landJson, landLetters } from './rows.ts'

export const BRONZE_GROUP = 'weir-bronze'

const BATCH_RECORDS_MAX = 50_000
/** Well inside the five seconds from API call to bronze, and long enough to keep files few. */
const LINGER_MS = 1_000

export interface BronzeParts extends ServiceContext {
  log: EventLog
  wire: Wire
  lake: Lake
  streams: readonly Stream[]
}

export function bronzeTopics(streams: readonly Stream[]): string[] {
  return [...streams.map((stream) => stream.topic), DECISIONS_TOPIC, DEAD_LETTERS_TOPIC]
}

interface Destination {
  table: Table
  land(slice: Slice): Landed | Promise<Landed>
}

function progressOf(slice: Slice, from: number | null = slice.from): Progress {
  return { appId: bronzeAppId(slice.topic, slice.partition), from, next: slice.next }
}

/** Copies every log record to its topic's bronze table, with the offsets in the same commit. */
export async function startBronze(parts: BronzeParts): Promise<Service> {
  const { log, wire, lake, streams, tracer } = parts
  const open = (name: string): Promise<Table> => lake.table(`bronze/${name}`, BRONZE_TABLE)
  const deadLetters = await lake.table('bronze/dead_letters', DEAD_LETTERS_TABLE)
  const destinations = new Map<string, Destination>([
    [DEAD_LETTERS_TOPIC, { table: deadLetters, land: landLetters }],
    [DECISIONS_TOPIC, { table: await open('decisions'), land: landJson }],
    ...(await Promise.all(
      streams.map(
        async (stream): Promise<[string, Destination]> => [
          stream.topic,
          { table: await open(stream.name), land: (slice) => landEvents(wire, stream, slice) },
        ],
      ),
    )),
  ])
  const destinationOf = (topic: string): Destination => destinations.get(topic) as Destination
  const upkeep = startUpkeep(parts)
  const letterCount = new Counter({
    name: 'weir_dead_letters_total',
    help: 'Dead letters written to bronze',
    registers: [parts.metrics],
  })

  async function append(
    table: Table,
    definition: TableDefinition,
    rows: LakeRow[],
    progress: Progress[],
    slices: Slice[],
  ): Promise<boolean> {
    const result = await tracedCommit(tracer, tracer ? tracesIn(slices) : [], table, () =>
      lake.withRows(definition.columns, rows, (relation) => table.append(`from ${relation}`, { progress })),
    )
    upkeep.wrote(table)
    return result.kind === 'committed'
  }

  /**
   * Letters commit before the rows beside them, under offsets of their own. After a crash between the two the
   * records are read again, and those offsets say which letters are there already.
   */
  async function writeLetters(landed: Map<Slice, Landed>): Promise<boolean> {
    const slices = [...landed].filter(
      ([slice, { letters }]) => letters.length > 0 || slice.topic === DEAD_LETTERS_TOPIC,
    )
    if (slices.length === 0) return true
    const snapshot = await deadLetters.snapshot()
    const progress: Progress[] = []
    const rows = slices.flatMap(([slice, { letters }]) => {
      const stored = snapshot.progress(bronzeAppId(slice.topic, slice.partition))
      if (stored !== null && stored >= slice.next) return []
      progress.push(progressOf(slice, stored))
      return letters.filter((letter) => (letter._kafka_offset as number) >= (stored ?? 0))
    })
    if (progress.length === 0) return true
    const committed = await append(
      deadLetters,
      DEAD_LETTERS_TABLE,
      rows,
      progress,
      slices.map(([slice]) => slice),
    )
    if (committed) letterCount.inc(rows.length)
    return committed
  }

  async function write(batch: Batch): Promise<'written' | 'fenced'> {
    const landed = new Map<Slice, Landed>()
    for (const slice of batch) landed.set(slice, await destinationOf(slice.topic).land(slice))
    if (!(await writeLetters(landed))) return 'fenced'
    const byTopic = Map.groupBy(batch, (slice) => slice.topic)
    byTopic.delete(DEAD_LETTERS_TOPIC)
    const commits = [...byTopic].map(([topic, slices]) => {
      const rows = slices.flatMap((slice) => landed.get(slice)?.rows ?? [])
      return append(
        destinationOf(topic).table,
        BRONZE_TABLE,
        rows,
        slices.map((slice) => progressOf(slice)),
        slices,
      )
    })
    // A failure is reported only once every commit has ended, so that the retry starts from settled offsets.
    await Promise.allSettled(commits)
    return (await Promise.all(commits)).every(Boolean) ? 'written' : 'fenced'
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
    return offsets
  }

  const sink = await startSink({
    name: 'bronze',
    log,
    group: BRONZE_GROUP,
    topics: bronzeTopics(streams),
    resume,
    write,
    recordsMax: BATCH_RECORDS_MAX,
    lingerMs: LINGER_MS,
    logger: parts.logger,
    metrics: parts.metrics,
    tracer,
  })
  return combine([sink, upkeep])
}
