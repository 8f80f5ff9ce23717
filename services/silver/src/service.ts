import type { Stream } from '@weir/contracts'
import type { Lake } from '@weir/delta'
import { DAY, entryOf } from '@weir/features'
import { type Batch, type BatchNotes, type EventLog, importIdOf, type LogRecord, startSink, type Wire } from '@weir/log'
import { rebuildState, SILVER_GROUP } from '@weir/progress'
import { combine, type Database, type Service, type ServiceContext, sleep, Waker } from '@weir/runtime'
import { startUpkeep, withoutUndone } from '@weir/tables'
import { applyBatch, type StreamBatch } from './apply.ts'
import { startBacklogLease } from './backlog-lease.ts'
import { startCorrector } from './corrector.ts'
import { type Arrival, arrivalOf } from './identity.ts'
import { startDrainer } from './marks/drainer.ts'
import { advanceOffsets, storedOffsets } from './offsets.ts'
import { startPublisher } from './publisher.ts'
import { startReplayer } from './replay.ts'
import { prepareSilver } from './replay-plan.ts'
import { inRacingTransaction } from './transaction.ts'

const BATCH_RECORDS_MAX = 20_000
/** A batch with this many records of imports is part of a backlog, even if silver keeps up with the import. */
const IMPORT_RECORDS_MIN = 1_000
const LINGER_MS = 500
/** A backlog is over once a full batch has not been followed by another for this long. */
const BACKLOG_GAP_MS = 1_000
const OVERLOADED_POLL_MS = 250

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
  /** The zone in which the arrivals' zoneless times were read. */
  timezone: string
  imported: number
}

class FencedError extends Error {}

/** A record that is not a valid event is skipped here: bronze keeps it as a dead letter. */
async function decode(wire: Wire, streams: readonly Stream[], chunk: Batch, timezone: string): Promise<Arrivals> {
  const byTopic = new Map<string, Arrival[]>()
  let imported = 0
  for (const { topic, partition, records } of chunk) {
    const stream = streams.find((stream) => stream.topic === topic) as Stream
    const arrivals = entryOf(byTopic, topic, () => [])
    for (const [index, decoded] of (await wire.decode(stream, records)).entries()) {
      if (decoded.kind !== 'event') continue
      const record = records[index] as LogRecord
      const received = record.timestampMs * 1000
      const importId = importIdOf(record)
      if (importId !== null) imported++
      arrivals.push(arrivalOf(stream, decoded.event, partition, record.offset, received, timezone, importId))
    }
  }
  return { byTopic, timezone, imported }
}

/** A stream's arrivals, read again if the business has changed its zone since they were decoded. */
function arrivalsIn(timezone: string, stream: Stream, chunk: Arrivals): Arrival[] {
  const arrivals = chunk.byTopic.get(stream.topic) ?? []
  if (chunk.timezone === timezone) return arrivals
  return arrivals.map(({ sent, dedup, importId }) =>
    arrivalOf(stream, sent, dedup._partition, dedup._offset, dedup._received, timezone, importId),
  )
}

/** Turns the log into typed, deduplicated tables and enriched orders, in Postgres first and from there in the lake. */
export async function startSilver(parts: SilverParts): Promise<Service> {
  const { log, wire, database, streams, logger, metrics } = parts
  const labelDelay = Math.round(parts.labelDelayDays * DAY)
  await prepareSilver(parts)
  const wakers = { drainer: new Waker(), publisher: new Waker(), corrector: new Waker() }
  const wake = (): void => {
    for (const waker of Object.values(wakers)) waker.wake()
  }
  const backlog = startBacklogLease(database, logger)
  const drainer = startDrainer({ ...parts, labelDelay, backlog, waker: wakers.drainer, onDrained: wake })
  let { timezone } = (await rebuildState(database)).settings
  let isStopping = false

  async function write(
    batch: Batch,
    { prepared, isFull, tracesOf }: BatchNotes<Arrivals>,
  ): Promise<'written' | 'fenced'> {
    const present: Omit<StreamBatch, 'arrivals'>[] = []
    for (const stream of streams) {
      if (prepared.some((chunk) => chunk.byTopic.get(stream.topic)?.length))
        present.push({ stream, added: await wire.addedColumns(stream), traces: tracesOf(stream.topic) })
    }
    const isBacklog = isFull || prepared.reduce((sum, chunk) => sum + chunk.imported, 0) >= IMPORT_RECORDS_MIN
    // The last, smaller batch of a backlog still belongs to it.
    if (isBacklog || backlog.isBehind('log')) backlog.setBehind('log', Infinity)
    try {
      while (drainer.isOverloaded() && !isStopping) await sleep(OVERLOADED_POLL_MS)
      await inRacingTransaction(database, async (connection) => {
        if (!(await advanceOffsets(connection, batch))) throw new FencedError()
        // The settings change only while the offsets are locked, so they stay valid until the commit.
        const { settings } = await rebuildState(connection)
        timezone = settings.timezone
        const batches: StreamBatch[] = []
        for (const own of present) {
          const arrivals = prepared.flatMap((chunk) => arrivalsIn(settings.timezone, own.stream, chunk))
          // An undo also begins with the offsets locked, so either the undo covers this batch, or this query sees the
          // undo.
          batches.push({ ...own, arrivals: await withoutUndone(connection, arrivals) })
        }
        await applyBatch(connection, batches, { labelDelay, settings })
      })
    } catch (error) {
      if (error instanceof FencedError) return 'fenced'
      throw error
    } finally {
      backlog.setBehind('log', isBacklog ? BACKLOG_GAP_MS : 0)
    }
    wake()
    return 'written'
  }

  const sink = await startSink({
    name: 'silver',
    log,
    group: SILVER_GROUP,
    topics: streams.map((stream) => stream.topic),
    resume: () => storedOffsets(database),
    prepare: (chunk) => decode(wire, streams, chunk, timezone),
    write,
    recordsMax: BATCH_RECORDS_MAX,
    lingerMs: LINGER_MS,
    logger,
    metrics,
    tracer: parts.tracer,
  })
  const upkeep = startUpkeep(parts)
  const service = combine([
    sink,
    startReplayer({ ...parts, labelDelay, backlog, onAdvanced: wake }),
    drainer,
    startPublisher({ ...parts, upkeep, backlog, waker: wakers.publisher }),
    startCorrector({ ...parts, upkeep, waker: wakers.corrector }),
    backlog,
    upkeep,
  ])
  return {
    problem: service.problem,
    stop() {
      isStopping = true
      return service.stop()
    },
  }
}
