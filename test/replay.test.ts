import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { openLake, openStore } from '@weir/delta'
import { eventually, spawnWeir, startPlatform, tempDir } from '@weir/testkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { compareWithDeltaRs } from './support/delta-rs.ts'
import { FINGERPRINT } from './support/fingerprint.ts'

describe('on generated events', () => {
  const dataDir = tempDir()
  let platform: Awaited<ReturnType<typeof startPlatform>>
  let streamed: unknown
  const deleteDerived = () =>
    Promise.all(['silver', 'gold'].map((layer) => rm(join(dataDir, 'lake', layer), { recursive: true })))

  beforeAll(async () => {
    platform = await startPlatform({ dataDir })
    await platform.json(['generate', '--days', '2'])
    await platform.post('/collect', { id: '9007199254740993', type: 'view', event: { page: '/' } })
    await platform.post('/ingest-taxi-trips', {
      trip_id: 't',
      trip_start_timestamp: '2022-04-01 10:00:00',
      fare: '8.75',
    })
    await platform.post('/ingest-orders', { order_id: 'refused' })
    await platform.wait()
    streamed = await platform.sql(FINGERPRINT)
    expect(Object.values(streamed[0])).not.toContain(null)
  })
  afterAll(() => platform?.stop())

  test('delta-rs reads every table as Weir does', async () => {
    const lake = await openLake({ store: await openStore(platform.endpoints.lake), scratchDir: tempDir() })
    const tables = await compareWithDeltaRs(lake).finally(() => lake.close())
    expect(tables.filter(({ rows }) => rows > 0).length).toBeGreaterThan(20)
    expect(tables.flatMap(({ path, differences }) => differences.map((text) => `${path}: ${text}`))).toEqual([])
  })

  test('a replay brings back deleted tables, and can be interrupted and run again', async () => {
    await deleteDerived()
    const first = spawnWeir(['replay', '--data', dataDir])
    await eventually(() => expect(first.output.stderr).toMatch(/silver: \d+ of \d+ records/))
    expect((await first.stop('SIGINT')).code).toBe(130)
    expect((await platform.json(['replay'])).records).toBeGreaterThan(1_000)
    expect(await platform.sql(FINGERPRINT)).toEqual(streamed)
    expect(await platform.warehouse('select fare_total from tenantstreamapp.tripstotal')).toEqual([
      { fare_total: 8.75 },
    ])
  })

  test('a replay starts the workers itself when Weir is stopped', async () => {
    await platform.stop()
    await deleteDerived()
    await platform.json(['replay'])
    expect(await platform.sql(FINGERPRINT)).toEqual(streamed)
  })
})
