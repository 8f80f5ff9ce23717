import { existsSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Stream } from '@weir/contracts'
import type { Lake, Store } from '@weir/delta'
import type { EventLog, SchemaRegistry, Share, SubjectNaming, Wire } from '@weir/log'
import {
  type Config,
  type Database,
  describeError,
  findEmbeddedPostgres,
  type Logger,
  migrate,
  openDatabase,
  postgresFailure,
  serviceCopies,
  UserError,
} from '@weir/runtime'
import type { Tenants } from '@weir/tenants'
import { checkDatabasePrefix, claimDatabasePrefix } from './kafka-prefix.ts'

export interface PartsOptions {
  config: Config
  dataDir: string
  logger: Logger
  /** A service runs the migrations and creates the lake. A command expects both to exist. */
  role: 'service' | 'command'
  /** Wraps the opening of each part, so that a service can wait for one that is not up yet. */
  attempt?: <T>(open: () => Promise<T>) => Promise<T>
  /** Set in each of several threads that run one service. They divide the embedded log's partitions and DuckDB's cores. */
  share?: Share
  connectionsMax?: number
}

/** The database, log, registry and lake that services and operations work with. Each is opened once, on first use. */
export class Parts {
  readonly config: Config
  readonly dataDir: string
  readonly logger: Logger
  readonly #options: PartsOptions
  readonly #opened = new Map<string, Promise<unknown>>()
  readonly #closers: (() => unknown)[] = []

  constructor(options: PartsOptions) {
    this.config = options.config
    this.dataDir = options.dataDir
    this.logger = options.logger
    this.#options = options
  }

