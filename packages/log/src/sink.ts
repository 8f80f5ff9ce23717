import { inSpans, type Service, type ServiceContext, sleep, startLoop } from '@weir/runtime'
import { DELAY_MAX_MS, type SinkMetrics, sinkMetrics } from './sink-metrics.ts'
import { tracesIn } from './traces.ts'
import type { Batch, EventLog, Subscription } from './types.ts'

const IDLE_WAIT_MS = 1_000
const LAG_REFRESH_MS = 5_000
/** Keeps two owners that fence each other from spinning until the group has settled. */
const FENCED_PAUSE_MS = 50
const FRESHNESS_SAMPLES_PER_SLICE = 100

export interface SinkOptions extends ServiceContext, Subscription {
  name: string
  log: EventLog
  /** Stores the batch with its offsets, or gives `fenced` if the stored offsets are not the slices' `from`. */
  write(batch: Batch): Promise<'written' | 'fenced'>
  /** A function is asked before each batch. */
  recordsMax: number | (() => number)
  lingerMs: number
}

/** The loop of every worker: take, write, acknowledge. After a failure it goes on from the sink's stored offsets. */
export async function startSink(options: SinkOptions): Promise<Service> {
  const { name, log, group, topics, lingerMs, logger, tracer } = options
  const metrics = sinkMetrics(options.metrics)
  const reader = await log.subscribe({ group, topics, resume: (partitions) => options.resume(partitions) })
  for (const topic of topics) {
    metrics.records.inc({ sink: name, topic }, 0)
    metrics.bytes.inc({ sink: name, topic }, 0)
  }
  metrics.delayed.inc({ sink: name }, 0)
  metrics.batchSeconds.zero({ sink: name })
  metrics.freshnessSeconds.zero({ sink: name })
  for (const outcome of ['written', 'fenced', 'failed']) metrics.batches.inc({ sink: name, outcome }, 0)

  function write(batch: Batch): Promise<'written' | 'fenced'> {
    const records = batch.reduce((sum, slice) => sum + slice.records.length, 0)
    const attributes = { 'messaging.consumer.group.name': group, 'messaging.batch.message_count': records }
    const span = { name: `process ${name}`, kind: 'consumer', attributes } as const
    return inSpans(tracer, tracer ? tracesIn(batch) : [], span, async (results) => {
      const outcome = await options.write(batch)
      results['weir.outcome'] = outcome
      logger.debug({ sink: name, records, outcome }, 'a batch has ended')
      return outcome
    })
  }

  async function deliver(batch: Batch): Promise<'written' | 'fenced'> {
    const endTimer = metrics.batchSeconds.startTimer({ sink: name })
    const outcome = await write(batch)
    endTimer()
    metrics.batches.inc({ sink: name, outcome })
    if (outcome === 'fenced') return outcome
    countWritten(metrics, name, batch)
    await reader.acknowledge(batch)
    return outcome
  }

  const worker = startLoop(name, logger, async (signal) => {
    try {
      const recordsMax = typeof options.recordsMax === 'number' ? options.recordsMax : options.recordsMax()
      const batch = await reader.take({ recordsMax, lingerMs, waitMs: IDLE_WAIT_MS, signal })
      if (batch.length === 0 || (await deliver(batch)) === 'written') return
    } catch (error) {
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

function countWritten(metrics: SinkMetrics, sink: string, batch: Batch): void {
  const nowMs = Date.now()
  const freshness = metrics.freshnessSeconds.labels({ sink })
  for (const { topic, records } of batch) {
    metrics.records.inc({ sink, topic }, records.length)
    // The sample below gives a backlog's large batches too little weight for a service level, so delays are counted.
    let [bytes, delayed] = [0, 0]
    for (const { value, timestampMs } of records) {
      bytes += value?.length ?? 0
      if (nowMs - timestampMs >= DELAY_MAX_MS) delayed++
    }
    metrics.bytes.inc({ sink, topic }, bytes)
    metrics.delayed.inc({ sink }, delayed)
    const step = Math.ceil(records.length / FRESHNESS_SAMPLES_PER_SLICE)
    for (let i = 0; i < records.length; i += step) {
      freshness.observe(Math.max(0, nowMs - (records[i]?.timestampMs ?? nowMs)) / 1000)
    }
  }
}
