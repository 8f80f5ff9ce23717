import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { STREAMS } from '@weir/contracts'
import { httpRegistry, openKafkaLog, openWire } from '@weir/log'
import { sleep } from '@weir/runtime'
import { withCleanUp } from './support/clean-up.ts'
import { commerceEvents, parsed, type Sent } from './support/commerce.ts'
import { type Figures, measureInRounds, RATIO, ratio, seconds } from './support/measure.ts'
import { scrape, total } from './support/metrics.ts'
import { allAlike, silverOutput } from './support/outputs.ts'
import { APPEND_EVENTS, openTestbed, type Testbed } from './support/testbed.ts'
import { throttle } from './support/throttle.ts'
import { cpuSeconds, postgresCpuSeconds } from './support/usage.ts'
import { openDestination, silverHasRead, silverHasWritten, startWorkers } from './support/workers.ts'

const EVENTS = 220_000
const WARM_UP_SHARE = 0.1
const CORE_SHARE = 0.25
/** A member learns of a rebalance by its heartbeat, once a second. */
const REBALANCE_MS = 2_000
/** Kafka drops a member that has been silent for 10 seconds. */
const SUSPENDED_SECONDS_MAX = 8

function drain(shared: Testbed, copies: number, events: Sent[], check: (output: unknown) => void): Promise<Figures> {
  return withCleanUp(async (defer) => {
    // Each run has new topics, so that its workers are idle until the backlog arrives.
    const prefix = `${randomBytes(4).toString('hex')}.`
    const log = await openKafkaLog({ brokers: shared.cluster.kafka.brokers, prefix })
    defer(() => log.close())
    await log.ensureTopics(STREAMS.map(({ topic }) => topic))
    const wire = await openWire(httpRegistry(shared.cluster.registry.url), STREAMS, { prefix })
    const records = events.map((sent) => wire.encode(...parsed(sent)))
    async function append(count: number): Promise<void> {
      const own = records.splice(0, count)
      while (own.length > 0) await log.append(own.splice(0, APPEND_EVENTS))
    }

    const to = await openDestination(shared, defer)
    const workers = await startWorkers(shared, to, Array(copies).fill('silver'), defer, { KAFKA_PREFIX: prefix })
    const processes = workers.map(({ process }) => process)
    await sleep(REBALANCE_MS)
    await append(Math.ceil(events.length * WARM_UP_SHARE))
    await silverHasRead(log, to)
    await silverHasWritten(to)

    const recordsRead = (): Promise<number[]> =>
      Promise.all(workers.map(async ({ url }) => total(await scrape(url), 'weir_sink_records_total')))
    const readBefore = await recordsRead()
    for (const process of processes) process.freeze()
    const suspended = await seconds(() => append(records.length))
    assert(suspended < SUSPENDED_SECONDS_MAX, `appending the backlog took ${suspended} s: use a smaller --scale`)
    const cpuBefore = processes.map(({ pid }) => cpuSeconds([pid]))
    const postgresBefore = await postgresCpuSeconds(to.database)

    for (const process of processes) process.thaw()
    const release = throttle(processes, CORE_SHARE)
    defer(release)
    const reading = await seconds(() => silverHasRead(log, to))
    const taken = reading + (await seconds(() => silverHasWritten(to)))
    const cpu = processes.map(({ pid }, index) => cpuSeconds([pid]) - (cpuBefore[index] as number))
    release()

    const figures: Figures = {
      seconds: taken,
      reading_seconds: reading,
      cpu_seconds: cpu.reduce((sum, own) => sum + own),
      postgres_cpu_seconds: (await postgresCpuSeconds(to.database)) - postgresBefore,
    }
    for (const [index, read] of (await recordsRead()).entries()) {
      figures[`worker_${index + 1}_cpu_seconds`] = cpu[index] as number
      figures[`worker_${index + 1}_core_share`] = (cpu[index] as number) / taken
      figures[`worker_${index + 1}_records`] = read - (readBefore[index] as number)
    }
    check(await silverOutput(to))
    return figures
  })
}

/**
 * A backlog of the commerce streams on Kafka, through four silver workers and through one, until all is derived and in
 * the lake. Each worker is held to a quarter of a core; Postgres and Kafka are not held back.
 *
 * Start-up is outside the clock. The workers start, join their group and work off the same first events at full speed.
 * They are then suspended while the backlog is appended, and the clock starts as they resume.
 */
export function run(scale = 1): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const testbed = await openTestbed(defer)
    const events = commerceEvents(Math.ceil(EVENTS * scale)).toArray()
    const same = allAlike()
    const figures = await measureInRounds({
      four: () => drain(testbed, 4, events, same),
      one: () => drain(testbed, 1, events, same),
    })
    return { ...figures, [`${RATIO}scale_out`]: ratio(figures, 'one_seconds', 'four_seconds') }
  })
}
