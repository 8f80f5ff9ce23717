import type { GeneratedEvent } from '@weir/generator'
import type { IngestClient } from '@weir/importer'
import { historyBatches, liveBatches, nothingSent, sendGenerated } from '@weir/platform/generated'
import { sleep } from '@weir/runtime'
import { bytesWritten, costBetween, secondsToBronze } from './lake/written.ts'
import { withCleanUp } from './support/clean-up.ts'
import { startConnected } from './support/connected-platform.ts'
import { type Figures, quantile } from './support/measure.ts'

const EVENTS_PER_SECOND = 50
const MINUTES = 60
/** Twice the longest delay of a silver table, and longer than the time between two of bronze's compactions. */
const WINDOW_MINUTES = 20
const EARLY_WINDOW_START = 5
const HISTORY = { days: 30, ordersPerDay: 2_000 }
/** The live feed's own verdicts come within 14 minutes. On top of those, one event in this many judges a past order. */
const EVENTS_PER_LATE_VERDICT = 100
const VERDICT_AGE_MEAN_DAYS = 4
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2

type Order = GeneratedEvent['event']

/** Gives the honest orders, newest first. */
async function sendHistory(client: IngestClient): Promise<Order[]> {
  const orders: Order[] = []
  for (const batch of historyBatches({ ...HISTORY, endMs: Date.now() })) {
    await sendGenerated(client, batch, nothingSent())
    for (const { stream, event } of batch)
      if (stream === 'orders' && !event.is_fraud && !event.updated_ts) orders.push(event)
  }
  return orders.reverse()
}

/** Labels and chargebacks in turn. Each changes another order, whose age is spread exponentially. */
function* lateVerdicts(orders: Order[]): Generator<GeneratedEvent, never> {
  for (let n = 1; ; n++) {
    const ageDays = -Math.log((n * GOLDEN_RATIO) % 1) * VERDICT_AGE_MEAN_DAYS
    const [order] = orders.splice(Math.floor((ageDays / HISTORY.days) * orders.length) % orders.length, 1)
    const { order_id, user_id, total_amount: amount, currency } = order as Order
    const verdict = { order_id, user_id, is_fraud: true, created_ts: new Date().toISOString() }
    const chargeback = { ...verdict, refund_id: `late-${n}`, kind: 'chargeback', amount, currency }
    yield (
      n % 2 === 0 ? { stream: 'labels', event: verdict } : { stream: 'refunds', event: chargeback }
    ) as GeneratedEvent
  }
}

const prefixed = (prefix: string, figures: Figures): Figures =>
  Object.fromEntries(Object.entries(figures).map(([name, value]) => [`${prefix}_${name}`, value]))

/**
 * What `weir up` writes to the lake for a steady trickle of commerce events, with nobody waiting for them: in minutes
 * 6 to 25, in the last twenty, and in the whole run with the commits that were still to come.
 */
export function run(scale = 1): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const { platform, client } = await startConnected(defer)
    const verdicts = lateVerdicts(await sendHistory(client))
    await platform.wait(1_200)

    const sent = nothingSent()
    const readings: { bytes: Figures; events: number }[] = []
    const read = async (): Promise<number> =>
      readings.push({ events: sent.accepted, bytes: await bytesWritten(platform) })
    function cost(fromMinute: number, toMinute: number): Figures {
      const [from, to] = [readings[Math.max(0, fromMinute)], readings[toMinute]]
      return from && to ? costBetween(from.bytes, to.bytes, to.events - from.events) : {}
    }
    await read()
    const [minutes, startMs, done] = [Math.ceil(MINUTES * scale), Date.now(), new AbortController()]

    async function feed(): Promise<void> {
      let late = 0
      const rate = EVENTS_PER_SECOND * (1 - 1 / EVENTS_PER_LATE_VERDICT)
      for await (const batch of liveBatches({ rate, signal: done.signal })) {
        for (; late < sent.accepted / EVENTS_PER_LATE_VERDICT; late++) batch.push(verdicts.next().value)
        await sendGenerated(client, batch, sent)
      }
    }
    async function watch(): Promise<void> {
      for (let minute = 1; minute <= minutes && !done.signal.aborted; minute++) {
        await sleep(startMs + minute * 60_000 - Date.now(), done.signal)
        await read()
        const shown = Object.entries(cost(minute - WINDOW_MINUTES, minute)).map(
          ([name, value]) => `${name} ${Number(value.toPrecision(3))}`,
        )
        const own = cost(minute - 1, minute).bytes_per_event?.toFixed(0)
        console.error(
          `minute ${minute}: ${own} bytes an event; in the last ${Math.min(minute, WINDOW_MINUTES)}: ${shown.join(', ')}`,
        )
      }
    }
    await Promise.all([feed(), watch()].map((work) => work.finally(() => done.abort())))
    if (sent.rejected > 0) throw new Error(`ingest refused ${sent.rejected} events`)
    await platform.wait(600)
    await read()
    const earlyEnd = EARLY_WINDOW_START + WINDOW_MINUTES
    return {
      events: sent.accepted,
      bronze_p99_seconds: quantile(await secondsToBronze(platform, startMs), 0.99),
      ...prefixed('early', earlyEnd <= minutes ? cost(EARLY_WINDOW_START, earlyEnd) : {}),
      ...prefixed('last', cost(minutes - WINDOW_MINUTES, minutes)),
      ...prefixed('whole', cost(0, minutes + 1)),
    }
  })
}
