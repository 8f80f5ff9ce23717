import { flushCompileCache } from 'node:module'
import { parentPort, workerData } from 'node:worker_threads'
import type { Share } from '@weir/log'
import { Parts } from '@weir/operations/parts'
import {
  allSettled,
  describeError,
  type Environment,
  type Hosted,
  readConfig,
  type Service,
  UserError,
} from '@weir/runtime'
import { checkLogAgainstLake, checkPrefixAgainstLake } from './lost-log.ts'
import { startReturningMemory } from './return-memory.ts'
import { CONNECTIONS_A_THREAD } from './silver-threads.ts'
import { loadService, serviceLogger, startService } from './start-service.ts'

export interface ThreadData {
  dataDir: string
  names: readonly string[]
  /** Set if other threads run the same services. */
  share?: Share
}

/** What the main thread can ask of this one. */
export interface WorkerCalls {
  /** Opens the parts, and checks that the log may be written to. */
  open(env: Environment): Promise<void>
  start(name: string): Promise<void>
  problem(name: string): Promise<string | null>
  metrics(name: string): Promise<string>
  stop(name: string): Promise<void>
  close(): Promise<void>
}

export interface WorkerReply {
  id: number
  value?: unknown
  error?: { message: string; stack?: string; exitCode?: number }
}

const { dataDir, names, share } = workerData as ThreadData
const services = new Map<string, Hosted>()
const service = (name: string): Hosted => services.get(name) as Hosted
let parts: Parts | undefined
let returning: Service | undefined

// The workers' code loads while the main thread waits for Postgres. A failure shows when they are started.
void Promise.allSettled(names.map(loadService))

const calls: WorkerCalls = {
  open: async (env) => {
    const config = readConfig(env)
    const own = share && { share, connectionsMax: CONNECTIONS_A_THREAD }
    parts = new Parts({ config, dataDir, logger: serviceLogger('workers', config), role: 'service', ...own })
    await allSettled<unknown>([parts.log(), parts.lake()])
    // No thread starts a service until all are open, so one makes these checks for all.
    if (!share) {
      await checkPrefixAgainstLake(parts)
      await checkLogAgainstLake(parts)
    }
    returning = startReturningMemory(await parts.lake(), parts.logger, { isAlone: false })
  },
  start: async (name) => void services.set(name, await startService(name, parts as Parts, share?.index)),
  problem: (name) => service(name).problem(),
  metrics: (name) => service(name).metrics(),
  stop: (name) => service(name).stop(),
  close: async () => {
    await returning?.stop()
    await parts?.close()
    // This thread is about to be terminated, which would drop what it has compiled.
    flushCompileCache()
  },
}

parentPort?.on('message', async ({ id, call, argument }: { id: number; call: keyof WorkerCalls; argument: never }) => {
  const reply: WorkerReply = { id }
  try {
    reply.value = await calls[call](argument)
  } catch (error) {
    const exitCode = error instanceof UserError ? error.exitCode : undefined
    reply.error = { message: describeError(error), stack: (error as Error).stack, exitCode }
  }
  parentPort?.postMessage(reply)
})
