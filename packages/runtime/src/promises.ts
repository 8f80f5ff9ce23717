/** Waits for all, so that nothing is still under way, and then reports the first failure. */
export async function allSettled<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work)
  return Promise.all(work)
}

/** Stops waiting for `work`, which itself goes on. */
export function within<T>(
  limitMs: number,
  work: Promise<T>,
  error = (): unknown => new Error(`no answer in ${limitMs / 1000} s`),
): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(error()), limitMs)
    work.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}
