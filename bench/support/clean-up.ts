export type Defer = (step: () => unknown) => void

/** Runs `work`, and then the steps that it deferred, last first. */
export async function withCleanUp<T>(work: (defer: Defer) => Promise<T>): Promise<T> {
  const steps: (() => unknown)[] = []
  try {
    return await work((step) => void steps.push(step))
  } finally {
    for (const step of steps.reverse()) await step()
  }
}