  /**
   * The tenants as they were at the first call. A service that is given tenant files stores them in place of the
   * earlier tenants. Every other process reads the stored tenants.
   */
  tenants(): Promise<Tenants> {
    return this.#once('tenants', () =>
      this.#loadTenants(this.#options.role === 'service' ? this.config.tenantFiles : []),
    )
  }

  /** Reads the stored tenants afresh, since a service that started later may have replaced them. */
  latestTenants(): Promise<Tenants> {
    return this.#loadTenants([])
  }

  /** The built-in streams and the tenants'. */
  async streams(): Promise<readonly Stream[]> {
    return (await this.tenants()).streams
  }

  async databaseUrl(): Promise<string> {
    const url = this.config.databaseUrl ?? (await findEmbeddedPostgres(join(this.dataDir, 'postgres')))
    if (url !== null) return url
    throw new UserError(`Weir is not running on ${this.dataDir}: start it with \`weir up\`, or set DATABASE_URL`, {
      exitCode: 1,
    })
  }

  database(): Promise<Database> {
    return this.#once('database', async () => {
      const url = await this.databaseUrl()
      const database = openDatabase(url, this.logger, this.#options.connectionsMax)
      try {
        await (this.#options.role === 'service' ? migrate(database) : database.query('select'))
      } catch (cause) {
        await database.end()
        throw postgresFailure(url, cause)
      }
      this.#closers.push(() => database.end())
      return database
    })
  }

  /** How Weir's topics, groups and subjects are named. */
  naming(): Promise<SubjectNaming> {
    return this.#once('naming', async () => {
      const { kafkaPrefix: prefix = '', subjectStrategy: strategy } = this.config
      await checkDatabasePrefix(await this.database(), prefix)
      return { prefix, strategy }
    })
  }

  log(): Promise<EventLog> {
    return this.#once('log', async () => {
      const { openKafkaLog, openPostgresLog } = await import('@weir/log')
      const { kafka, skipExpired } = this.config
      const options = { logger: this.logger, skipExpired }
      const log = await (kafka
        ? openKafkaLog({ ...kafka, ...options, prefix: (await this.naming()).prefix })
        : openPostgresLog(await this.database(), { ...options, share: this.#options.share }))
      await log.ping().catch(async (error) => {
        await log.close()
        throw error
      })
      this.#closers.push(() => log.close())
      return log
    })
  }

  registry(): Promise<SchemaRegistry> {
    return this.#once('registry', async () => {
      const { httpRegistry, postgresRegistry } = await import('@weir/log')
      const url = this.config.schemaRegistryUrl
      return url
        ? httpRegistry(url, { ...this.config.schemaRegistryAccess, logger: this.logger })
        : postgresRegistry(await this.database())
    })
  }

  wire(): Promise<Wire> {
    return this.#once('wire', async () => {
      const { openWire } = await import('@weir/log')
      const naming = await this.naming()
      const wire = await openWire(await this.registry(), await this.streams(), { ...naming, logger: this.logger })
      // The prefix is stored last, so that a start which failed on another team's subject can be retried with a prefix.
      if (this.#options.role === 'service') await claimDatabasePrefix(await this.database(), naming.prefix ?? '')
      return wire
    })
  }

  get lakeUrl(): string {
    return this.config.lakeUrl ?? join(this.dataDir, 'lake')
  }

  /** The lake's objects, without DuckDB. */
  store(): Promise<Store> {
    return this.#once('store', async () => {
      const { openStore } = await import('@weir/delta')
      const store = await openStore(this.lakeUrl, { endpoint: this.config.s3Endpoint })
      this.#closers.push(() => store.close())
      return store
    })
  }

  lake(): Promise<Lake> {
    return this.#once('lake', async () => {
      const isService = this.#options.role === 'service'
      if (!isService && !this.lakeUrl.includes('://') && !existsSync(this.lakeUrl)) {
        throw new UserError(`there is no lake at ${this.lakeUrl}: run \`weir up\` first, or check --data and LAKE_URL`)
      }
      const { openLake } = await import('@weir/delta')
      const scratchDir = isService ? join(this.dataDir, 'scratch') : tmpdir()
      // A service leaves a core to its JavaScript. DuckDB's threads spin while they wait, so one too many is costly.
      const cores = Math.floor(availableParallelism() / (this.#options.share?.count ?? 1))
      const threads = isService ? Math.max(1, cores - 1) : undefined
      const memoryLimitMb = this.config.lakeMemoryMb
      const lake = await openLake({ store: await this.store(), scratchDir, memoryLimitMb, threads })
      this.#closers.push(() => lake.close())
      return lake
    })
  }

  /** A service's address, without a trailing slash: from its setting, else from `up`, else from its heartbeat. */
  async urlOf(service: 'ingest' | 'scoring' | 'orchestrator'): Promise<string> {
    const set = this.config.serviceUrls[service]
    if (set) return set
    const advice = `start it with \`weir up\`, or set WEIR_${service.toUpperCase()}_URL`
    const database = await this.database().catch((error) => {
      const reason = error instanceof UserError ? `Weir is not running on ${this.dataDir}` : describeError(error)
      throw new UserError(`${reason}: ${advice}`, { exitCode: 1 })
    })
    const live = (await serviceCopies(database)).filter((copy) => copy.name === service && copy.state !== 'silent')
    const copy = live.find(({ state }) => state === 'ready') ?? live[0]
    if (!copy) throw new UserError(`the ${service} service is not running: ${advice}`, { exitCode: 1 })
    return copy.url
  }

  /** Closes the opened parts in reverse order, so that each closes before the parts that it depends on. */
  async close(): Promise<void> {
    for (const close of this.#closers.splice(0).reverse()) await close()
  }

  async #loadTenants(paths: Config['tenantFiles']): Promise<Tenants> {
    const { readTenantFiles, storedTenants, storeTenants } = await import('@weir/progress/tenants')
    const files = await readTenantFiles(paths)
    const database = await this.database()
    return files.length > 0 ? storeTenants(database, files) : storedTenants(database)
  }

  #once<T>(name: string, open: () => Promise<T>): Promise<T> {
    if (!this.#opened.has(name)) {
      const opening = this.#options.attempt?.(open) ?? open()
      this.#opened.set(name, opening)
      opening.catch(() => this.#opened.delete(name))
    }
    return this.#opened.get(name) as Promise<T>
  }
}
