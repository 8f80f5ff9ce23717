/** Tracks running work, so that files which it may be reading are left alone. */
export class Activity {
  readonly #running = new Set<{ startedMs: number }>()

  /** Returns the function that ends the work. */
  begin(): () => void {
    const work = { startedMs: Date.now() }
    this.#running.add(work)
    return () => this.#running.delete(work)
  }

  async during<T>(work: () => Promise<T>): Promise<T> {
    const end = this.begin()
    try {
      return await work()
    } finally {
      end()
    }
  }

  /** When the oldest running work began, or now if there is none. */
  oldestStartMs(): number {
    return this.#running.values().next().value?.startedMs ?? Date.now()
  }
}
