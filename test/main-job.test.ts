import { publicData, startCluster } from '@weir/testkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { FINGERPRINT } from './support/fingerprint.ts'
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
})
