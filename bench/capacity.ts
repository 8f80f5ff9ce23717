import { streamNamed } from '@weir/contracts'
import { generateHistory } from '@weir/generator'
import { sleep } from '@weir/runtime'
import { startKafka, startPlatform, type TestPlatform } from '@weir/testkit'
import { withCleanUp } from './support/clean-up.ts'
import { latencyAt } from './support/http-load.ts'
import { type Figures, seconds } from './support/measure.ts'
import { highest, type Sample, scrape, total } from './support/metrics.ts'
import { BROKER } from './support/testbed.ts'

const RATES = [2_500, 4_000, 5_000, 6_000, 7_500, 10_000, 12_500, 15_000, 20_000, 25_000]
/** Steps are long, so the search starts in the middle. */
const FIRST_RATE = 10_000
const STEP_SECONDS = 180
const WARM_UP_SECONDS = 10
const TICK_MS = 100
const PREDICTIONS_PER_SECOND = 50
/** The rate of orders in the generated shop. Its events are sent faster than they happened. */
const ORDERS_PER_DAY = 100_000

const LAG_MAX = 10_000
const PREDICT_P99_MAX_MS = 50
const IN_BRONZE_IN_TIME_MIN = 0.99
const AMPLIFICATION_MAX = 2
/** How much further behind a stage may be in the last third of a step than in the middle third. */
const GROWTH_SECONDS_MAX = 2
/**
 * Rows wait minutes in the outbox to fill a lake commit, so their age shows nothing. What has been put off is timed
 * instead: `weir wait` may take this share of the step's time.
 */
const CATCH_UP_SHARE_MAX = 0.1

type Request = [route: string, body: Buffer]

/** The requests of each tick, built beforehand so that building them takes no processor time from the platform. */
function ticksOf(events: Iterator<{ stream: string; event: object }>, rate: number, seconds: number): Request[][] {
  return Array.from({ length: (seconds * 1000) / TICK_MS }, () => {
    const own = Array.from({ length: (rate * TICK_MS) / 1000 }, () => events.next().value)
    return [...Map.groupBy(own, ({ stream }) => stream)].map(([stream, sent]) => [
      streamNamed(stream)?.route as string,
      Buffer.from(JSON.stringify(sent.map(({ event }) => event))),
    ])
  })
}

function written(samples: Sample[], sink: string): number {
  return total(samples, 'weir_sink_records_total', `sink="${sink}"`)
}

/** How many seconds each stage behind the consumer groups is behind. Marks are also counted, in seconds of events. */
function backlogsOf(samples: Sample[], rate: number): Figures {
  return {
    marks: highest(samples, 'weir_silver_marks_age_seconds', 'work="on time"'),
    fan_out: highest(samples, 'weir_silver_marks_age_seconds', 'work="fan-out"'),
    marks_count:
      ['on time', 'fan-out'].reduce((sum, work) => sum + highest(samples, 'weir_silver_marks', work), 0) / rate,
    gold: highest(samples, 'weir_gold_behind_seconds', 'part="dates"'),
  }
}

/** A paced stage falls behind and catches up by turns, so what counts is whether its lowest point rises. */
function growthOf(backlogs: readonly Figures[]): Figures {
  const third = Math.floor(backlogs.length / 3)
  const lowest = (some: readonly Figures[], name: string): number => Math.min(...some.map((own) => own[name] as number))
  return Object.fromEntries(
    Object.keys(backlogs[0] as Figures).map((name) => [
      `${name}_growth_seconds`,
      lowest(backlogs.slice(-third), name) - lowest(backlogs.slice(-2 * third, -third), name),
    ]),
  )
}

