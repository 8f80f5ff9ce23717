import { hash } from 'node:crypto'
import type { Column, Stream } from '@weir/contracts'
import type { DeclaredAggregate, WatermarkRules, WindowShape } from '../tenant/declaration.ts'

export type Measure = { name: string; op: 'count' } | { name: string; op: 'sum' | 'avg' | 'min' | 'max'; input: number }

export interface Aggregate {
  name: string
  tenant: string
  topic: string
  /** In the schema that has the tenant's name. */
  table: string
  window: WindowShape
  timezone: string
  output: DeclaredAggregate['output']
  groupBy: Column[]
  /** The distinct fields that its measures read. A measure names one by its place here. */
  inputs: Column[]
  measures: Measure[]
}

/** All that one app computes from one stream. Its aggregates share seen ids, offsets and a watermark. */
export interface Plan {
  /** `app.stream` */
  name: string
  stream: Stream
  /** Null for an app that only passes events on. */
  windows: Windows | null
}

export interface Windows {
  tenant: string
  lateTopic: string
  watermark: WatermarkRules
  aggregates: Aggregate[]
}

export function aggregatesOf(plan: Plan): Aggregate[] {
  return plan.windows?.aggregates ?? []
}

export function groupOf({ name }: Pick<Plan, 'name'>): string {
  return `weir-streams.${name}`
}

/** 128 bits as hex, which Postgres takes as a uuid. */
export function digest(text: string): string {
  return hash('sha256', text, 'hex').slice(0, 32)
}

/** Changes whenever the stored state would be computed differently. */
export function fingerprintOf(plan: Plan): string {
  const { topic, identity, required, timeFields, timezone, columns } = plan.stream
  const content = identity.kind === 'first' && required.includes(identity.id) ? null : columns
  return digest(JSON.stringify([topic, identity, required, timeFields, timezone, content, aggregatesOf(plan)]))
}

const BATCH_RECORDS_MAX = 20_000
const BATCH_CELLS_MAX = 400_000

/** Keeps a batch's memory bounded even if each of its events opens windows of its own. */
export function batchRecordsMax(plan: Plan): number {
  const cellsPerEvent = aggregatesOf(plan)
    .map(({ window }) => (window.kind === 'sliding' ? Math.ceil(window.size / window.every) : 1))
    .reduce((sum, cells) => sum + cells, 0)
  return Math.min(BATCH_RECORDS_MAX, Math.ceil(BATCH_CELLS_MAX / cellsPerEvent))
}
