// A replay of some dates reads only the part of bronze that is near them.
import { STREAMS, streamNamed } from '@weir/contracts'
import { DAY } from '@weir/features'
import { rebuildState, replayState } from '@weir/progress'
import { inTransaction, lockUntilCommit } from '@weir/runtime'
import { beginReplay } from '@weir/silver'
import { bronzeEnds, hasEventsNear, readBronze } from '@weir/tables'
import { eventually } from '@weir/testkit'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { removeEvents } from '../services/silver/src/apply.ts'
import { REPLAY_LOCK } from '../services/silver/src/replay-plan.ts'
import { startPipeline } from './support/pipeline.ts'

const DATE = '2024-03-10'
const RANGE = { from: DATE, to: DATE }
const TODAY = { from: new Date(Date.now() - 86_400_000).toISOString().slice(0, 10), to: null }

const order = (order_id, created_ts, more = {}) => ({
  stream: 'orders',
  event: { order_id, created_ts, user_id: 'u', merchant_id: 'm', total_amount: 10, currency: 'EUR', ...more },
})

/** The zone is 14 hours ahead of UTC. */
const EVENTS = [
  order('before', '2024-03-01T00:00:00Z'),
  order('first instant', '2024-03-09T10:00:00Z'),
  order('last instant', '2024-03-09T22:59:59.999-11:00'),
  order('no zone', '2024-03-10 23:59:00'),
  order('next day', '2024-03-10T10:00:00Z'),
  order('moved away', '2024-03-10T00:00:00Z'),
  order('moved away', '2024-03-20T00:00:00Z', { updated_ts: '2024-03-21T00:00:00Z', total_amount: 20 }),
  order('moved here', '2024-03-25T00:00:00Z'),
  order('moved here', '2024-03-10T01:00:00Z', { updated_ts: '2024-03-26T00:00:00Z', total_amount: 30 }),
  { stream: 'refunds', event: { refund_id: 'no time', order_id: 'before', amount: 1, currency: 'EUR' } },
  { stream: 'refunds', event: { refund_id: 'r', order_id: 'before', amount: 2, currency: 'EUR', created_ts: DATE } },
  {
    stream: 'refunds',
    event: { refund_id: 'r', order_id: 'before', amount: 3, currency: 'EUR', updated_ts: '2024-04-01' },
  },
]

let pipeline: Awaited<ReturnType<typeof startPipeline>>
let streamed: unknown
const settings = { timezone: 'Pacific/Kiritimati' }
const rows = async (sql) => (await pipeline.database.query(sql)).rows
const begin = (range) => beginReplay({ database: pipeline.database, lake: pipeline.lake, streams: STREAMS }, range)

async function replay(range) {
  expect(await begin(range)).toBe(true)
  await pipeline.settle(range)
}

beforeAll(async () => {
  pipeline = await startPipeline({ settings })
  await pipeline.send(EVENTS)
  await pipeline.settle()
  streamed = await pipeline.derived()
})
afterAll(() => pipeline?.stop())

test('bronze gives the events near the dates, and those with no time', async () => {
  async function near(name, id) {
    const stream = streamNamed(name)
    const spans = (await bronzeEnds(pipeline.lake, stream)).map(({ partition, next }) => ({
      partition,
      from: 0,
      to: next,
    }))
    return (
      await readBronze(pipeline.lake, stream, spans, ({ fields }) => fields[id], { except: [], near: RANGE })
    ).sort()
  }
  const orders = ['first instant', 'last instant', 'moved away', 'moved here', 'next day', 'no zone']
  expect(await near('orders', 'order_id')).toEqual(orders)
  expect(await near('refunds', 'refund_id')).toEqual(['no time', 'r', 'r'])
  const hasOrders = (range) => hasEventsNear(pipeline.lake, streamNamed('orders'), range)
  expect([await hasOrders(RANGE), await hasOrders({ from: '2024-04-01', to: null })]).toEqual([true, false])
})

test('the orders whose last version is on the dates are derived again, and an older version does not return', async () => {
  await rows('update history.orders set payment_method = _key')
  await rows('update history.refunds set amount = 99')
  await replay(RANGE)
  const repaired = await rows('select _key from history.orders where payment_method is null order by 1')
  expect(repaired.map(({ _key }) => _key)).toEqual(['first instant', 'last instant', 'moved here', 'no zone'])
  expect(await rows('select _key, amount::float8 from history.refunds order by 1')).toEqual([
    { _key: 'no time', amount: 99 },
    { _key: 'r', amount: 3 },
  ])

  // An event with no time is on the date when it was received.
  await rows('update history.orders set payment_method = null')
  await replay(TODAY)
  await replay({ from: null, to: '2024-03-31' })
  expect(await pipeline.derived()).toEqual(streamed)
})

test('an event that history lacks returns in its last version, even from another date', async () => {
  await inTransaction(pipeline.database, async (connection) => {
    await removeEvents(connection, streamNamed('orders'), ['moved away'], {
      labelDelay: 7 * DAY,
      settings: (await rebuildState(connection)).settings,
    })
  })
  await pipeline.settle()
  expect(await pipeline.derived()).not.toEqual(streamed)
  await replay(RANGE)
  expect(await pipeline.derived()).toEqual(streamed)
})

test('new orders reach gold while the replay is open', async () => {
  await begin(RANGE)
  await inTransaction(pipeline.database, async (connection) => {
    // The replay takes several transactions, and each needs this lock.
    await lockUntilCommit(connection, REPLAY_LOCK)
    await pipeline.send([order('new', '2024-05-01T00:00:00Z', { currency: 'XTS' })])
    await eventually(async () =>
      expect(await rows(`select from gold.revenue_daily where currency = 'XTS'`)).toHaveLength(1),
    )
    expect((await replayState(pipeline.database)).finished).toBe(false)
  })
  await pipeline.settle()
})
