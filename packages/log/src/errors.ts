import { describeError } from '@weir/runtime'
import { RECORD_BYTES_MAX } from './limits.ts'
import { partitionKey, type TopicPartition } from './types.ts'

/** The append queue is full. Nothing of this append was written. */
export class LogOverloadedError extends Error {
  readonly code = 'LOG_OVERLOADED'
  readonly retryable = true
  constructor(queuedBytes: number) {
    super(`the event log is overloaded: ${queuedBytes} bytes are waiting to be written`)
  }
}

/** The log did not acknowledge. The records may have been written all the same. */
export class LogUnavailableError extends Error {
  readonly code = 'LOG_UNAVAILABLE'
  readonly retryable = true
  constructor(cause: unknown) {
    super(`the event log is unavailable: ${describeError(cause)}`, { cause })
  }
}

export class RecordTooLargeError extends Error {
  readonly code = 'RECORD_TOO_LARGE'
  readonly retryable = false
  constructor(topic: string, bytes: number) {
    super(`a record of ${bytes} bytes for ${topic} is over the limit of ${RECORD_BYTES_MAX}`)
  }
}

export class CursorFencedError extends Error {
  readonly code = 'CURSOR_FENCED'
  readonly retryable = false
  constructor(name: string, cause?: unknown) {
    super(`cursor ${name} is not held at that position: claim it again`, { cause })
  }
}

/** A sink's stored offset is outside what the log holds. */
export class OffsetOutOfRangeError extends Error {
  readonly code = 'OFFSET_OUT_OF_RANGE'
  readonly retryable = false
  /** Without a range, the log was found to end before `offset` earlier, and may have grown since. */
  constructor(group: string, where: TopicPartition, offset: number, range?: { start: number; end: number }) {
    const ending = range === undefined ? 'was found to end before that' : `ends at ${range.end}`
    super(
      range !== undefined && offset < range.start
        ? `offsets ${offset} to ${range.start - 1} of ${partitionKey(where)} expired before ${group} read them`
        : `${group} is at offset ${offset} of ${partitionKey(where)}, but the log ${ending}: ` +
            'the topic was recreated, or this is not the log that its data came from',
    )
  }
}
