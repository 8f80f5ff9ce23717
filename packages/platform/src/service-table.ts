import type { Parts } from '@weir/operations/parts'
import type { KnownServices } from '@weir/operations/status/services'
import type { Service, ServiceContext } from '@weir/runtime'

/** The ports of `weir up`, as N, N+1 and N+2. */
export const PORTS = ['ingest', 'scoring', 'console'] as const

/** A file in `services/`, which hands one service the parts that it needs. */
export interface Wiring {
  start(parts: Parts, context: ServiceContext, known: KnownServices): Promise<Service>
}

export interface ServiceEntry {
  load(): Promise<Wiring>
  /**
   * The port that serves its routes under `weir up`. A service with none is a worker, and runs outside the main
   * thread.
   */
  port?: (typeof PORTS)[number]
  /** Its default port under `weir serve`. A worker takes a free port, so that its copies can share a machine. */
  servePort?: number
  /** `weir status` and `weir smoke` do not report it as down when no copy of it runs. */
  isOptional?: boolean
  /** It consumes the event log, so `weir serve` first checks the Kafka prefix against the lake's. */
  readsLog?: boolean
  /** It works on the lake in large batches, so `weir serve` returns the memory that they have freed. */
  runsBatches?: boolean
}

/** Every service that `weir up` and `weir serve` can run, in the order of `weir status`. */
export const SERVICES: Readonly<Record<string, ServiceEntry>> = {
  ingest: { port: 'ingest', servePort: 8000, load: () => import('./services/ingest.ts') },
  bronze: { readsLog: true, runsBatches: true, load: () => import('./services/bronze.ts') },
  silver: { readsLog: true, runsBatches: true, load: () => import('./services/silver.ts') },
  gold: { runsBatches: true, load: () => import('./services/gold.ts') },
  streams: { readsLog: true, runsBatches: true, load: () => import('./services/streams.ts') },
  scoring: { port: 'scoring', servePort: 8001, load: () => import('./services/scoring.ts') },
  orchestrator: { port: 'console', servePort: 8003, load: () => import('./services/orchestrator.ts') },
  console: { port: 'console', servePort: 8002, isOptional: true, load: () => import('./services/console.ts') },
  registry: { port: 'console', servePort: 8081, isOptional: true, load: () => import('./services/registry.ts') },
  generator: { isOptional: true, load: () => import('./services/generator.ts') },
}

export const isWorker = (name: string): boolean => !SERVICES[name]?.port