/** Sends at a fixed rate, and gives the figures that the service levels are about. */
async function step(platform: TestPlatform, rate: number, ticks: Request[][]): Promise<Figures> {
  const { console: workers, scoring } = platform.endpoints
  const before = await scrape(workers)
  const figures = { failed_requests: 0, lag_max: 0 }
  const backlogs: Figures[] = []
  let accepted = 0
  const post = async ([route, body]: Request): Promise<void> => {
    const reply = await platform.post(route, body)
    if (reply.status === 200) accepted += reply.body.accepted
    else figures.failed_requests++
  }
  const sample = async (): Promise<void> => {
    const [sent, now] = [accepted, await scrape(workers)]
    const read = Math.min(...['bronze', 'silver'].map((sink) => written(now, sink) - written(before, sink)))
    figures.lag_max = Math.max(figures.lag_max, sent - read)
    backlogs.push(backlogsOf(now, rate))
  }
  const send = async (): Promise<void> => {
    const startMs = performance.now()
    const tick = async (requests: Request[], index: number): Promise<unknown> => {
      await sleep(Math.max(0, startMs + index * TICK_MS - performance.now()))
      return Promise.all([...requests.map(post), index % 7 === 0 && sample()])
    }
    await Promise.all(ticks.map(tick))
  }
  const predictions = {
    url: `${scoring}/predict`,
    bodies: ['{"total_amount":120}'],
    seconds: (ticks.length * TICK_MS) / 1000,
  }
  const [{ p99_ms }] = await Promise.all([latencyAt(predictions, PREDICTIONS_PER_SECOND), send()])
  const catchUpSeconds = await seconds(() => platform.wait(600))
  const after = await scrape(workers)
  const rise = (name: string, ...labels: string[]): number =>
    total(after, name, ...labels) - total(before, name, ...labels)
  const delayed =
    rise('weir_sink_delayed_records_total', 'sink="bronze"') / rise('weir_sink_records_total', 'sink="bronze"')
  return {
    ...figures,
    ...growthOf(backlogs),
    catch_up_share: catchUpSeconds / predictions.seconds,
    predict_p99_ms: p99_ms,
    in_bronze_in_time: 1 - delayed,
    write_amplification: rise('weir_lake_written_bytes_total') / rise('weir_lake_written_bytes_total', 'kind="data"'),
  }
}

function keepsUp(figures: Figures): boolean {
  const { failed_requests, lag_max = 0, predict_p99_ms = 0, in_bronze_in_time = 0, catch_up_share = 0 } = figures
  return (
    failed_requests === 0 &&
    lag_max < LAG_MAX &&
    predict_p99_ms < PREDICT_P99_MAX_MS &&
    in_bronze_in_time >= IN_BRONZE_IN_TIME_MIN &&
    catch_up_share < CATCH_UP_SHARE_MAX &&
    Object.entries(figures).every(([name, value]) => !name.endsWith('_growth_seconds') || value < GROWTH_SECONDS_MAX)
  )
}

function highestRate(log: string, env: NodeJS.ProcessEnv, scale: number): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const platform = await startPlatform({ env })
    defer(platform.stop)
    const events = generateHistory({ days: 90, ordersPerDay: ORDERS_PER_DAY })
    const stepAt = (rate: number, duration: number): Promise<Figures> =>
      step(platform, rate, ticksOf(events, rate, duration))
    await stepAt(RATES[0] as number, WARM_UP_SECONDS)
    const figures: Figures = {}
    const best = { events_per_second: 0, events_per_second_at_any_amplification: 0 }
    async function keepsUpAt(rate: number): Promise<boolean> {
      const own = await stepAt(rate, Math.max(WARM_UP_SECONDS, Math.ceil(STEP_SECONDS * scale)))
      console.error(`${log}, ${rate} events/s: ${JSON.stringify(own)}`)
      const amplification = own.write_amplification as number
      figures[`write_amplification_at_${rate}`] = amplification
      if (!keepsUp(own)) return false
      best.events_per_second_at_any_amplification = Math.max(rate, best.events_per_second_at_any_amplification)
      if (amplification < AMPLIFICATION_MAX) best.events_per_second = rate
      return true
    }
    // Larger commits can bring amplification down, so a rate that fails on that alone does not end the rise.
    for (const rate of RATES.filter((rate) => rate >= FIRST_RATE)) if (!(await keepsUpAt(rate))) break
    for (const rate of RATES.filter((rate) => rate < FIRST_RATE).reverse())
      if (best.events_per_second === 0) await keepsUpAt(rate)
    return Object.fromEntries(Object.entries({ ...best, ...figures }).map(([name, value]) => [`${log}_${name}`, value]))
  })
}

/** The highest rate of commerce events into `weir up` at which no service level fails and no backlog grows. */
export async function run(scale = 1): Promise<Figures> {
  const embedded = await highestRate('embedded', {}, scale)
  const kafka = await startKafka(BROKER)
  return { ...embedded, ...(await highestRate('kafka', kafka.env, scale).finally(kafka.stop)) }
}
