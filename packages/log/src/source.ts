import { type LogRecord, type Offsets, partitionKey, type TopicPartition } from './types.ts'

export interface Position extends TopicPartition {
  offset: number
}

export function offsetsOf(positions: Position[]): Offsets {
  return new Map(positions.map((position) => [partitionKey(position), position.offset]))
}

/** A stored segment, which is unpacked only when its turn comes. Its first records may lie before what was asked for. */
export interface Chunk {
  next: number
  timestampMs: number
  /** Its size in memory, which grows if `read` has to decompress it. */
  bytes: number
  read(): LogRecord[]
}

export interface Fetched extends TopicPartition {
  chunks: Chunk[]
  /** The offsets that can be read now. */
  start: number
  end: number
  outOfRange: boolean
}

/** What a log gives a reader: its place in a group, and bytes. Order, batching and seeking are the reader's. */
export interface Source {
  /** The same array until partitions are assigned again. */
  assignment(): TopicPartition[]
  /** Does what joining the group needs, and throws if the log cannot be reached. */
  join(): Promise<void>
  oldest(partitions: TopicPartition[]): Promise<Position[]>
  /** Waits up to `waitMs` if there is nothing, and may return sooner. It can leave out partitions with no news. */
  fetch(positions: Position[], waitMs: number, signal: AbortSignal): Promise<Fetched[]>
  publish(positions: Position[]): Promise<void>
  published(partitions: TopicPartition[]): Promise<Position[]>
  /** Notes, in the log itself, sink offsets that were found beyond its end. An offset of 0 withdraws the note. */
  markOverruns(positions: Position[]): Promise<void>
  overruns(partitions: TopicPartition[]): Promise<Position[]>
  close(): Promise<void>
}
