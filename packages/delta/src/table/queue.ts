/** Runs tasks one at a time, in the order given. */
export class Queue {
  #last: Promise<unknown> = Promise.resolve()

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#last.then(task)
    // The failure belongs to the task's own caller, who gets it through `result`.
    this.#last = result.catch(() => {})
    return result
  }
}
