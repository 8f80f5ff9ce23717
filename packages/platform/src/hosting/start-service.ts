import { isatty } from 'node:tty'
import type { Parts } from '@weir/operations/parts'
import {
  type Config,
  createLogger,
  Gauge,
  type Hosted,
  type Logger,
  mergeMetrics,
  openTracer,
  problemOf,
  Registry,
} from '@weir/runtime'
import { SERVICES, type ServiceEntry, type Wiring } from '../service-table.ts'

/** Logs text in a terminal and JSON elsewhere, unless a format is configured. */
export function serviceLogger(name: string, config: Config): Logger {
  return createLogger(name, config.logLevel, config.logFormat ?? (isatty(2) ? 'text' : 'json'))
}

export function loadService(name: string): Promise<Wiring> {
  return (SERVICES[name] as ServiceEntry).load()
}

/** Adds the gauge `weir_service_ready`, which asking for the problem sets. */
export function withReadyGauge(service: Hosted): Hosted {
  const metrics = new Registry()
  metrics.setDefaultLabels({ service: service.name })
  const ready = new Gauge({
    name: 'weir_service_ready',
    help: 'Whether this copy could do its work when its heartbeat or /ready last asked',
    registers: [metrics],
  })
  return {
    ...service,
    problem: async () => {
      const problem = await problemOf(service)
      ready.set(Number(problem === null))
      return problem
    },
    metrics: async () => mergeMetrics(await Promise.all([service.metrics(), metrics.metrics()])),
  }
}

/**
 * Starts a service of the table, with a logger, metrics and a tracer of its own. With `thread`, it is one of several
 * threads that make up a copy: its metrics have that label, and the copy reports readiness for all.
 */
export async function startService(name: string, parts: Parts, thread?: number): Promise<Hosted> {
  const logger = serviceLogger(name, parts.config)
  const metrics = new Registry()
  metrics.setDefaultLabels(thread === undefined ? { service: name } : { service: name, thread: String(thread) })
  const tracer = await openTracer(name, process.env, logger)
  const service = await (await loadService(name)).start(parts, { logger, metrics, tracer }, SERVICES)
  const hosted: Hosted = {
    name,
    logger,
    tracer,
    routes: service.routes?.bind(service),
    problem: () => service.problem(),
    metrics: () => metrics.metrics(),
    stop: () => service.stop().finally(tracer?.stop),
  }
  return thread === undefined ? withReadyGauge(hosted) : hosted
}
