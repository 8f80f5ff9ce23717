import { mkdir, writeFile } from 'node:fs/promises'
import { delimiter, join, resolve } from 'node:path'
import { isatty } from 'node:tty'
import {
  type Config,
  createLogger,
  describeError,
  type Environment,
  Gauge,
  type Hosted,
  type Logger,
  openTracer,
  problemOf,
  Registry,
  UserError,
} from '@weir/runtime'
import type { Parts } from '../parts.ts'
import { SERVICES, type ServiceEntry } from '../service-table.ts'

/** Text in a terminal and JSON elsewhere, unless told. */
export function serviceLogger(name: string, config: Config): Logger {
  return createLogger(name, config.logLevel, config.logFormat ?? (isatty(2) ? 'text' : 'json'))
}

export function withTenants(env: Environment, files: readonly string[] = []): Environment {
  const all = [...(env.WEIR_TENANTS?.split(delimiter) ?? []), ...files].filter(Boolean).map((file) => resolve(file))
  return all.length === 0 ? env : { ...env, WEIR_TENANTS: [...new Set(all)].join(delimiter) }
}

export async function makeDataDir(dataDir: string): Promise<void> {
  try {
    const isNew = (await mkdir(dataDir, { recursive: true })) !== undefined
    // It will hold a password and customers' data, and by default it lies in the folder where the user works.
    if (isNew) await writeFile(join(dataDir, '.gitignore'), '*\n')
  } catch (error) {
    throw new UserError(`cannot use ${dataDir} as the data folder: ${describeError(error)}`)
  }
}

export function loadService(name: string): ReturnType<ServiceEntry['load']> {
  return (SERVICES[name] as ServiceEntry).load()
}

/** Starts a service of the table, with a logger, metrics and a tracer of its own. */
export async function startService(name: string, parts: Parts): Promise<Hosted> {
  const logger = serviceLogger(name, parts.config)
  const metrics = new Registry()
  metrics.setDefaultLabels({ service: name })
  const tracer = await openTracer(name, process.env, logger)
  const service = await (await loadService(name)).start(parts, { logger, metrics, tracer })
  const ready = new Gauge({
    name: 'weir_service_ready',
    help: 'Whether this copy could do its work when its heartbeat or /ready last asked',
    registers: [metrics],
  })
  return {
    name,
    logger,
    tracer,
    routes: service.routes?.bind(service),
    problem: async () => {
      const problem = await problemOf(service)
      ready.set(Number(problem === null))
      return problem
    },
    metrics: () => metrics.metrics(),
    stop: () => service.stop().finally(tracer?.stop),
  }
}
