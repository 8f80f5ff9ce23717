import { parseEvent, streamNamed } from '@weir/contracts'
import { DAY } from '@weir/features'
import { inTransaction } from '@weir/runtime'
import { testDatabase } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { applyBatch } from '../src/apply.ts'
import { arrivalOf } from '../src/identity.ts'
import { MarkDrain, waitingMarks } from '../src/marks/drain.ts'

test('rows computed from counts that change meanwhile are corrected only after they reach the lake', async () => {
  const { database, drop } = await testDatabase()
  onTestFinished(drop)
  const stream = streamNamed('orders')
  const arrivals = ['2024-03-01', '2024-03-02'].map((created_ts, offset) => {
    const order = { order_id: created_ts, created_ts, merchant_id: 'm', total_amount: 1, currency: 'EUR' }
    return arrivalOf(stream, parseEvent(stream, order).event, 0, offset, 0)
  })
  const drain = async (connection, kind) =>
    new MarkDrain(7 * DAY).drain(
      connection,
      (await waitingMarks(connection)).filter((marks) => marks.kind === kind),
    )
  await inTransaction(database, async (connection) => {
    await applyBatch(connection, [{ stream, arrivals, added: [] }], { labelDelay: 7 * DAY })
    await drain(connection, 'orders')
  })
  await inTransaction(database, async (slower) => {
    await drain(slower, 'users')
    await inTransaction(database, (faster) => drain(faster, 'merchants'))
  })

  const { rows } = await database.query(
    `select stale.seq > entry.seq as follows from weir.silver_stale_days stale, weir.silver_outbox entry
     where known_change is not null and path = 'silver/orders_enriched'`,
  )
  expect(rows).toEqual([{ follows: true }])
})
