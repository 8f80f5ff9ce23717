import { join } from 'node:path'
import { DAY_MS, STREAMS } from '@weir/contracts'
import { openLake, openStore } from '@weir/delta'
import { generateHistory } from '@weir/generator'
import { openPostgresLog, openWire, postgresRegistry } from '@weir/log'
import { recordsReadBySilver, silverBarrier } from '@weir/progress'
import { startSilver } from '@weir/silver'
import { tempDir, testContext, testDatabase } from '@weir/testkit'
import { type Defer, withCleanUp } from './support/clean-up.ts'
import { parsed, type Sent } from './support/commerce.ts'
import { type Figures, measureInRounds, quantile, ratio } from './support/measure.ts'
import { cpuMicros, postgresCpuSeconds } from './support/usage.ts'
import { until } from './support/workers.ts'

const SHORT_DAYS = 30
const BATCH_EVENTS = 1_000
const BATCHES_A_ROUND = 3
/** More than the rounds need. */
const NEW_DAYS = 7
const END_MS = Date.parse('2025-01-01T00:00:00Z')

/** Starts a silver worker with `days` of history. Gives a function that times further batches through the worker. */
async function silverWithHistory(days: number, defer: Defer): Promise<() => Promise<Figures>> {
  const { database, drop } = await testDatabase()
  defer(drop)
  const log = await openPostgresLog(database)
  defer(() => log.close())
  const lake = await openLake({ store: await openStore(join(tempDir(), 'lake')), scratchDir: tempDir() })
  defer(() => lake.close())
  const wire = await openWire(postgresRegistry(database), STREAMS)
  defer((await startSilver({ ...testContext(), database, log, lake, wire, streams: STREAMS, labelDelayDays: 7 })).stop)

  let appended = 0

  /** Gives the processor time of this process and of Postgres, which leaves out the worker's fixed waits. */
  async function settle(events: Sent[]): Promise<number> {
    await log.append(events.map((sent) => wire.encode(...parsed(sent))))
    appended += events.length
    const postgresBefore = await postgresCpuSeconds(database)
    const micros = await cpuMicros(async () => {
      await until(async () => ((await recordsReadBySilver(database)) === appended ? null : 'silver'))
      await until(await silverBarrier(database))
    })
    return micros / 1e6 + (await postgresCpuSeconds(database)) - postgresBefore
  }

  const events = [...generateHistory({ days: days + NEW_DAYS, endMs: END_MS })]
  const fresh = events.splice(
    events.findIndex(({ event }) => Date.parse(String(event.created_ts)) > END_MS - NEW_DAYS * DAY_MS),
  )
  while (events.length > 0) await settle(events.splice(0, 50_000))
  const history = appended
  await settle(fresh.splice(0, BATCH_EVENTS))
  return async () => {
    const times = []
    for (let batch = 0; batch < BATCHES_A_ROUND; batch++) times.push(await settle(fresh.splice(0, BATCH_EVENTS)))
    return { history_events: history, batch_cpu_ms: quantile(times, 0.5) * 1000 }
  }
}

/** The processor time for 1,000 events through silver and into the lake, after 30 days and after 300. */
export function run(scale = 1): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const short = await silverWithHistory(SHORT_DAYS * scale, defer)
    const long = await silverWithHistory(10 * SHORT_DAYS * scale, defer)
    const figures = await measureInRounds({ short, long })
    return { ...figures, times_as_long: ratio(figures, 'long_batch_cpu_ms', 'short_batch_cpu_ms') }
  })
}
