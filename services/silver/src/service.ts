import type { Stream } from '@weir/contracts'
import type { Lake } from '@weir/delta'
import { DAY } from '@weir/features'
import { type Batch, type EventLog, type LogRecord, startSink, tracesIn, type Wire } from '@weir/log'
import { activeTraces, combine, type Database, inTransaction, type Service, type ServiceContext } from '@weir/runtime'
import { startUpkeep } from '@weir/tables'
import { applyBatch, type StreamBatch } from './apply.ts'
import { type Arrival, arrivalOf } from './identity.ts'
import { advanceOffsets, storedOffsets } from './offsets.ts'
import { startPublisher } from './publisher.ts'
import { startReplayer } from './replay.ts'
import { prepareSilver } from './replay-plan.ts'
import { Waker } from './waker.ts'

export const SILVER_GROUP = 'weir-silver'

const BATCH_RECORDS_MIN = 20_000
const BATCH_RECORDS_MAX = 120_000
/** Each batch reads 30 days of its users' orders. Where those far outnumber it, larger batches read them less often. */
const PAST_ORDERS_PER_RECORD = 2.5
const LINGER_MS = 500

export interface SilverParts extends ServiceContext {
  log: EventLog
  wire: Wire
  lake: Lake
  database: Database
  streams: readonly Stream[]
  /** How long after an order its own `is_fraud` counts as known. */
  labelDelayDays: number
}

class Fenced extends Error {}

/** What is not a valid event is passed over here: bronze keeps it as a dead letter. */
async function decode(wire: Wire, streams: readonly Stream[], batch: Batch): Promise<StreamBatch[]> {
  const batches: StreamBatch[] = []
  for (const stream of streams) {
    const arrivals: Arrival[] = []
    for (const { topic, partition, records } of batch) {
      if (topic !== stream.topic) continue
      for (const [index, decoded] of (await wire.decode(stream, records)).entries()) {
        const { offset, timestampMs } = records[index] as LogRecord
        if (decoded.kind === 'event')
          arrivals.push(arrivalOf(stream, decoded.event, partition, offset, timestampMs * 1000))
      }
    }
    if (arrivals.length === 0) continue
    const traces = activeTraces() && tracesIn(batch.filter(({ topic }) => topic === stream.topic))
    batches.push({ stream, arrivals, added: await wire.addedColumns(stream), traces })
  }
  return batches
}

/** Turns the log into typed, deduplicated tables and enriched orders, in Postgres first and from there in the lake. */
export async function startSilver(parts: SilverParts): Promise<Service> {
  const { log, wire, database, streams, logger, metrics } = parts
  const labelDelay = Math.round(parts.labelDelayDays * DAY)
  await prepareSilver(parts)
  const waker = new Waker()
  let pastOrders = 0

  async function write(batch: Batch): Promise<'written' | 'fenced'> {
    // After a failure, the next batch is a small one.
    pastOrders = 0
    const batches = await decode(wire, streams, batch)
    try {
      await inTransaction(database, async (connection) => {
        if (!(await advanceOffsets(connection, batch))) throw new Fenced()
        pastOrders = await applyBatch(connection, batches, { labelDelay })
      })
    } catch (error) {
      if (error instanceof Fenced) return 'fenced'
      throw error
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
    startPublisher({ ...parts, upkeep, waker }),
    upkeep,
  ])
}
