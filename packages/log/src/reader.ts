import { sleep } from '@weir/runtime'
import { OffsetOutOfRangeError } from './errors.ts'
import type { Lane } from './lane.ts'
import { BATCH_BYTES_MAX } from './limits.ts'
import { openLanes } from './resume.ts'
import type { Fetched, Position, Source } from './source.ts'
import {
  type Batch,
  type LogOptions,
  partitionKey,
  type Reader,
  type Subscription,
  type TakeOptions,
  type TopicPartition,
} from './types.ts'

interface Tally {
  chunks: number
  records: number
  bytes: number
}

/** The reader of both logs. It merges its partitions by time of receipt, a segment at a time. */
export class MergingReader implements Reader {
  readonly #source: Source
  readonly #subscription: Subscription
  readonly #options: LogOptions
  #lanes = new Map<string, Lane>()
  /** The assignment that the lanes were made for. */
  #seated: TopicPartition[] | null = null

  constructor(source: Source, subscription: Subscription, options: LogOptions) {
    this.#source = source
    this.#subscription = subscription
    this.#options = options
  }

  async take({ recordsMax, bytesMax = BATCH_BYTES_MAX, lingerMs, waitMs, signal }: TakeOptions): Promise<Batch> {
    const waitUntil = performance.now() + waitMs
    let lingerUntil: number | null = null
    let tally: Tally = { chunks: 0, records: 0, bytes: 0 }
    let lastRound = false
    try {
      while (!signal.aborted) {
        await this.#source.join()
        if (this.#seated !== this.#source.assignment()) {
          tally = { chunks: 0, records: 0, bytes: 0 }
          lingerUntil = null
          lastRound = false
          await this.#seat(signal)
          continue
        }
        const state = this.#gather(tally, recordsMax, bytesMax)
        if (state === 'full' || (state === 'drained' && lastRound)) break
        if (tally.chunks > 0) lingerUntil ??= performance.now() + lingerMs
        let pollMs = 0
        if (state === 'drained' && lingerUntil !== null) {
          // Sleeping through the linger and fetching once costs less than waking for every append.
          if (lingerUntil > performance.now()) await sleep(lingerUntil - performance.now(), signal)
          lastRound = true
        } else if (state === 'drained') {
          pollMs = Math.max(0, waitUntil - performance.now())
          lastRound = pollMs === 0
        }
        await this.#fetch(pollMs, signal)
      }
    } catch (error) {
      // The lanes have moved past what was gathered, so it is delivered. A lasting fault fails the next call.
      if (tally.chunks === 0) throw error
    }
    return [...this.#lanes.values()].flatMap((lane) => lane.cut())
  }

  acknowledge(batch: Batch): Promise<void> {
    return this.#publish(batch.map(({ topic, partition, next }) => ({ topic, partition, offset: next })))
  }

  rewind(): void {
    this.#seated = null
  }

  assignment(): TopicPartition[] {
    return this.#source.assignment()
  }

  close(): Promise<void> {
    return this.#source.close()
  }

  /** Partitions that have passed to another reader are left to it. */
  async #publish(positions: Position[]): Promise<void> {
    const assigned = new Set(this.assignment().map(partitionKey))
    const owned = positions.filter((position) => assigned.has(partitionKey(position)))
    if (owned.length > 0) await this.#source.publish(owned)
  }

  async #seat(signal: AbortSignal): Promise<void> {
    this.#lanes = new Map()
    const assigned = this.#source.assignment()
    if (assigned.length > 0) {
      const lanes = await openLanes(this.#source, this.#subscription, assigned, this.#options.logger)
      const resumed = lanes.map((lane) => lane.position)
      this.#lanes = new Map(lanes.map((lane) => [partitionKey(lane), lane]))
      // A first fetch shows that the log holds these offsets. One beyond its end would tell the group that all is read.
      await this.#fetch(0, signal)
      if (signal.aborted) return
      // The last owner may have died between its write and its acknowledgement.
      await this.#publish(resumed)
    }
    this.#seated = assigned
  }

  #gather(tally: Tally, recordsMax: number, bytesMax: number): 'full' | 'starved' | 'drained' {
    const lanes = [...this.#lanes.values()]
    while (tally.records < recordsMax && tally.bytes < bytesMax) {
      let oldest: Lane | undefined
      let oldestMs = Number.POSITIVE_INFINITY
      for (const lane of lanes) {
        if (lane.starved) return 'starved'
        const { headMs } = lane
        if (headMs === null || headMs >= oldestMs) continue
        oldest = lane
        oldestMs = headMs
      }
      if (oldest === undefined) return 'drained'
      const { records, bytes } = oldest.gather(recordsMax - tally.records)
      tally.chunks++
      tally.records += records
      tally.bytes += bytes
    }
    return 'full'
  }

  async #fetch(waitMs: number, signal: AbortSignal): Promise<void> {
    const positions = [...this.#lanes.values()].filter((lane) => lane.hasRoom).map((lane) => lane.position)
    for (const fetched of await this.#source.fetch(positions, waitMs, signal)) {
      const lane = this.#lanes.get(partitionKey(fetched))
      if (lane !== undefined && fetched.outOfRange) await this.#outOfRange(lane, fetched)
      else lane?.accept(fetched)
    }
  }

  async #outOfRange(lane: Lane, fetched: Fetched): Promise<void> {
    const { offset } = lane.position
    if (offset >= fetched.start) await this.#source.markOverruns([lane.position])
    const error = new OffsetOutOfRangeError(this.#subscription.group, lane, offset, fetched)
    if (offset >= fetched.start || !this.#options.skipExpired) throw error
    this.#options.logger?.error(`${error.message}; going on from the oldest record`)
    lane.skipTo(fetched.start)
  }
}
