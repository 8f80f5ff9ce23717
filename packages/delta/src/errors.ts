type DeltaErrorCode =
  /** The table uses something that this package does not implement. */
  | 'UNSUPPORTED'
  /** The table's log is damaged. */
  | 'CORRUPT_LOG'
  /** The version or time asked for is not in the log. */
  | 'NO_SUCH_VERSION'
  /** The caller's rows, columns or options cannot be used. */
  | 'INVALID'
  /** The store cannot give atomic commits. */
  | 'UNSAFE_STORE'
  /** Other writers kept winning. Nothing was committed. */
  | 'CONTENDED'
  /** The store or the local disk failed. Nothing was committed. */
  | 'UNAVAILABLE'
  /** The store failed during a commit, which may have landed. Repeating it is safe only with `progress`. */
  | 'IN_DOUBT'

const RETRYABLE: readonly DeltaErrorCode[] = ['CONTENDED', 'UNAVAILABLE', 'IN_DOUBT']

/** A refusal whose message names the cause and can be shown as it is. */
export class DeltaError extends Error {
  readonly code: DeltaErrorCode
  readonly retryable: boolean
  constructor(code: DeltaErrorCode, message: string, cause?: unknown) {
    super(message, { cause })
    this.code = code
    this.retryable = RETRYABLE.includes(code)
  }
}

export function hasCode(error: unknown, code: DeltaErrorCode): boolean {
  return error instanceof DeltaError && error.code === code
}

export function reasonOf(error: unknown): string {
  // A refused connection to a name with several addresses has no message of its own.
  if (error instanceof AggregateError) return reasonOf(error.errors[0])
  if (!(error instanceof Error)) return String(error)
  const status = (error as { $metadata?: { httpStatusCode?: number } }).$metadata?.httpStatusCode
  return status ? `${error.name} (HTTP ${status}): ${error.message}` : error.message
}

/** For `catch` on work that only a store or a disk can make fail. */
export function unavailable(what: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof DeltaError ? error : new DeltaError('UNAVAILABLE', `${what}: ${reasonOf(error)}`, error)
  }
}

/** DuckDB gives the system's own words for a fault, and no code. */
const DISK_FAULT =
  /^IO Error: .*(No space left|quota exceeded|File too large|Input\/output error|Read-only file|Too many open|Permission denied)/

/** For `catch` on work that can also fail for other reasons, which pass unchanged. */
export function unavailableIfDiskFault(what: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof Error && ('syscall' in error || DISK_FAULT.test(error.message))) unavailable(what)(error)
    throw error
  }
}
