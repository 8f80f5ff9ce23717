import { setImmediate as nextTurn } from 'node:timers/promises'
import { inSpans, type Service, type ServiceContext, sleep, startLoop } from '@weir/runtime'
import { countWritten, sinkMetrics } from './sink-metrics.ts'
import { type TakenBatch, takeBatch } from './take-batch.ts'
import type { Batch, EventLog, Subscription } from './types.ts'
import { yieldingTo } from './yielding.ts'

const IDLE_WAIT_MS = 10_000
/** A failure shows in `problem` until a later round succeeds, so the round after a failure waits only briefly. */
const RECOVERY_WAIT_MS = 1_000
/** At high rates a sink lingers only until about this many records are waiting, which keeps its lag low. */
const LINGER_RECORDS_MAX = 2_500
/**
 * If writing a batch takes this many times as long as preparing it, reading ahead runs only while the write is idle.
 */
const SLOWER_WRITE_FACTOR = 3
const LAG_REFRESH_MS = 5_000
/** Keeps two owners that fence each other from spinning until the group has settled. */
const FENCED_PAUSE_MS = 50

export interface BatchNotes<Prepared> {
  /** The results of `prepare`, one for each sub-batch, in order. */
  prepared: Prepared[]
  /** @deprecated Use `prepared`. */
  parts: Prepared[]
  /** The batch has reached a limit, so more is likely to be waiting. */
  isFull: boolean
  /** The sampled traces that a topic's records carry. */
  tracesOf(topic: string): string[]
}

export interface SinkOptions<Prepared = never> extends ServiceContext, Subscription {
  name: string
  log: EventLog
  /**
   * Work that stores nothing and does not depend on earlier records. It is called for each sub-batch, and `write` then
   * gets the slices without their records. In a backlog, the next batch is prepared while the last is being written.
   */
  prepare?(subBatch: Batch): Promise<Prepared>
  /** Stores the batch with its offsets, or gives `fenced` if the stored offsets are not the slices' `from`. */
  write(batch: Batch, notes: BatchNotes<Prepared>): Promise<'written' | 'fenced'>
  /** If one of these is a function, it is called before each batch. */
  recordsMax: number | (() => number)
  lingerMs: number | (() => number)
}

const current = (limit: number | (() => number)): number => (typeof limit === 'number' ? limit : limit())

/** The loop of every worker: take, write, acknowledge. After a failure it goes on from the sink's stored offsets. */
export async function startSink<Prepared = never>(options: SinkOptions<Prepared>): Promise<Service> {
  const { name, log, group, topics, prepare, logger, tracer } = options
  const metrics = sinkMetrics(options.metrics)
  let writing: Promise<unknown> = Promise.resolve()
  // Partitions can be assigned again while reading ahead, and the stored offsets are only final once the write has ended.
  const resume: Subscription['resume'] = (partitions) => writing.then(() => options.resume(partitions))
  const reader = await log.subscribe({ group, topics, resume })
  for (const topic of topics) {
    metrics.records.inc({ sink: name, topic }, 0)
    metrics.bytes.inc({ sink: name, topic }, 0)
  }
  metrics.delayed.inc({ sink: name }, 0)
  metrics.batchSeconds.zero({ sink: name })
  metrics.freshnessSeconds.zero({ sink: name })
  for (const outcome of ['written', 'fenced', 'failed']) metrics.batches.inc({ sink: name, outcome }, 0)

  let [lastTakenAt, enoughAt] = [0, Infinity]
  let isWriteSlower = false

  async function take(signal: AbortSignal, waitMs: number): Promise<TakenBatch<Prepared> | null> {
    const lingerMs = waitMs === 0 ? 0 : Math.min(current(options.lingerMs), Math.max(0, enoughAt - performance.now()))
    const taken = await takeBatch(reader, {
      recordsMax: current(options.recordsMax),
      lingerMs,
      waitMs,
      signal,
      prepare,
      pause: isWriteSlower ? yieldingTo(writing) : nextTurn,
      isTraced: tracer !== undefined,
    })
    const now = performance.now()
    enoughAt = now + ((now - lastTakenAt) * LINGER_RECORDS_MAX) / Math.max(1, taken.records)
    lastTakenAt = now
    return taken.batch.length > 0 ? taken : null
  }

  async function write(taken: TakenBatch<Prepared>): Promise<'written' | 'fenced'> {
    const { batch, records, prepared, isFull } = taken
    const tracesOf = (topic: string): string[] => [...(taken.topics.get(topic)?.traces ?? [])]
    const attributes = { 'messaging.consumer.group.name': group, 'messaging.batch.message_count': records }
    const span = { name: `process ${name}`, kind: 'consumer', attributes } as const
    const startMs = performance.now()
    const outcome = await inSpans(tracer, [...taken.topics.keys()].flatMap(tracesOf), span, async (results) => {
      const outcome = await options.write(batch, { prepared, parts: prepared, isFull, tracesOf })
      results['weir.outcome'] = outcome
      logger.debug({ sink: name, records, outcome }, 'a batch has ended')
      return outcome
    })
    const writeMs = performance.now() - startMs
    isWriteSlower = writeMs > SLOWER_WRITE_FACTOR * taken.prepareMs
    metrics.batchSeconds.observe({ sink: name }, (taken.prepareMs + writeMs) / 1000)
    metrics.batches.inc({ sink: name, outcome })
    if (outcome === 'written') countWritten(metrics, name, taken.topics)
    return outcome
  }

  /** Writes the batch, and gives the next one if it has read ahead. */
  async function deliver(
    taken: TakenBatch<Prepared>,
    signal: AbortSignal,
  ): Promise<TakenBatch<Prepared> | null | 'fenced'> {
    const outcome = write(taken).then(async (outcome) => {
      if (outcome === 'written') await reader.acknowledge(taken.batch)
      return outcome
    })
    writing = Promise.allSettled([outcome])
    const next = prepare && taken.isFull ? take(signal, 0) : null
    // A failure is thrown only after both the write and the read-ahead have ended.
    await Promise.allSettled([outcome, next])
    return (await outcome) === 'fenced' ? 'fenced' : next
  }

  let ahead: TakenBatch<Prepared> | null = null
  let hasFailed = false
  const worker = startLoop(name, logger, async (signal) => {
    try {
      const taken = ahead ?? (await take(signal, hasFailed ? RECOVERY_WAIT_MS : IDLE_WAIT_MS))
      hasFailed = false
      ahead = null
      const next = taken && (await deliver(taken, signal))
      if (next !== 'fenced') {
        ahead = next
        return
      }
    } catch (error) {
      hasFailed = true
      metrics.batches.inc({ sink: name, outcome: 'failed' })
      reader.rewind()
      throw error
    }
    logger.warn(`another worker has moved the offsets of ${name}; reading them again`)
    reader.rewind()
    await sleep(FENCED_PAUSE_MS, signal)
  })

  const lagWatch = startLoop(`${name} lag`, logger, async (signal) => {
    const done = await log.groupOffsets(group, topics)
    const lags = new Map<string, number>()
    for (const [key, end] of await log.endOffsets(topics)) {
      const topic = key.slice(0, key.lastIndexOf('/'))
      lags.set(topic, (lags.get(topic) ?? 0) + Math.max(0, end - (done.get(key) ?? 0)))
    }
    for (const [topic, lag] of lags) metrics.lag.set({ sink: name, topic }, lag)
    await sleep(LAG_REFRESH_MS, signal)
  })

  return {
    problem: () => worker.problem(),
    async stop() {
      await Promise.all([worker.stop(), lagWatch.stop()])
      await reader.close()
    },
  }
}
