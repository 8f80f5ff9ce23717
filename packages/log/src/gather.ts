import { BATCH_BYTES_MAX } from './limits.ts'
import { addTraces } from './traces.ts'
import { type Batch, partitionKey, type Reader, type Slice, type TakeOptions } from './types.ts'

/** So few that a part's records are garbage before a collection finds them alive. */
const PART_RECORDS = 1_000

/** What a batch holds of one topic, for its metrics and traces. */
export interface TopicSummary {
  bytes: number
  /** When each record was received. */
  timesMs: number[]
  traces: Set<string>
}

export interface Gathered<Part> {
  /** Its slices hold no records if they were prepared. */
  batch: Batch
  parts: Part[]
  topics: Map<string, TopicSummary>
  records: number
  /** It has reached a limit, so more is likely to be waiting. */
  isFull: boolean
  prepareMs: number
}

export interface GatherOptions<Part> extends TakeOptions {
  prepare?(part: Batch): Promise<Part>
  /** Awaited between parts. */
  pause(): Promise<void>
  isTraced: boolean
}

function summarise(into: Gathered<unknown>, part: Batch, isTraced: boolean): void {
  for (const { topic, records } of part) {
    const summary: TopicSummary = into.topics.get(topic) ?? { bytes: 0, timesMs: [], traces: new Set() }
    into.topics.set(topic, summary)
    for (const { value, timestampMs } of records) {
      summary.bytes += value?.length ?? 0
      summary.timesMs.push(timestampMs)
    }
    if (isTraced) addTraces(summary.traces, records)
    into.records += records.length
  }
}

/**
 * Takes one batch. With `prepare` it comes in small parts, and only what is made of each is kept.
 * If partitions are assigned again meanwhile, the reader starts over from the stored offsets, and so does this.
 */
export async function gather<Part>(reader: Reader, options: GatherOptions<Part>): Promise<Gathered<Part>> {
  const { prepare, recordsMax, signal } = options
  const gathered: Gathered<Part> = { batch: [], parts: [], topics: new Map(), records: 0, isFull: false, prepareMs: 0 }
  const slices = new Map<string, Slice>()
  let { lingerMs, waitMs } = options
  let bytesMax = BATCH_BYTES_MAX
  for (let lingerUntil: number | undefined; ; ) {
    const wanted = Math.min(recordsMax - gathered.records, prepare ? PART_RECORDS : recordsMax)
    const askedAt = performance.now()
    const part = await reader.take({ recordsMax: wanted, bytesMax, lingerMs, waitMs, signal }).catch((error): Batch => {
      // What was gathered is delivered. A lasting fault fails the next call.
      if (slices.size === 0) throw error
      return []
    })
    if (part.some((slice) => slices.has(partitionKey(slice)) && slices.get(partitionKey(slice))?.next !== slice.from)) {
      reader.rewind()
      return gather(reader, options)
    }
    const before = gathered.records
    summarise(gathered, part, options.isTraced)
    for (const slice of part) {
      const { from } = slices.get(partitionKey(slice)) ?? slice
      slices.set(partitionKey(slice), { ...slice, from, records: prepare ? [] : slice.records })
    }
    const takenAt = performance.now()
    if (prepare && part.length > 0) gathered.parts.push(await prepare(part))
    gathered.prepareMs += performance.now() - takenAt
    bytesMax = gathered.topics.values().reduce((left, topic) => left - topic.bytes, BATCH_BYTES_MAX)
    gathered.isFull = gathered.records >= recordsMax || bytesMax <= 0
    if (gathered.isFull || gathered.records - before < wanted) return { ...gathered, batch: [...slices.values()] }
    lingerUntil ??= askedAt + lingerMs
    lingerMs = waitMs = Math.max(0, lingerUntil - performance.now())
    await options.pause()
  }
}
