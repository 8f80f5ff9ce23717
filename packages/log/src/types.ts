import type { Logger } from '@weir/runtime'

export interface TopicPartition {
  topic: string
  partition: number
}

/** Next offsets to read, keyed by `partitionKey`. */
export type Offsets = Map<string, number>

export function partitionKey({ topic, partition }: TopicPartition): string {
  return `${topic}/${partition}`
}

export interface OutgoingRecord {
  topic: string
  /** Equal keys go to one partition, the same one that Kafka's Java client would choose. */
  key: string | null
  value: Buffer
  headers?: Record<string, string>
}

export interface LogRecord {
  offset: number
  /** When the log received it. */
  timestampMs: number
  key: string | null
  /** Null for a tombstone. */
  value: Buffer | null
  headers: Record<string, string>
  /** Set on the one record that stands for a compressed batch that cannot be unpacked. Its value is that batch. */
  fault?: string
}

/** Consecutive records of one partition. `records` is empty if the offsets held only transaction markers. */
export interface Slice extends TopicPartition {
  /** The offset that this slice starts from, for a sink to compare with its stored one. Null if `resume` gave none. */
  from: number | null
  next: number
  records: LogRecord[]
}

/** At most one slice a partition. */
export type Batch = Slice[]

export interface Subscription {
  group: string
  topics: string[]
  /**
   * The sink's stored offsets, asked for whenever partitions are assigned and after `rewind`.
   * A partition that it leaves out is read from the oldest record. Group offsets never make a reader skip.
   */
  resume(partitions: TopicPartition[]): Promise<Offsets>
}

export interface TakeOptions {
  recordsMax: number
  /** 64 MiB unless given. The last segment can go past it. */
  bytesMax?: number
  /** How long to wait for more records once there is one. */
  lingerMs: number
  /** How long to wait for a first record before returning an empty batch. */
  waitMs: number
  signal: AbortSignal
}

export interface Reader {
  /** Committed records only, bounded in bytes too. A backlog is read roughly in order of receipt across partitions. */
  take(options: TakeOptions): Promise<Batch>
  /** Commits the group's offsets. Call it once the sink has stored the batch. */
  acknowledge(batch: Batch): Promise<void>
  /** Drops what was fetched; the next `take` asks `resume` again. */
  rewind(): void
  assignment(): TopicPartition[]
  close(): Promise<void>
}

/** A named position that moves only together with the records written on its behalf. */
export interface Cursor extends TopicPartition {
  group: string
}

export interface Retention {
  /**
   * Groups whose unread records of these topics are kept even before their first read. Unread records are also kept for
   * any group that has read a topic.
   */
  keepFor: { group: string; topics: string[] }[]
  /** Seven days unless given. */
  retainMs?: number
}

/** One of `count` readers that divide the partitions among them, numbered from 0. */
export interface Share {
  index: number
  count: number
}

export interface LogOptions {
  logger?: Logger
  /** Go on from the oldest record where unread ones have expired, and log the loss. By default reading fails. */
  skipExpired?: boolean
  /** How long a silent reader keeps its partitions. Unless given, 10 seconds on Kafka and 30 on Postgres. */
  sessionTimeoutMs?: number
  /** The partitions that a reader of the embedded log asks for: all, unless given. Kafka's groups divide them unasked. */
  share?: Share
}

/** A topic that does not exist is created by the first call that names it. */
export interface EventLog {
  ensureTopics(topics: string[]): Promise<void>
  /** Resolves once every record is durable. Concurrent calls share writes and keep their order. */
  append(records: OutgoingRecord[]): Promise<void>
  subscribe(subscription: Subscription): Promise<Reader>
  /** Fences earlier holders of the cursor, ends any transaction that they left open, and returns its position. */
  claimCursor(cursor: Cursor): Promise<number | null>
  /** Appends and moves a claimed cursor in one transaction. Throws if another holder has claimed or moved it. */
  appendOnce(cursor: Cursor, move: { from: number | null; next: number }, records: OutgoingRecord[]): Promise<void>
  /** For every partition, the offset that a reader acknowledges once it has read all that is committed now. */
  endOffsets(topics: string[]): Promise<Offsets>
  /** What the group has acknowledged. */
  groupOffsets(group: string, topics: string[]): Promise<Offsets>
  /**
   * Deletes old records that every group has acknowledged, and counts them. Kafka expires records itself, so it returns
   * 0.
   */
  expire(retention: Retention): Promise<number>
  /** Throws if the log cannot be reached. */
  ping(): Promise<void>
  close(): Promise<void>
}
