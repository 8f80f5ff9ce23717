import { heldDates } from '@weir/quality'
import { type Database, Gauge, Histogram, type Registry } from '@weir/runtime'
import type { TableSetName } from './requests.ts'

export interface GoldMetrics {
  /** Records how many of silver's commits the table set does not include yet. */
  setLag(name: TableSetName, commits: number): void
  /** Times a pass. A pass that throws is not counted. */
  timed(name: TableSetName, pass: () => Promise<void>): Promise<void>
}

export function goldMetrics(database: Database, registry: Registry): GoldMetrics {
  const registers = [registry]
  const labelNames = ['part']
  const behindSinceMs = new Map<TableSetName, number | null>()
  new Gauge({
    name: 'weir_gold_held_dates',
    help: 'Dates that fail an expectation and are held at their last good figures',
    registers,
    async collect(): Promise<void> {
      // If Postgres cannot be reached, the gauge keeps its last value.
      const held = await heldDates(database).catch(() => null)
      if (held) this.set(held.length)
    },
  })
  new Gauge({
    name: 'weir_gold_behind_seconds',
    help: 'How long a part of gold has lacked a change of silver. Of several copies, the lowest is right.',
    labelNames,
    registers,
    collect(): void {
      for (const [name, sinceMs] of behindSinceMs) this.set({ part: name }, sinceMs ? (Date.now() - sinceMs) / 1000 : 0)
    },
  })
  const lag = new Gauge({
    name: 'weir_gold_lag_commits',
    help: 'Commits of silver, to its outbox or the lake, that a part of gold has yet to reflect',
    labelNames,
    registers,
  })
  const duration = new Histogram({
    name: 'weir_gold_pass_duration_seconds',
    help: 'How long it took to bring a part of gold up to silver',
    labelNames,
    buckets: [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120],
    registers,
  })
  return {
    setLag(name, commits) {
      lag.set({ part: name }, commits)
      behindSinceMs.set(name, commits === 0 ? null : (behindSinceMs.get(name) ?? Date.now()))
    },
    async timed(name, pass) {
      const startedMs = Date.now()
      const stopTimer = duration.startTimer({ part: name })
      await pass()
      stopTimer()
      // Any change that the tables still lack was made after this pass began.
      behindSinceMs.set(name, startedMs)
    },
  }
}
