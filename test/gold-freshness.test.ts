import { STREAMS } from '@weir/contracts'
import { replayState, uncopiedGold } from '@weir/progress'
import { beginReplay } from '@weir/silver'
import { BOOKED_TABLES, FX_RATES } from '@weir/tables'
import { eventually } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { expectedTables } from './support/oracle.ts'
import { startPipeline } from './support/pipeline.ts'
import { differences } from './support/table-comparison.ts'

const settings = { currency: 'EUR' }
const created_ts = '2024-03-01T10:00:00Z'
const order = (order_id) => ({ stream: 'orders', event: { order_id, created_ts, total_amount: 10, currency: 'GBP' } })

test('gold follows orders, refunds and rates that the lake lacks, also under a replay of their date', async () => {
  const pipeline = await startPipeline({ settings })
  onTestFinished(() => pipeline.stop())
  const { database, lake } = pipeline
  const sent = []
  async function expectInGold(events, net_revenue) {
    sent.push(...events)
    await pipeline.send(events)
    const sql = 'select net_revenue, is_current from gold.revenue_converted join gold.date_status using (event_date)'
    await eventually(async () => expect((await database.query(sql)).rows).toEqual([{ net_revenue, is_current: true }]))
  }
  await pipeline.settle()

  // These locks keep silver's rows in its outbox, and so keep the replay from ending.
  const locks = await database.connect()
  try {
    for (const path of [...BOOKED_TABLES, FX_RATES])
      await locks.query('select pg_advisory_lock(hashtextextended($1, 0))', [`weir.publish.${path}`])
    const rate = { stream: 'fx_rates', event: { date: '2024-03-01', base: 'GBP', quote: 'EUR', rate: 2 } }
    await expectInGold([order('a'), rate], '20.0000')

    await beginReplay({ database, lake, streams: STREAMS }, { from: '2024-03-01', to: '2024-03-01' })
    const refund = {
      stream: 'refunds',
      event: { refund_id: 'r', order_id: 'a', created_ts, amount: 3, currency: 'GBP' },
    }
    await expectInGold([order('b'), refund], '34.0000')
    await expectInGold([order('c')], '54.0000')
    expect(await replayState(database)).toMatchObject({ from: '2024-03-01', finished: false })
    expect(await pipeline.query('from silver.orders_enriched')).toEqual([])
  } finally {
    // Closing the connection releases its locks.
    locks.release(true)
  }
  await pipeline.settle()
  expect(await differences(pipeline, expectedTables(sent, settings))).toEqual([])

  // Nobody waits for this order, and the earlier changes have used up the copies that are made at once.
  await expectInGold([order('d')], '74.0000')
  await pipeline.pause()
  expect(await uncopiedGold(database, 'revenue_converted')).toEqual([])
})
