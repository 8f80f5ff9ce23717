import { openLake, openStore } from '@weir/delta'
import { openDatabase } from '@weir/runtime'
import { rowCount } from '@weir/tables'
import { eventually, startPlatform, tempDir, testContext } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'

const ORDERS_MAX = 40

test('a trickle of orders reaches gold in Postgres and waits for the lake, until `weir sql` or a stop', async () => {
  const platform = await startPlatform()
  onTestFinished(platform.stop)
  const database = openDatabase(platform.endpoints.postgres, testContext().logger)
  const lake = await openLake({ store: await openStore(platform.endpoints.lake), scratchDir: tempDir() })
  onTestFinished(() => lake.close())
  const inLake = () => rowCount(lake, 'silver/orders_enriched')
  const GOLD = 'select sum(total_orders)::int as orders from gold.revenue_daily'
  let orders = 0

  async function sendOrder(): Promise<void> {
    const order = { order_id: `o${++orders}`, created_ts: '2024-01-01', total_amount: 1, currency: 'EUR' }
    await platform.post('/ingest-orders', order)
    await eventually(async () => expect((await database.query(GOLD)).rows).toEqual([{ orders }]))
  }

  await sendOrder()
  await eventually(async () => expect(await inLake()).toBe(1))
  while (orders < ORDERS_MAX && orders - (await inLake()) < 2) await sendOrder()
  expect(orders).toBeLessThan(ORDERS_MAX)

  expect(await platform.sql(GOLD)).toEqual([{ orders }])
  expect(await platform.sql('select count(*)::int as orders from silver.orders_enriched')).toEqual([{ orders }])

  await sendOrder()
  await database.end()
  await platform.stop()
  expect(await inLake()).toBe(orders)
  expect(await platform.sql(GOLD)).toEqual([{ orders }])
})
