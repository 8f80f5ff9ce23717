import { parseEvent, streamNamed } from '@weir/contracts'
import { DAY } from '@weir/features'
import { rebuildState } from '@weir/progress'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { applyBatch } from '../services/silver/src/apply.ts'
import { arrivalOf } from '../services/silver/src/identity.ts'
import { MarkDrain, waitingMarks } from '../services/silver/src/marks/drain.ts'
import { inRacingTransaction } from '../services/silver/src/transaction.ts'
import { booksSample } from './support/books-sample.ts'
import { batchesOf, commerceEvents, shuffledWithRepeats, withIdPrefix } from './support/commerce-arbitrary.ts'
import { interleave } from './support/interleave.ts'
import { expectedTables } from './support/oracle.ts'
import { startPipeline } from './support/pipeline.ts'
import { randomOf } from './support/random.ts'
import { differences } from './support/table-comparison.ts'

const SEED = Number(process.env.INTERLEAVING_SEED ?? 1)
const WORKERS = 3
const LABEL_DELAY = 7 * DAY
/** So few that nearly every change has a fan-out, in several pages. */
const FAN_OUT_ORDERS = { prompt: 1, paced: 2, perUser: 1 }

const RECEIVED = Date.parse('2025-01-01T00:00:00Z') * 1000

/** An event's place in the log gives its offset and its time of receipt, which decide ties as the oracle does. */
function streamBatches(batch, partition, timezone) {
  return [...Map.groupBy(batch, ({ stream }) => streamNamed(stream))].map(([stream, own]) => ({
    stream,
    added: [],
    arrivals: own.map(({ event, place }) =>
      arrivalOf(stream, parseEvent(stream, event).event, partition, place, RECEIVED + place, timezone),
    ),
  }))
}

/**
 * Each worker has a partition, and any event can be in any of them. Unlike a real worker it drains whatever it draws, of
 * any kind and between any two batches, since no result may depend on that order.
 */
async function runWorkers(database, log, seed, batchEventsMax) {
  const { settings } = await rebuildState(database)
  const batches = batchesOf(
    log.map((sent, place) => ({ ...sent, place })),
    seed,
    batchEventsMax,
  )
  const workers = Array.from({ length: WORKERS }, (_, partition) => async (own) => {
    const random = randomOf(seed, `worker ${partition}`)
    const drain = new MarkDrain(LABEL_DELAY, FAN_OUT_ORDERS)
    const unread = batches.filter((_, index) => index % WORKERS === partition)
    for (;;) {
      const waiting = await waitingMarks(own)
      if (waiting.length === 0 && unread.length === 0) return
      if (waiting.length === 0 || (unread.length > 0 && random.chance(0.2))) {
        const batch = streamBatches(unread.shift(), partition, settings.timezone)
        await inRacingTransaction(own, (connection) =>
          applyBatch(connection, batch, { labelDelay: LABEL_DELAY, settings }),
        )
      } else {
        const drawn = random.pick(waiting)
        const some = waiting.filter((marks) => marks === drawn || (marks.kind === drawn.kind && random.chance(0.7)))
        await inRacingTransaction(own, (connection) => drain.drain(connection, some))
      }
    }
  })
  return interleave(database, seed, workers)
}

/** The workers of the pipeline are stopped meanwhile. Afterwards they bring the outbox to the lake and to gold. */
async function expectBruteForce(settings, histories, batchEventsMax) {
  const pipeline = await startPipeline({ settings })
  onTestFinished(() => pipeline.stop())
  await pipeline.settle()
  await pipeline.pause()
  let lockWaits = 0
  const logs = histories.map((events) => shuffledWithRepeats(events, SEED))
  for (const [index, log] of logs.entries())
    lockWaits += (await runWorkers(pipeline.database, log, SEED * 1000 + index, batchEventsMax)).lockWaits
  expect(await waitingMarks(pipeline.database)).toEqual([])
  await pipeline.start()
  await pipeline.settle()
  expect(await differences(pipeline, expectedTables(logs.flat(), settings))).toEqual([])
  expect(lockWaits).toBeGreaterThan(0)
}

test(`orders that change their user or merchant, and events that name only their order, with seed ${SEED}`, async () => {
  const histories = fc.sample(commerceEvents, { seed: SEED, numRuns: 10 }).map(withIdPrefix)
  const events = histories.flat()
  const versions = Map.groupBy(
    events.flatMap(({ stream, event }) => (stream === 'orders' ? event : [])),
    (order) => order.order_id,
  )
  for (const name of ['user_id', 'merchant_id', 'created_ts']) {
    const changing = [...versions.values()].filter((own) => new Set(own.map((order) => order[name])).size > 1)
    expect(changing.length, name).toBeGreaterThan(10)
  }
  for (const name of ['payments', 'refunds', 'labels'])
    expect(events.some(({ stream, event }) => stream === name && event.order_id && !event.user_id)).toBe(true)
  await expectBruteForce({}, histories, 12)
})

test(`the books of a shop with guests, a time zone and late exchange rates, with seed ${SEED}`, async () => {
  const settings = { timezone: 'America/New_York', currency: 'USD', guestIds: ['0'] }
  const { events, lateRates } = booksSample(SEED, settings)
  await expectBruteForce(settings, [[...events, ...lateRates]], 120)
})
