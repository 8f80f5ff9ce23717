import { tempDir } from './basics.ts'
import { clientOf, startServing, type WeirClient } from './client.ts'
import type { Outcome, RunOptions, WeirProcess } from './command.ts'
import { type KafkaOptions, startKafka, type TestKafka } from './kafka.ts'
import { startPostgres, type TestPostgres } from './postgres.ts'
import { startS3, type TestS3 } from './s3.ts'

const PIPELINE = ['ingest', 'bronze', 'silver', 'gold', 'streams']

export interface ClusterOptions {
  /** Each gets a process; name a service twice for two copies. The default is the services that `weir wait` needs. */
  services?: string[]
  /** Environment variables for every service and command. */
  env?: RunOptions['env']
  /** More arguments for every `serve`. */
  args?: string[]
  /** Asked at each start of a service: while it gives one, that release runs, with its `args` in place of those above. */
  otherRelease?(): { program: string; args: string[] } | undefined
  kafka?: KafkaOptions
}

/** One copy of a service. It keeps its address over restarts. */
export interface ClusterService {
  name: string
  url: string
  /** The latest process: it can be frozen and thawed, and has the output. */
  process: WeirProcess
  /** Sends SIGTERM by default; SIGKILL imitates a crash. Safe to call twice. */
  stop(signal?: NodeJS.Signals): Promise<Outcome>
  /** Does nothing if it is running. */
  start(): Promise<void>
}

export interface TestCluster extends WeirClient {
  kafka: TestKafka
  s3: TestS3
  postgres: TestPostgres
  /** `weir serve registry`, which the other services reach over HTTP as they would Confluent's. */
  registry: ClusterService
  /** The environment variables that point Weir at this cluster. */
  env: Record<string, string | undefined>
  /** Every copy of a service that was added, running or not. */
  copies(name: string): ClusterService[]
  add(name: string, env?: RunOptions['env']): Promise<ClusterService>
  /** Kills every service and server. Safe to call twice. */
  stop(): Promise<void>
}

async function startCopy(name: string, options: ClusterOptions, env: RunOptions['env']): Promise<ClusterService> {
  // Each copy has its own data folder, as it would on a separate machine.
  const dataDir = tempDir()
  const serve = (port: string): ReturnType<typeof startServing> => {
    const { program, args = [] }: { program?: string; args?: string[] } = options.otherRelease?.() ?? options
    return startServing(['serve', name, '--port', port, '--data', dataDir, ...args], env, program)
  }
  const [process, { url }] = await serve('0')
  const copy: ClusterService = {
    name,
    url,
    process,
    stop: (signal = 'SIGTERM') => copy.process.stop(signal),
    start: async () => {
      if (!copy.process.running()) [copy.process] = await serve(new URL(url).port)
    },
  }
  return copy
}

/** A process for each service, on real Kafka, S3 and Postgres, all on loopback. */
export async function startCluster(options: ClusterOptions = {}): Promise<TestCluster> {
  const services: ClusterService[] = []
  const servers = [startKafka(options.kafka), startS3(), startPostgres()] as const
  const stop = async (): Promise<void> => {
    await Promise.all(services.map((service) => service.stop('SIGKILL')))
    await Promise.allSettled(servers.map(async (server) => (await server).stop()))
  }
  try {
    const [kafka, s3, postgres] = await Promise.all(servers)
    const dataDir = tempDir()
    const env: TestCluster['env'] = { ...kafka.env, ...s3.env, DATABASE_URL: postgres.url, ...options.env }
    const add: TestCluster['add'] = async (name, more) => {
      const copy = await startCopy(name, options, { ...env, ...more })
      services.push(copy)
      return copy
    }
    const copies: TestCluster['copies'] = (name) => services.filter((service) => service.name === name)
    const registry = await add('registry', { SCHEMA_REGISTRY_URL: undefined })
    env.SCHEMA_REGISTRY_URL ??= registry.url
    const starting = (options.services ?? PIPELINE).map((name) => add(name))
    await Promise.allSettled(starting)
    await Promise.all(starting)
    const ingestUrl = (): string => copies('ingest').find((copy) => copy.process.running())?.url ?? 'no-ingest:'
    return { ...clientOf(dataDir, () => env, ingestUrl), kafka, s3, postgres, registry, env, copies, add, stop }
  } catch (error) {
    await stop()
    throw error
  }
}
