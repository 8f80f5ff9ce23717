import type { Scope } from '@weir/runtime'
import type { Letters, Pipeline, Retried, ScoredOrders, WindowTable } from './api.ts'

export interface Copy {
  name: string
  /** Null for a service that has no copy. */
  url: string | null
  state: string
  problem: string | null
}

/** What the console asks of the rest of Weir, which may be running in other processes. */
export interface Platform {
  services(): Promise<Copy[]>
  lag(): Promise<{ service: string; records: number }[]>
  tables(): Promise<Pipeline['tables']>
  heldDates(): Promise<Pipeline['heldDates']>
  windowTables(): Promise<WindowTable[]>
  riskiestOrders(limit: number): Promise<ScoredOrders>
  /** Resolves once the log has it. */
  sendLabel(label: { order_id: string; is_fraud: boolean; created_ts: string }): Promise<void>
  /** By stream. */
  countLetters(): Promise<Letters['streams']>
  newestLetters(stream: string | undefined, limit: number): Promise<Letters['letters']>
  retryLetters(ids: string[], corrections: Record<string, string>): Promise<Retried>
  orchestratorUrl(): Promise<string>
  keyFor(scope: Scope): string | undefined
}

export function bearer(platform: Platform, scope: Scope): Record<string, string> {
  const key = platform.keyFor(scope)
  return key === undefined ? {} : { authorization: `Bearer ${key}` }
}
