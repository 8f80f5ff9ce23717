/** Wakes whoever waits. A ring that nobody heard is not kept. */
export class Bell {
  readonly #waiters = new Set<() => void>()

  ring(): void {
    for (const wake of this.#waiters) wake()
  }

  /** Resolves at the next ring, after `ms`, or when the signal aborts. */
  wait(ms: number, signal?: AbortSignal): Promise<void> {
    if (ms <= 0 || signal?.aborted) return Promise.resolve()
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer)
        signal?.removeEventListener('abort', wake)
        this.#waiters.delete(wake)
        resolve()
      }
      const timer = setTimeout(wake, Math.ceil(ms))
      signal?.addEventListener('abort', wake)
      this.#waiters.add(wake)
    })
  }
}
