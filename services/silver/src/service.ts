import type { Stream } from '@weir/contracts'
import type { Lake } from '@weir/delta'
import { DAY, entryOf } from '@weir/features'
import { type Batch, type BatchNotes, type EventLog, type LogRecord, startSink, type Wire } from '@weir/log'
import { combine, type Database, inTransaction, type Service, type ServiceContext, Waker } from '@weir/runtime'
import { startUpkeep } from '@weir/tables'
import { applyBatch, type StreamBatch } from './apply.ts'
import { type Arrival, arrivalOf } from './identity.ts'
import { advanceOffsets, storedOffsets } from './offsets.ts'
import { startPublisher } from './publisher.ts'
import { startReplayer } from './replay.ts'
import { prepareSilver } from './replay-plan.ts'

export const SILVER_GROUP = 'weir-silver'

const BATCH_RECORDS_MIN = 20_000
const BATCH_RECORDS_MAX = 120_000
/** Each batch reads 30 days of its users' orders. Where those far outnumber it, larger batches read them less often. */
const PAST_ORDERS_PER_RECORD = 2.5
const LINGER_MS = 500
/** A backlog is over once a full batch has not been followed by another for this long. */
const BACKLOG_GAP_MS = 1_000

export interface SilverParts extends ServiceContext {
  log: EventLog
  wire: Wire
  lake: Lake
  database: Database
  streams: readonly Stream[]
  /** How long after an order its own `is_fraud` counts as known. */
  labelDelayDays: number
}

/** By topic. */
type Arrivals = Map<string, Arrival[]>

class Fenced extends Error {}

/** What is not a valid event is passed over here: bronze keeps it as a dead letter. */
async function decode(wire: Wire, streams: readonly Stream[], part: Batch): Promise<Arrivals> {
  const byTopic: Arrivals = new Map()
  for (const { topic, partition, records } of part) {
    const stream = streams.find((stream) => stream.topic === topic) as Stream
    const arrivals = entryOf(byTopic, topic, () => [])
    for (const [index, decoded] of (await wire.decode(stream, records)).entries()) {
      const { offset, timestampMs } = records[index] as LogRecord
      if (decoded.kind === 'event')
        arrivals.push(arrivalOf(stream, decoded.event, partition, offset, timestampMs * 1000))
    }
  }
  return byTopic
}

/** Turns the log into typed, deduplicated tables and enriched orders, in Postgres first and from there in the lake. */
export async function startSilver(parts: SilverParts): Promise<Service> {
  const { log, wire, database, streams, logger, metrics } = parts
  const labelDelay = Math.round(parts.labelDelayDays * DAY)
  await prepareSilver(parts)
  const waker = new Waker()
  let pastOrders = 0
  let backlogUntilMs = 0

  async function write(batch: Batch, { parts, isFull, tracesOf }: BatchNotes<Arrivals>): Promise<'written' | 'fenced'> {
    const batches: StreamBatch[] = []
    for (const stream of streams) {
      const arrivals = parts.flatMap((part) => part.get(stream.topic) ?? [])
      if (arrivals.length > 0)
        batches.push({ stream, arrivals, added: await wire.addedColumns(stream), traces: tracesOf(stream.topic) })
    }
    backlogUntilMs = isFull ? Infinity : 0
    try {
      await inTransaction(database, async (connection) => {
        if (!(await advanceOffsets(connection, batch))) throw new Fenced()
        pastOrders = await applyBatch(connection, batches, { labelDelay })
      })
    } catch (error) {
      // After a failure, the next batch is a small one.
      pastOrders = 0
      if (error instanceof Fenced) return 'fenced'
      throw error
    } finally {
      if (isFull) backlogUntilMs = performance.now() + BACKLOG_GAP_MS
    }
    waker.wake()
    return 'written'
  }

  const sink = await startSink({
    name: 'silver',
    log,
    group: SILVER_GROUP,
    topics: streams.map((stream) => stream.topic),
    resume: () => storedOffsets(database),
    prepare: (part) => decode(wire, streams, part),
    write,
    recordsMax: () =>
      Math.min(BATCH_RECORDS_MAX, Math.max(BATCH_RECORDS_MIN, Math.ceil(pastOrders / PAST_ORDERS_PER_RECORD))),
    lingerMs: LINGER_MS,
    logger,
    metrics,
    tracer: parts.tracer,
  })
  const upkeep = startUpkeep(parts)
  return combine([
    sink,
    startReplayer({ ...parts, waker, labelDelay }),
    startPublisher({ ...parts, upkeep, waker, hasBacklog: () => performance.now() < backlogUntilMs }),
    upkeep,
  ])
}
