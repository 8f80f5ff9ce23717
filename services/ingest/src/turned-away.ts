/** A request that ends before any of its events is judged. None of it is accepted, and none is kept. */
export class TurnedAwayError extends Error {
  readonly status: 400 | 413 | 415 | 429
  constructor(status: TurnedAwayError['status'], message: string) {
    super(message)
    this.status = status
  }
}
