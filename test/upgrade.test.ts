import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { openLake, openStore } from '@weir/delta'
import { assetPath } from '@weir/runtime'
import { eventually, spawnWeir, startPlatform, weir } from '@weir/testkit'
import { expect, onTestFinished, test } from 'vitest'
import { NET_BY_DATE, REVENUE_CASES, RIGHT_NET_BY_DATE } from './books/cases.ts'
import { unpack } from './stored-data/archive.ts'
import { score } from './stored-data/visit.ts'
import { sendImport } from './support/imports.ts'

const FIXTURE = assetPath('test/fixtures/upgrade/0.1.0.tar.zst')
const UNBALANCED = ['daily', 'hourly']
  .map(
    (grain) =>
      `select gmv from gold.revenue_${grain} where net_revenue <> gmv - void_amount - refund_amount - chargeback_amount`,
  )
  .join(' union all ')

test('a data folder of 0.1.0 with wrong figures corrects them by itself', { timeout: 400_000 }, async () => {
  const dataDir = unpack(FIXTURE)
  const recorded = JSON.parse(readFileSync(join(dataDir, 'recorded.json'), 'utf8'))
  expect(recorded.net).not.toEqual(RIGHT_NET_BY_DATE)
  const json = async (...args) => JSON.parse((await weir([...args, '--data', dataDir, '--format', 'json'])).stdout)

  // With gold alone running, the upgrade has not begun, and gold leaves the old silver alone.
  const gold = spawnWeir(['serve', 'gold', '--data', dataDir])
  onTestFinished(() => gold.stop())
  await eventually(() => expect(gold.output.stdout).toContain('is ready'))
  expect((await json('status')).rebuild).toMatchObject({ reason: 'upgrade', stage: 'waiting' })
  expect((await weir(['status', '--data', dataDir])).stdout).toContain('Upgrading')
  expect(await json('sql', '--warehouse', NET_BY_DATE)).toEqual(recorded.net)
  expect(await json('sql', '--warehouse', UNBALANCED)).toEqual([])
  await gold.stop()

  const platform = await startPlatform({ dataDir })
  onTestFinished(() => platform.stop())
  expect(await score(platform)).toEqual(recorded.scored)
  await platform.wait()
  for (const query of [platform.sql, platform.warehouse]) {
    expect(await query(NET_BY_DATE)).toEqual(RIGHT_NET_BY_DATE)
    expect(await query(UNBALANCED)).toEqual([])
  }
  const status = await platform.json(['status'])
  expect([status.rebuild, status.model.source]).toEqual([null, 'trained'])
  const counts = ['orders', 'payments', 'refunds'].map((stream) => `(select count(*) from bronze.${stream})`)
  expect(await platform.sql(`select ${counts.join(' + ')} as events`)).toEqual([
    { events: REVENUE_CASES.flatMap(({ events }) => events).length },
  ])
  // A producer's column of this name was a double.
  expect(await platform.sql(`select refunded_amount::text as stated from silver.orders where order_id = 'h'`)).toEqual([
    { stated: '30.0000' },
  ])

  // The version that stands again is in a file that has no column of imports.
  const update = { order_id: 'h', created_ts: '2020-01-01', updated_ts: '2030-01-01', total_amount: 1, currency: 'EUR' }
  await sendImport(platform.endpoints.ingest, 'wrong', { orders: [update] })
  await platform.wait()
  expect(await platform.sql(NET_BY_DATE)).not.toEqual(RIGHT_NET_BY_DATE)
  await platform.json(['imports', 'undo', 'wrong'])
  expect(await platform.sql(NET_BY_DATE)).toEqual(RIGHT_NET_BY_DATE)

  await platform.json(['run', 'dbt_transformations'])
  expect(await platform.warehouse(NET_BY_DATE.replace('gold.revenue_daily', 'marts.fact_revenue_daily'))).toEqual(
    RIGHT_NET_BY_DATE,
  )
  await platform.json(['run', 'data_quality'])
  expect(platform.process.output.stderr).not.toContain('"level":"error"')
})

test('the upgrade does not drop events that only silver still has, unless it is told to', async () => {
  const dataDir = unpack(FIXTURE)
  const lake = await openLake({ store: await openStore(join(dataDir, 'lake')), scratchDir: join(dataDir, 'scratch') })
  const bronze = await lake.open('bronze/orders')
  await bronze.overwrite(`from ${await (await bronze.snapshot()).scan()} where payload like '%"e0"%'`)
  await lake.close()

  const platform = await startPlatform({ dataDir })
  onTestFinished(() => platform.stop())
  const waited = await platform.weir(['wait', '--timeout', '6'])
  expect(waited.code).toBe(1)
  expect(waited.stderr).toMatch(/bronze.orders has 1 rows where silver has 14: restore bronze, or run `weir replay`/)
  expect(await platform.warehouse('select count(*) as n from silver.orders_enriched')).toEqual([{ n: 14 }])

  await platform.json(['replay'])
  expect(await platform.sql('select order_id from silver.orders')).toEqual([{ order_id: 'e0' }])
  expect((await platform.json(['status'])).rebuild).toBeNull()
})
