import type { Service, ServiceContext } from '@weir/runtime'
import type { Parts } from './parts.ts'

/** The ports of `up`, as N, N+1 and N+2. */
export const PORTS = ['ingest', 'scoring', 'console'] as const

export interface ServiceEntry {
  /** Under `up`, where its routes are served. A service with none is a worker, and runs in the workers' thread. */
  port?: (typeof PORTS)[number]
  load(): Promise<{ start(parts: Parts, context: ServiceContext): Promise<Service> }>
}

/** What `up` and `serve` run. */
export const SERVICES: Readonly<Record<string, ServiceEntry>> = {
  ingest: { port: 'ingest', load: () => import('./services/ingest.ts') },
  bronze: { load: () => import('./services/bronze.ts') },
  silver: { load: () => import('./services/silver.ts') },
  gold: { load: () => import('./services/gold.ts') },
  streams: { load: () => import('./services/streams.ts') },
  scoring: { port: 'scoring', load: () => import('./services/scoring.ts') },
  orchestrator: { port: 'console', load: () => import('./services/orchestrator.ts') },
  console: { port: 'console', load: () => import('./services/console.ts') },
  registry: { port: 'console', load: () => import('./services/registry.ts') },
  generator: { load: () => import('./services/generator.ts') },
}

export const isWorker = (name: string): boolean => !SERVICES[name]?.port
