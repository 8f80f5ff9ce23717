// What others see while silver has stored facts and not yet drained their marks. The tests drain them by hand.
import { parseEvent, STREAMS, streamNamed } from '@weir/contracts'
import { DAY } from '@weir/features'
import { startGold } from '@weir/gold'
import { gatherLag } from '@weir/operations/status/lag'
import { awaitMarks, datesChangedSince, marksLeft, silverMark } from '@weir/progress'
import { beginReplay } from '@weir/silver'
import { eventually, testContext, testDatabase } from '@weir/testkit'
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest'
import { applyBatch } from '../services/silver/src/apply.ts'
import { arrivalOf } from '../services/silver/src/identity.ts'
import { MarkDrain, pacedGroups, promptGroups, waitingMarks } from '../services/silver/src/marks/drain.ts'
import { inRacingTransaction } from '../services/silver/src/transaction.ts'
import { startPipeline } from './support/pipeline.ts'

const LABEL_DELAY = 7 * DAY
const PAGE = { prompt: 1, paced: 2, perUser: 2 }
const USERS = ['ann', 'bob', 'cy', 'dee']
const DAYS = [18, 19, 20, 21, 22, 23, 24, 25, 26]

const at = (day) => `2024-03-${day}T12:00:00Z`
const order = (order_id, day, user_id, more = {}) => ({
  stream: 'orders',
  event: { order_id, created_ts: at(day), user_id, total_amount: 10, currency: 'GBP', device_id: 'till', ...more },
})

let pipeline: Awaited<ReturnType<typeof startPipeline>>
let database: typeof pipeline.database
let offset = 1_000

beforeAll(async () => {
  pipeline = await startPipeline()
  database = pipeline.database
  await pipeline.send(USERS.flatMap((user) => DAYS.map((day) => order(`${user}${day}`, day, user))))
  await pipeline.settle()
  await pipeline.pause()
})
afterEach(drainAll)
afterAll(async () => {
  await pipeline.start()
  await pipeline.stop()
})

const rows = async (sql) => (await database.query(sql)).rows

function store({ stream: name, event }) {
  const stream = streamNamed(name)
  const arrivals = [arrivalOf(stream, parseEvent(stream, event).event, 0, offset++, Date.now() * 1000)]
  return inRacingTransaction(database, (connection) =>
    applyBatch(connection, [{ stream, added: [], arrivals }], { labelDelay: LABEL_DELAY }),
  )
}

/** Drains the first of the groups that is free. `around` runs the drain inside its transaction. */
async function drainAny(groups, around = (connection, drain) => drain(connection)) {
  for (const group of groups) {
    const drain = (connection) => new MarkDrain(LABEL_DELAY, PAGE).drain(connection, group)
    if (await inRacingTransaction(database, (connection) => around(connection, drain))) return true
  }
  return false
}

const waitingPrompt = async () => promptGroups(await waitingMarks(database))

async function drainPrompt() {
  while (await drainAny(await waitingPrompt()));
}

const drainPage = async (around = undefined) => drainAny(pacedGroups(await waitingMarks(database)), around)

async function drainAll() {
  do await drainPrompt()
  while (await drainPage())
}

test('a date is not current, and counts as changed, from the moment that one of its facts is stored', async () => {
  const status = `select event_date from gold.date_status where not is_current order by 1`
  const mark = await silverMark(database)
  expect(await rows(status)).toEqual([])
  await store(order('ann18', 18, 'ann', { total_amount: 99, updated_ts: at(27) }))
  await store(order('new', 19, null))
  await store({ stream: 'refunds', event: { refund_id: 'r', created_ts: at(20), amount: 1, currency: 'GBP' } })
  const dates = ['2024-03-18', '2024-03-19', '2024-03-20']
  expect((await rows(status)).map((row) => row.event_date)).toEqual(dates)
  expect(await datesChangedSince(database, mark)).toEqual(dates)

  const parts = { database: async () => database, log: async () => pipeline.log, streams: async () => STREAMS }
  const lags = await gatherLag({ ...parts, tenants: async () => ({ streams: STREAMS, plans: [] }) })
  expect(lags.filter(({ marks }) => marks > 0).map(({ service }) => service)).toEqual(['silver'])
})

