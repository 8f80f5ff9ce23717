import type { Stream } from '@weir/contracts'
import type { Lake } from '@weir/delta'
import { DAY, entryOf } from '@weir/features'
import { type Batch, type BatchNotes, type EventLog, importIdOf, type LogRecord, startSink, type Wire } from '@weir/log'
import { combine, type Database, inTransaction, type Service, type ServiceContext, Waker } from '@weir/runtime'
import { rebuildState } from '@weir/settings'
import { startUpkeep, withoutUndone } from '@weir/tables'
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

interface Arrivals {
  byTopic: Map<string, Arrival[]>
  /** In which their zoneless times were read. */
  timezone: string
}

class Fenced extends Error {}

/** What is not a valid event is passed over here: bronze keeps it as a dead letter. */
async function decode(wire: Wire, streams: readonly Stream[], part: Batch, timezone: string): Promise<Arrivals> {
  const byTopic = new Map<string, Arrival[]>()
  for (const { topic, partition, records } of part) {
    const stream = streams.find((stream) => stream.topic === topic) as Stream
    const arrivals = entryOf(byTopic, topic, () => [])
    for (const [index, decoded] of (await wire.decode(stream, records)).entries()) {
      if (decoded.kind !== 'event') continue
      const record = records[index] as LogRecord
      const received = record.timestampMs * 1000
      arrivals.push(arrivalOf(stream, decoded.event, partition, record.offset, received, timezone, importIdOf(record)))
    }
  }
  return { byTopic, timezone }
}

/** A stream's arrivals, read again if the business has changed its zone since they were decoded. */
function arrivalsIn(timezone: string, stream: Stream, part: Arrivals): Arrival[] {
  const arrivals = part.byTopic.get(stream.topic) ?? []
  if (part.timezone === timezone) return arrivals
  return arrivals.map(({ sent, mark, importId }) =>
    arrivalOf(stream, sent, mark._partition, mark._offset, mark._received, timezone, importId),
  )
}

/** Turns the log into typed, deduplicated tables and enriched orders, in Postgres first and from there in the lake. */
export async function startSilver(parts: SilverParts): Promise<Service> {
  const { log, wire, database, streams, logger, metrics } = parts
  const labelDelay = Math.round(parts.labelDelayDays * DAY)
  await prepareSilver(parts)
  const waker = new Waker()
  let { timezone } = (await rebuildState(database)).settings
  let pastOrders = 0
  let backlogUntilMs = 0

  async function write(batch: Batch, { parts, isFull, tracesOf }: BatchNotes<Arrivals>): Promise<'written' | 'fenced'> {
    const present: Omit<StreamBatch, 'arrivals'>[] = []
    for (const stream of streams) {
      if (parts.some((part) => part.byTopic.get(stream.topic)?.length))
        present.push({ stream, added: await wire.addedColumns(stream), traces: tracesOf(stream.topic) })
    }
    backlogUntilMs = isFull ? Infinity : 0
    try {
      await inTransaction(database, async (connection) => {
        if (!(await advanceOffsets(connection, batch))) throw new Fenced()
        // The settings change only while the offsets are locked, so these hold until the commit.
        const { settings } = await rebuildState(connection)
        timezone = settings.timezone
        const batches: StreamBatch[] = []
        for (const own of present) {
          const arrivals = parts.flatMap((part) => arrivalsIn(settings.timezone, own.stream, part))
          // An undo begins under that lock too, so either it covers this batch or the batch knows of it.
          batches.push({ ...own, arrivals: await withoutUndone(connection, arrivals) })
        }
        pastOrders = await applyBatch(connection, batches, { labelDelay, settings })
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
    prepare: (part) => decode(wire, streams, part, timezone),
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
