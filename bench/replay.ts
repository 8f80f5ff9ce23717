import { DAY_MS, type Stream, streamNamed } from '@weir/contracts'
import { openIngestClient } from '@weir/importer'
import { replayState } from '@weir/progress'
import { type Database, openDatabase, sleep } from '@weir/runtime'
import { startPlatform, type TestPlatform, testContext } from '@weir/testkit'
import { withCleanUp } from './support/clean-up.ts'
import { commerceEvents, END_MS, type Sent } from './support/commerce.ts'
import { type Figures, quantile, ratio, seconds } from './support/measure.ts'
import { digestOrders, WAIT_SECONDS } from './support/order-files.ts'
import { allAlike } from './support/outputs.ts'
import { PROBE_CURRENCY, probeDuring } from './support/probes.ts'

const EVENTS = 1_000_000
const DAYS = 100
const SEND_EVENTS = 10_000
const POLL_MS = 50

const dateOf = (day: number): string => new Date(END_MS - (DAYS - day) * DAY_MS).toISOString().slice(0, 10)
const days = (first: number, count: number): string[] => ['--from', dateOf(first), '--to', dateOf(first + count - 1)]
const REPLAYS = { one_day: days(50, 1), ten_days: days(30, 10), all: [] }

async function send(platform: TestPlatform, events: IteratorObject<Sent>): Promise<void> {
  const client = openIngestClient(platform.endpoints.ingest)
  const all = events.toArray()
  try {
    while (all.length > 0) {
      for (const [name, own] of Map.groupBy(all.splice(0, SEND_EVENTS), ({ stream }) => stream)) {
        const lines = own.map(({ event }) => JSON.stringify(event))
        await client.send(streamNamed(name) as Stream, lines)
      }
    }
  } finally {
    client.close()
  }
  await platform.wait(WAIT_SECONDS)
}

async function timeReplay(platform: TestPlatform, database: Database, range: string[]): Promise<Figures> {
  const open = { fromMs: Infinity, toMs: -Infinity }
  let taken: number | undefined
  async function watchSilver(): Promise<void> {
    for (; taken === undefined; await sleep(POLL_MS)) {
      const askedMs = performance.now()
      if ((await replayState(database))?.finished !== false) continue
      open.fromMs = Math.min(open.fromMs, performance.now())
      open.toMs = askedMs
    }
  }
  async function replay(): Promise<void> {
    taken = await seconds(() => platform.json(['replay', ...range])).finally(() => (taken ??= 0))
  }
  const probes = await probeDuring(platform, 'probe', () => Promise.all([replay(), watchSilver()]))
  const delays = probes.map(({ sentMs, shownMs }) => (shownMs - sentMs) / 1000)
  return {
    seconds: taken as number,
    silver_seconds: Math.max(0, open.toMs - open.fromMs) / 1000,
    freshness_p99_seconds: quantile(delays, 0.99),
    probes_through_meanwhile: probes.filter(({ sentMs, shownMs }) => sentMs > open.fromMs && shownMs < open.toMs)
      .length,
  }
}

/**
 * `weir replay` of one day, of ten and of all, on a hundred days of commerce events under `weir up`. On-time orders
 * arrive meanwhile: `probes_through_meanwhile` counts those that were sent and reached gold while silver was replaying.
 */
export function run(scale = 1): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const platform = await startPlatform()
    defer(platform.stop)
    const database = openDatabase(platform.endpoints.postgres, testContext().logger, 1)
    defer(() => database.end())
    await send(platform, commerceEvents(Math.ceil(EVENTS * scale), DAYS))
    const same = allAlike()
    const digest = (): Promise<unknown> => digestOrders(platform, `currency <> '${PROBE_CURRENCY}'`)
    same(await digest())
    const figures: Figures = {}
    for (const [name, range] of Object.entries(REPLAYS)) {
      const own = await timeReplay(platform, database, range)
      console.error(`${name}: ${JSON.stringify(own)}`)
      for (const [figure, value] of Object.entries(own)) figures[`${name}_${figure}`] = value
      await platform.wait(WAIT_SECONDS)
      same(await digest())
    }
    return { ...figures, one_day_share: ratio(figures, 'one_day_seconds', 'all_seconds') }
  })
}
