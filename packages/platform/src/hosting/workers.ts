import { Worker } from 'node:worker_threads'
import { allSettled, type Environment, type Hosted, type Logger, mergeMetrics, UserError } from '@weir/runtime'
import { withReadyGauge } from './start-service.ts'
import type { ThreadData, WorkerCalls, WorkerReply } from './worker-thread.ts'

/** The workers' threads, as the main thread sees them. A heavy batch there delays no reply here. */
export interface Workers {
  open(env: Environment): Promise<void>
  start(name: string, logger: Logger): Promise<Hosted>
  close(): Promise<void>
}

function errorOf({ message, stack, exitCode }: NonNullable<WorkerReply['error']>): Error {
  return exitCode === undefined ? Object.assign(new Error(message), { stack }) : new UserError(message, { exitCode })
}

function spawnThread(workerData: ThreadData, onCrash: (error: Error) => void): Workers {
  const thread = new Worker(new URL('./worker-thread.ts', import.meta.url), { workerData })
  const waiting = new Map<number, PromiseWithResolvers<unknown>>()
  let lastId = 0
  let crash: Error | undefined

  thread.on('message', ({ id, value, error }: WorkerReply) => {
    if (error) waiting.get(id)?.reject(errorOf(error))
    else waiting.get(id)?.resolve(value)
    waiting.delete(id)
  })
  thread.on('error', (cause) => {
    console.error(cause)
    crash = new Error('the workers crashed', { cause })
    for (const { reject } of waiting.values()) reject(crash)
    onCrash(crash)
  })

  function ask<Call extends keyof WorkerCalls>(
    call: Call,
    ...[argument]: Parameters<WorkerCalls[Call]>
  ): ReturnType<WorkerCalls[Call]> {
    const reply = Promise.withResolvers<unknown>()
    if (crash) reply.reject(crash)
    else waiting.set(++lastId, reply)
    thread.postMessage({ id: lastId, call, argument })
    return reply.promise as ReturnType<WorkerCalls[Call]>
  }

  return {
    open: (env) => ask('open', env),
    start: async (name, logger) => {
      await ask('start', name)
      return {
        name,
        logger,
        problem: () => ask('problem', name),
        metrics: () => ask('metrics', name),
        stop: () => ask('stop', name),
      }
    },
    close: async () => {
      await ask('close').finally(() => thread.terminate())
    },
  }
}

/** A service's threads as one copy of it, which is ready if all of them are. */
function asOneCopy(threads: readonly Hosted[]): Hosted {
  const { name, logger } = threads[0] as Hosted
  return withReadyGauge({
    name,
    logger,
    problem: async () =>
      (await Promise.all(threads.map((thread) => thread.problem()))).find((text) => text !== null) ?? null,
    metrics: async () => mergeMetrics(await Promise.all(threads.map((thread) => thread.metrics()))),
    stop: async () => void (await allSettled(threads.map((thread) => thread.stop()))),
  })
}

/** The workers share one thread, but for silver if it is to have several. */
export function spawnWorkers(
  dataDir: string,
  names: readonly string[],
  onCrash: (error: Error) => void,
  silverThreads = 1,
): Workers {
  if (silverThreads === 1) return spawnThread({ dataDir, names }, onCrash)
  const others = spawnThread({ dataDir, names: names.filter((name) => name !== 'silver') }, onCrash)
  const silver = Array.from({ length: silverThreads }, (_, index) =>
    spawnThread({ dataDir, names: ['silver'], share: { index, count: silverThreads } }, onCrash),
  )

  async function startSilver(logger: Logger): Promise<Hosted> {
    const started: Hosted[] = []
    try {
      await allSettled(silver.map(async (thread) => started.push(await thread.start('silver', logger))))
    } catch (error) {
      await Promise.allSettled(started.map((service) => service.stop()))
      throw error
    }
    return asOneCopy(started)
  }

  return {
    open: async (env) => void (await allSettled([others, ...silver].map((thread) => thread.open(env)))),
    start: (name, logger) => (name === 'silver' ? startSilver(logger) : others.start(name, logger)),
    close: async () => void (await allSettled([others, ...silver].map((thread) => thread.close()))),
  }
}
