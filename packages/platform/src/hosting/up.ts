import { join } from 'node:path'
import { Parts } from '@weir/operations/parts'
import {
  allSettled,
  type Config,
  type Environment,
  forgetServiceCopies,
  type Hosted,
  openPort,
  type Port,
  readConfig,
  startEmbeddedPostgres,
  startHeartbeat,
} from '@weir/runtime'
import { claimFolder, type Endpoints, publishEndpoints, withdrawEndpoints } from '../endpoints.ts'
import { isWorker, PORTS, SERVICES } from '../service-table.ts'
import { makeDataDir } from './data-dir.ts'
import type { Lifetime } from './lifetime.ts'
import { readSettings } from './settings-file.ts'
import { silverThreadCount } from './silver-threads.ts'
import { loadService, serviceLogger, startService } from './start-service.ts'
import { spawnWorkers } from './workers.ts'

type Ports = Record<(typeof PORTS)[number], Port>
export type Addresses = Omit<Endpoints, 'pid' | 'settings'>

export interface UpOptions {
  dataDir: string
  env: Environment
  port: number
  demo: boolean
}

async function openPorts(config: Config, first: number, lifetime: Lifetime): Promise<Ports> {
  const ports: Partial<Ports> = {}
  for (const [index, name] of PORTS.entries()) {
    const port = await openPort(config, first === 0 ? 0 : first + index)
    lifetime.onStop(port.close)
    ports[name] = port
  }
  return ports as Ports
}

async function startDatabase(config: Config, dataDir: string, lifetime: Lifetime): Promise<string> {
  if (config.databaseUrl) return config.databaseUrl
  const logger = serviceLogger('postgres', config)
  const postgres = await startEmbeddedPostgres({ dir: join(dataDir, 'postgres'), logger })
  lifetime.onStop(postgres.stop)
  return postgres.url
}

/** Starts every service and resolves once all are ready. Each step registers its shutdown with the lifetime. */
export async function startPlatform(options: UpOptions, lifetime: Lifetime): Promise<Addresses> {
  const { dataDir, demo } = options
  const given = readConfig(options.env)
  const storeSettings = await readSettings(given)
  await makeDataDir(dataDir)
  lifetime.onStop(await claimFolder(dataDir))
  const ports = await openPorts(given, options.port, lifetime)

  const names = Object.keys(SERVICES).filter(
    (name) => (name !== 'generator' || demo) && (name !== 'registry' || !given.schemaRegistryUrl),
  )
  const portOf = (name: string): Port => ports[SERVICES[name]?.port ?? 'console']
  const workers = spawnWorkers(dataDir, names.filter(isWorker), lifetime.fail, silverThreadCount(given))
  // Code loads while Postgres starts. A failure to load shows when the service is started.
  const [postgres] = await Promise.all([
    startDatabase(given, dataDir, lifetime),
    Promise.allSettled(names.filter((name) => !isWorker(name)).map(loadService)),
  ])
  lifetime.onStop(workers.close)
  lifetime.signal.throwIfAborted()

  const env = {
    ...options.env,
    DATABASE_URL: postgres,
    WEIR_INGEST_URL: ports.ingest.url,
    WEIR_SCORING_URL: ports.scoring.url,
    WEIR_ORCHESTRATOR_URL: ports.console.url,
  }
  const config = readConfig(env)
  const parts = new Parts({ config, dataDir, logger: serviceLogger('weir', config), role: 'service' })
  lifetime.onStop(() => parts.close())
  const database = await parts.database()
  // The embedded Postgres has only just started, so any heartbeats in it are those of dead processes.
  if (!given.databaseUrl) await forgetServiceCopies(database)
  await storeSettings(database, parts.logger)
  await workers.open(env)

  const services: Hosted[] = []
  const stop = (which: (name: string) => boolean) => (): Promise<unknown> =>
    allSettled(services.filter(({ name }) => which(name)).map((service) => service.stop()))
  // These run from the bottom up: the generator stops, the ports answer their last requests, the HTTP services write
  // what they have buffered, and the workers finish.
  lifetime.onStop(stop((name) => isWorker(name) && name !== 'generator'))
  lifetime.onStop(stop((name) => !isWorker(name)))
  lifetime.onStop(() => Promise.all(Object.values(ports).map((port) => port.close())))
  lifetime.onStop(stop((name) => name === 'generator'))
  await allSettled(
    names.map(async (name) => {
      services.push(
        await (isWorker(name) ? workers.start(name, serviceLogger(name, config)) : startService(name, parts)),
      )
    }),
  )
  for (const port of Object.values(ports)) await port.serve(services.filter(({ name }) => portOf(name) === port))
  const copies = services.map((service) => ({ service, url: portOf(service.name).url }))
  lifetime.onStop(await startHeartbeat(database, parts.logger, copies))
  lifetime.signal.throwIfAborted()

  const addresses = {
    ingest: ports.ingest.url,
    scoring: ports.scoring.url,
    console: ports.console.url,
    orchestrator: ports.console.url,
    registry: config.schemaRegistryUrl ?? ports.console.url,
    postgres,
    lake: parts.lakeUrl,
  }
  lifetime.onStop(() => withdrawEndpoints(dataDir))
  await publishEndpoints(dataDir, addresses, options.env)
  return addresses
}