test("a chargeback counts for the user that it names at once, and an update leaves it with its order's user", async () => {
  const chargeback = (refund_id, more) => ({
    stream: 'refunds',
    event: { refund_id, kind: 'chargeback', created_ts: at(27), amount: 1, currency: 'GBP', ...more },
  })
  await store(chargeback('c1', { order_id: 'bob18' }))
  await drainAll()
  await store(chargeback('c1', { order_id: 'bob18', updated_ts: at(28), reason: 'stolen' }))
  await store(chargeback('c2', { user_id: 'cy' }))
  const owners = await rows(`select _owner from history.refunds where kind = 'chargeback' order by _key`)
  expect(owners).toEqual([{ _owner: 'bob' }, { _owner: 'cy' }])
})

test('a wait covers a label whose order is replaced while its verdicts are computed', async () => {
  await store({ stream: 'labels', event: { order_id: 'dee18', created_ts: at(27), is_fraud: true } })
  const origin = await awaitMarks(database)
  const replace = () => store(order('dee18', 18, 'dee', { merchant_id: 'other', updated_ts: at(28) }))
  await drainAny(await waitingPrompt(), (connection, drain) => {
    const query = async (statement, values) => {
      if (statement.text?.includes('set _verdicts')) await replace()
      return connection.query(statement, values)
    }
    return drain(new Proxy(connection, { get: (real, name) => (name === 'query' ? query : real[name]) }))
  })
  const awaited = async () => (await waitingPrompt()).filter(([first]) => first.first_origin <= origin)
  while (await drainAny(await awaited()));
  expect(await rows(`select label from silver.orders_enriched where order_id = 'dee18'`)).toEqual([{ label: 1 }])
})

test('a wait for one fan-out ends while two workers keep beginning others', async () => {
  let second = 0
  async function lateEvent(user_id) {
    await store({
      stream: 'users',
      event: { user_id, created_ts: new Date(Date.UTC(2024, 1, 1, 0, 0, second++)).toISOString() },
    })
    await drainPrompt()
  }
  await lateEvent('ann')
  const origin = await awaitMarks(database)
  await drainPage()
  expect(await marksLeft(database, origin)).toBeGreaterThan(0)
  for (let page = 0; page < DAYS.length; page++) {
    if (page % 2 === 0) await lateEvent(USERS[(page / 2 + 1) % USERS.length])
    await drainPage((connection, drain) => drain(connection).finally(drainPage))
  }
  expect(await marksLeft(database, origin)).toBe(0)
})

test("a late user of a busy device reaches all the device's orders, a page at a time", async () => {
  await store({ stream: 'devices', event: { user_id: 'eve', device_id: 'till', created_ts: at(10) } })
  await drainPrompt()
  do expect(await marksLeft(database, await awaitMarks(database))).toBeLessThanOrEqual(2 * USERS.length)
  while (await drainPage())
  expect(await rows('select distinct device_user_count from silver.orders_enriched')).toEqual([
    { device_user_count: 1 },
  ])
})

test("gold on a new database leaves the lake's figures alone until silver is rebuilt", async () => {
  await pipeline.start()
  await pipeline.settle()
  const before = await pipeline.query('from gold.revenue_daily order by all')
  const fresh = await testDatabase()
  onTestFinished(fresh.drop)
  await fresh.database.query(`insert into weir.silver_replays (reason) values ('replay')`)
  // Gold copies what it has left to copy when it stops.
  await (await startGold({ lake: pipeline.lake, database: fresh.database, ...testContext() })).stop()
  expect(before.length).toBeGreaterThan(0)
  expect(await pipeline.query('from gold.revenue_daily order by all')).toEqual(before)
  await pipeline.pause()
})

test('a replay that waits for one reader of the enriched orders does not deadlock with the next', async () => {
  await pipeline.start()
  const reader = await database.connect()
  await reader.query('begin; select from silver.orders_enriched')
  const blocked = (count) =>
    eventually(async () => (await rows('select from pg_locks where not granted')).length >= count)
  const replay = beginReplay({ database, lake: pipeline.lake, streams: STREAMS }, { from: null, to: null })
  await blocked(1)
  const next = rows('select from silver.orders_enriched')
  await blocked(2)
  await reader.query('commit').finally(() => reader.release())
  expect(await Promise.all([replay, next])).toEqual([true, []])
  await pipeline.settle()
  await pipeline.pause()
})
