import { goldBarrier, silverBarrier } from '@weir/progress'
import { openDatabase, sleep } from '@weir/runtime'
import { testContext } from '@weir/testkit'
import { randomOf } from '../support/random.ts'

const PAUSE_MAX_MS = 8_000

/**
 * Now and then asks what `weir wait` asks, until the returned function is called. Left alone, silver and gold commit to
 * the lake only every few minutes, and few faults would meet a commit.
 */
export function startWaiter(databaseUrl: string, seed: number): () => Promise<void> {
  const database = openDatabase(databaseUrl, testContext().logger, 1)
  const { below } = randomOf(seed, 'waits')
  const stopping = new AbortController()

  async function run(): Promise<void> {
    let silver: Awaited<ReturnType<typeof silverBarrier>> | undefined
    while (!stopping.signal.aborted) {
      try {
        silver ??= await silverBarrier(database)
        if ((await silver()) === null) {
          silver = undefined
          await goldBarrier(database)
        }
      } catch {
        // Postgres is down, or has yet to be migrated.
      }
      await sleep(below(silver ? PAUSE_MAX_MS / 8 : PAUSE_MAX_MS), stopping.signal)
    }
  }

  const running = run()
  return async () => {
    stopping.abort()
    await running
    await database.end()
  }
}
