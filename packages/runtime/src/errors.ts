/** A mistake that the user can fix. Its message is shown as it is, with no stack. */
export class UserError extends Error {
  readonly exitCode: number
  constructor(message: string, options: { exitCode?: number; cause?: unknown } = {}) {
    super(message, { cause: options.cause })
    this.exitCode = options.exitCode ?? 2
  }
}

/** One line for an error and its causes. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  // A refused connection to a name with several addresses has no message of its own.
  const text = error.message || (error instanceof AggregateError ? describeError(error.errors[0]) : error.name)
  if (error.cause === undefined) return text
  const cause = describeError(error.cause)
  return text.includes(cause) ? text : `${text}: ${cause}`
}
