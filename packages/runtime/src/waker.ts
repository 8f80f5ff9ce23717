/** A sleep that news cuts short, also news that came just before it. It serves one sleeper. */
export class Waker {
  #pending = false
  #resolve: (() => void) | null = null

  wake(): void {
    if (this.#resolve) this.#resolve()
    else this.#pending = true
  }

  async sleep(ms: number, signal: AbortSignal): Promise<void> {
    if (!this.#pending && !signal.aborted) {
      const { promise, resolve } = Promise.withResolvers<void>()
      const end = (): void => resolve()
      const timer = setTimeout(end, ms)
      signal.addEventListener('abort', end)
      this.#resolve = end
      await promise
      this.#resolve = null
      signal.removeEventListener('abort', end)
      clearTimeout(timer)
    }
    this.#pending = false
  }
}
