import { publicData, startCluster } from '@weir/testkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { FINGERPRINT } from './support/fingerprint.ts'
import { sendImport } from './support/imports.ts'
import { expectRetailTotals, importRetail } from './support/retail.ts'

// The embedded platform's totals are checked in jobs-retail.test.ts.
describe('a process for each service, on Kafka and S3', () => {
  let cluster: Awaited<ReturnType<typeof startCluster>>
  beforeAll(async () => {
    cluster = await startCluster()
  })
  afterAll(() => cluster?.stop())

  test.skipIf(!publicData())(
    'the retail imports give the known totals, and a second import changes nothing',
    async () => {
      const { stdout, stderr } = await importRetail(cluster)
      expect((stdout + stderr).match(/row \d+.*total_amount/g)).toHaveLength(2)
      await expectRetailTotals(cluster)
      expect(
        await cluster.sql(`select count(*) as n from bronze.dead_letters where reason like '%total_amount%'`),
      ).toEqual([{ n: 2 }])

      const before = await cluster.sql(FINGERPRINT)
      await importRetail(cluster)
      expect(await cluster.sql(FINGERPRINT)).toEqual(before)
      expect(await cluster.sql('select count(*) as n from bronze.orders')).toEqual([{ n: 2 * 22_062 }])
    },
    600_000,
  )

  test('an import is listed and undone, in silver, gold and the window tables', async () => {
    const created_ts = '2001-01-01T10:00:00Z'
    const order = (order_id, total_amount) => ({ order_id, created_ts, total_amount, currency: 'XTS' })
    const figures = () =>
      cluster.warehouse(`select (select sum(gmv)::int from gold.revenue_daily where currency = 'XTS') as gmv,
        (select sum(fare_total)::int from tenantstreamapp.tripstotal) as fares`)
    await cluster.post('/ingest-orders', order('replaced', 1))
    await sendImport(cluster.copies('ingest')[0].url, 'wrong', {
      orders: [order('replaced', 20), order('new', 300)],
      taxi_trips: [{ trip_id: 't', trip_start_timestamp: created_ts, fare: 5 }],
    })
    await cluster.wait()
    expect(await figures()).toEqual([{ gmv: 320, fares: 5 }])
    await cluster.json(['imports', 'undo', 'wrong'])
    expect(await figures()).toEqual([{ gmv: 1, fares: null }])
    expect((await cluster.json(['imports', 'list']))[0]).toMatchObject({ import_id: 'wrong', status: 'undone' })
  }, 300_000)
})
