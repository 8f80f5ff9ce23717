import { availableParallelism } from 'node:os'
import type { Config } from '@weir/runtime'

/** Silver's loops can each hold one, and some a second for a moment. */
export const CONNECTIONS_A_THREAD = 10

/** The embedded Postgres takes 200 connections, and another often 100. The rest of `weir up` can open about 60. */
const THREADS_MAX = { embedded: 8, external: 3 }

/**
 * How many threads run silver. Half of the cores are left to Postgres, which does about as much work as silver, and to
 * the other services. Node counts a container's CPU quota in `availableParallelism`.
 */
export function silverThreadCount(
  { silverThreads, databaseUrl }: Pick<Config, 'silverThreads' | 'databaseUrl'>,
  cores = availableParallelism(),
): number {
  return (
    silverThreads ?? Math.max(1, Math.min(Math.floor(cores / 2), THREADS_MAX[databaseUrl ? 'external' : 'embedded']))
  )
}
