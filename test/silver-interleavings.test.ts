import { parseEvent, streamNamed } from '@weir/contracts'
import { DAY } from '@weir/features'
import { rebuildState } from '@weir/progress'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { applyBatch } from '../services/silver/src/apply.ts'
import { arrivalOf } from '../services/silver/src/identity.ts'
import { MarkDrain, pacedGroups, promptGroups, waitingMarks } from '../services/silver/src/marks/drain.ts'
import { inRacingTransaction } from '../services/silver/src/transaction.ts'
import { booksSample } from './support/books-sample.ts'
import { batchesOf, fewEvents, shuffledWithRepeats, withIdPrefix } from './support/commerce-arbitrary.ts'
import { interleave, overtakenAt, randomSchedule } from './support/interleave.ts'
import { expectedTables } from './support/oracle.ts'
import { startPipeline } from './support/pipeline.ts'
import { randomOf } from './support/random.ts'
import { differences } from './support/table-comparison.ts'

const SEED = Number(process.env.INTERLEAVING_SEED ?? 1)
const HISTORIES = Number(process.env.INTERLEAVING_HISTORIES ?? 40)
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

const withPlaces = (log) => log.map((sent, place) => ({ ...sent, place }))

/**
 * A worker with its own partition. `policy` says whether it drains between batches, and which groups of marks it
 * tries first. It ends when it has no batch left and can drain nothing, since whoever holds the rest will go on.
 */
const worker = (partition, settings, batches, policy) => async (own) => {
  const drain = new MarkDrain(LABEL_DELAY, FAN_OUT_ORDERS)
  async function drainAny(groups) {
    for (const group of groups)
      if (await inRacingTransaction(own, (connection) => drain.drain(connection, group))) return true
    return false
  }
  for (const batch of batches) {
    const streams = streamBatches(batch, partition, settings.timezone)
    const options = { labelDelay: LABEL_DELAY, settings }
    await inRacingTransaction(own, (connection) => applyBatch(connection, streams, options))
    while (policy.drainsBeforeBatch() && (await drainAny(policy.groupsOf(await waitingMarks(own)))));
  }
  while (await drainAny(policy.groupsOf(await waitingMarks(own))));
}

/** As a real worker drains. */
const IN_ORDER = {
  drainsBeforeBatch: () => true,
  groupsOf: (waiting) => [...promptGroups(waiting), ...pacedGroups(waiting)],
}

/** No result may depend on which kind or shard is drained first. */
const atRandom = (random) => ({
  drainsBeforeBatch: () => random.chance(0.7),
  groupsOf: (waiting) =>
    [...Map.groupBy(waiting, ({ kind }) => `${kind} ${random.chance(0.7)}`).values()]
      .map((group) => ({ group, rank: random.below(1000) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ group }) => group),
})

/** Any event can be in any partition. Gives the log. */
async function runAtRandom(database, settings, events, seed, batchEventsMax) {
  const log = shuffledWithRepeats(events, seed)
  const batches = batchesOf(withPlaces(log), seed, batchEventsMax)
  const workers = Array.from({ length: WORKERS }, (_, partition) => {
    const own = batches.filter((_, index) => index % WORKERS === partition)
    return worker(partition, settings, own, atRandom(randomOf(seed, `worker ${partition}`)))
  })
  return { log, ...(await interleave(database, workers, randomSchedule(seed))) }
}

/** The pipeline's own workers are stopped during `work`. Afterwards they bring the outbox to the lake and to gold. */
async function expectBruteForce(given, work) {
  const pipeline = await startPipeline({ settings: given })
  onTestFinished(() => pipeline.stop())
  await pipeline.settle()
  await pipeline.pause()
  const runs = await work(pipeline.database, (await rebuildState(pipeline.database)).settings)
  expect(await waitingMarks(pipeline.database)).toEqual([])
  await pipeline.start()
  await pipeline.settle()
  const log = runs.flatMap((run) => run.log)
  expect(await differences(pipeline, expectedTables(log, given))).toEqual([])
  expect(runs.some(({ lockWaits }) => lockWaits > 0)).toBe(true)
}

test.each([
  ['its user, merchant and date', 10, 'm2'],
  ['only its user', 12, 'm1'],
])('an order changes %s at each statement of the work on its first version', async (_, day, merchant) => {
  const at = (day) => `2024-03-${day}T12:00:00Z`
  const order = (order_id, day, user_id, merchant_id, more = {}) => ({
    stream: 'orders',
    event: { order_id, created_ts: at(day), user_id, merchant_id, total_amount: day, currency: 'GBP', ...more },
  })
  const ofOrder = (stream, day, more) => ({ stream, event: { order_id: 'moved', created_ts: at(day), ...more } })
  const first = [
    order('moved', 12, 'ann', 'm1'),
    order('later', 25, 'ann', 'm1'),
    order('other', 26, 'bob', 'm2'),
    ofOrder('labels', 14, { is_fraud: true }),
    ofOrder('refunds', 15, { refund_id: 'r', amount: 5, currency: 'GBP', kind: 'chargeback' }),
  ]
  const second = [
    order('moved', day, 'bob', merchant, { updated_ts: at(27), shipping_country: 'FR' }),
    ofOrder('payments', 13, { payment_outcome: 'failed' }),
  ]
  await expectBruteForce({}, async (database, settings) => {
    const runs = []
    const alone = [worker(0, settings, [withPlaces(withIdPrefix(first, 'alone'))], IN_ORDER)]
    const { turns } = await interleave(database, alone, overtakenAt(0))
    for (let turn = 0; turn < turns; turn++) {
      const log = withIdPrefix([...first, ...second], turn)
      const batches = [withPlaces(log).slice(0, first.length), withPlaces(log).slice(first.length)]
      const workers = batches.map((batch, partition) => worker(partition, settings, [batch], IN_ORDER))
      runs.push({ log, ...(await interleave(database, workers, overtakenAt(turn))) })
    }
    return [...runs, { log: withIdPrefix(first, 'alone') }]
  })
})

test(`orders that change their user or merchant, and events that name only their order, with seed ${SEED}`, async () => {
  const histories = fc.sample(fewEvents, { seed: SEED, numRuns: HISTORIES, unbiased: true }).map(withIdPrefix)
  const events = histories.flat()
  const versions = Map.groupBy(
    events.flatMap(({ stream, event }) => (stream === 'orders' ? event : [])),
    (order) => order.order_id,
  )
  for (const name of ['user_id', 'merchant_id', 'created_ts']) {
    const changing = [...versions.values()].filter((own) => new Set(own.map((order) => order[name])).size > 1)
    expect(changing.length, name).toBeGreaterThan(HISTORIES / 4)
  }
  for (const name of ['payments', 'refunds', 'labels'])
    expect(events.some(({ stream, event }) => stream === name && event.order_id && !event.user_id)).toBe(true)
  await expectBruteForce({}, async (database, settings) => {
    const runs = []
    for (const [index, history] of histories.entries())
      runs.push(await runAtRandom(database, settings, history, SEED * 10_000 + index, 2))
    return runs
  })
})

test(`the books of a shop with guests, a time zone and late exchange rates, with seed ${SEED}`, async () => {
  const given = { timezone: 'America/New_York', currency: 'USD', guestIds: ['0'] }
  const { events, lateRates } = booksSample(SEED, given)
  await expectBruteForce(given, async (database, settings) => [
    await runAtRandom(database, settings, [...events, ...lateRates], SEED, 120),
  ])
})
