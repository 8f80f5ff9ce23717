import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { assetPath } from '@weir/runtime'
import { eventually, publicData, queryOnce, startPlatform, tempDir } from '@weir/testkit'
import { afterAll, describe, expect, test } from 'vitest'
import { readEmbeddedTopic } from './support/embedded-log.ts'

const folder = tempDir()
function file(name, text) {
  writeFileSync(join(folder, name), text)
  return join(folder, name)
}

const bikes = readFileSync(assetPath('tenants/bikes.ts'), 'utf8')
const guide = readFileSync(assetPath('docs/tenants.md'), 'utf8')
const blocks = (language) =>
  [...guide.matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)\`\`\``, 'g'))].map(([, text]) => text)

let platform = await startPlatform({ args: ['--tenant', file('bikes.ts', bikes)] })
afterAll(() => platform.stop())

const query = (sql) => queryOnce(platform.endpoints.postgres, sql)
const messages = async (topic) =>
  (await readEmbeddedTopic(platform.endpoints.postgres, topic)).map(({ value }) => JSON.parse(value))

async function metric(name, label) {
  const text = await (await fetch(`${platform.endpoints.console}/metrics`)).text()
  const line = text.split('\n').find((one) => one.startsWith(`${name}{`) && one.includes(label))
  return Number(line?.split(' ').at(-1))
}

describe('the taxi tenant', () => {
  test('a late trip counts in every table, goes to the late topic, and announces nothing again', async () => {
    const trip = (id, time, more) => ({
      trip_id: id,
      trip_start_timestamp: `2010-06-01T${time}Z`,
      fare: 10.25,
      ...more,
    })
    await platform.post('/ingest-taxi-trips', [
      trip('a', '12:00:01', { pickup_community_area: 8, tips: 1 }),
      trip('b', '00:00:00', { event_timestamp: '2010-06-01T12:00:04.999Z', tips: 2.01 }),
      trip('future', '00:00:00', { event_timestamp: '2150-01-01T00:00:00Z' }),
      trip('c', '12:05:00'),
    ])
    const window = (start, end) => ({ start: `2010-06-01T${start}.000Z`, end: `2010-06-01T${end}.000Z` })
    const announced = [window('11:59:30', '12:00:30'), window('12:00:00', '12:01:00')].flatMap((one) =>
      [8, null].map((area) => ({ window: one, pickup_community_area: area, count: 1 })),
    )
    const expectAnnounced = async () => {
      const all = await messages('tenantstreamapp_hotspotCommunityPickupWindowStream')
      expect(all).toHaveLength(4)
      expect(all).toEqual(expect.arrayContaining(announced))
    }
    await eventually(expectAnnounced)

    const late = trip('late', '12:00:02', { pickup_community_area: 8 })
    await platform.post('/ingest-taxi-trips', [late, late, trip('a', '12:00:01', { fare: 99 }), trip('d', '12:04:55')])
    await platform.wait()
    await expectAnnounced()
    const aggregates = ['hotspotCommunityPickupWindowStream', 'hotspotWindowStream', 'sumFareWindowStream']
    expect(await messages('tenantstreamapp_late')).toEqual([
      { ...late, _late: { stream: 'taxi_trips', watermark: '2010-06-01T12:04:50Z', aggregates } },
    ])
    expect((await messages('tenantstreamapp_sumFareWindowStream')).findLast(({ tips_fare }) => tips_fare)).toEqual({
      window: window('12:00:00', '12:00:05'),
      total_fare: 30.75,
      tips_fare: 3.01,
      total_trip_total: null,
    })
    expect((await messages('tenantstreamapp_tripsTotalStream')).findLast(({ day }) => day === '2010-06-01')).toEqual({
      window: { start: '2010-06-01T05:00:00.000Z', end: '2010-06-02T05:00:00.000Z' },
      day: '2010-06-01',
      trips_total: 5,
      fare_total: 51.25,
      tips_avg: 1.51,
      trip_total_avg: null,
    })
    expect(
      await query('select count from tenantstreamapp.hotspotcommunitywindow where pickup_community_area = 8'),
    ).toEqual([{ count: '2' }, { count: '2' }])
    const hotspots = 'aggregate="hotspotWindowStream"'
    expect(await metric('weir_late_events_total', 'taxi_trips')).toBe(1)
    expect(await metric('weir_window_late_events_total', hotspots)).toBe(1)
    expect(await metric('weir_window_input_records_total', hotspots)).toBe(8)
    expect(await metric('weir_window_processed_events_total', hotspots)).toBe(6)
    expect(await metric('weir_window_batch_seconds_count', hotspots)).toBeGreaterThan(1)
    expect(await metric('weir_window_watermark_delay_seconds', hotspots)).toBeGreaterThan(4e8)
    expect(await metric('weir_window_state_rows', hotspots)).toBeGreaterThan(3)
  })

  test('local times on daylight-saving nights follow the documented rule', async () => {
    const rows = 'Trip ID,Trip Start Timestamp\nskipped,03/13/2011 02:30:00 AM\ntwice,11/06/2011 01:30:00 AM\n'
    await platform.json(['import', 'taxi_trips', file('nights.csv', rows)])
    await platform.wait()
    const sql = `select window_start from tenantstreamapp.sumfarewindow where extract(year from window_start) = 2011`
    expect((await query(`${sql} order by 1`)).map((row) => row.window_start.toISOString())).toEqual([
      '2011-03-13T08:30:00.000Z',
      '2011-11-06T06:30:00.000Z',
    ])
  })

  test('a file with a wrong column name is refused with the nearest match and the flag that fixes it', async () => {
    const path = file('typo.csv', 'Trip ID,Trip Strat Timestamp\nx,01/22/2011 1:45:00 PM\n')
    const { code, stderr } = await platform.weir(['import', 'taxi_trips', path])
    expect(code).toBe(2)
    expect(stderr).toMatch(/--map ['"]?trip_start_timestamp=['"]?Trip Strat Timestamp/)
  })
})

describe('the tenant of the guide, from a file outside the checkout', () => {
  const revenue = 'select day, rides, revenue, longest_ride from bikes.daily_revenue order by day'
  const announcements = async () => (await messages('bikes_busy_stations')).map((one) => JSON.stringify(one)).sort()

  async function expectEachAnnouncedOnce() {
    const rows = (await messages('bikes_busy_stations')).map(({ window, station }) => window.start + station)
    expect(new Set(rows).size).toBe(rows.length)
  }

  test('gets a route, a schema, lake tables, window tables and topics', async () => {
    expect(blocks('ts')[0]).toBe(bikes)
    const [rides, result] = blocks('csv')
    await platform.json(['import', 'bike_rides', file('rides.csv', rides)])
    const posted = await platform.post('/ingest-bike-rides', /-d '(.*)'/.exec(guide)[1])
    expect(posted).toMatchObject({ status: 200, body: { accepted: 1 } })
    await platform.wait()
    expect(guide).toContain(revenue)
    expect((await platform.weir(['sql', '--warehouse', '--format', 'csv', revenue])).stdout.replaceAll('\r', '')).toBe(
      result,
    )
    const counts =
      'select (from bronze.bike_rides select count(*)) as bronze, count(*) as silver from silver.bike_rides'
    expect(await platform.sql(counts)).toEqual([{ bronze: 5, silver: 4 }])
    expect(await (await fetch(`${platform.endpoints.registry}/subjects`)).json()).toContain('bikes_bike_rides-value')
    await eventually(async () => expect(await announcements()).toContain(blocks('json')[0].trim()))
  })

  test('a mistake in the file stops the start, by field', async () => {
    const path = file('wrong.ts', bikes.replace("field: 'price'", "field: 'cost'"))
    const { code, stderr } = await platform.weir(['serve', 'streams', '--tenant', path])
    expect(code).toBe(2)
    expect(stderr).toContain('aggregates.daily_revenue.measures.revenue.field: bike_rides has no field cost')
  })

  test('added and changed aggregates are backfilled from bronze after a crash, and nothing is announced twice', async () => {
    const [before, figures] = [await announcements(), await query(revenue)]
    await query('create view public.mine as select rides from bikes.daily_revenue')
    await platform.stop('SIGKILL')
    const edited = bikes
      .replace('aggregates: {', `aggregates: { ${blocks('ts')[1]}`)
      .replace("measures: { rides: { op: 'count' } }", "measures: { shortest: { op: 'min', field: 'minutes' } }")
    platform = await startPlatform({ dataDir: platform.dataDir, env: { WEIR_TENANTS: file('bikes.ts', edited) } })
    await platform.wait()
    expect(await query(revenue)).toEqual(figures)
    expect(await query('select sum(rides) from public.mine')).toEqual([{ sum: '4' }])
    expect(await query('select min(shortest) from bikes.busy_stations')).toEqual([{ min: '7' }])
    expect(await query('select month, station, mean_price from bikes.monthly_prices order by station')).toEqual([
      { month: '2026-05-01', station: 'Centraal', mean_price: '2.68' },
      { month: '2026-05-01', station: 'Dam', mean_price: '6.00' },
    ])
    expect(await messages('bikes_monthly_prices')).toHaveLength(2)
    expect(await announcements()).toEqual(expect.arrayContaining(before))
    await expectEachAnnouncedOnce()
  })

  test('replay repairs window tables from bronze, and announces nothing again', async () => {
    const tables = ['bikes.daily_revenue', 'bikes.busy_stations', 'tenantstreamapp.hotspotwindow']
    const contents = () => Promise.all(tables.map((table) => query(`select one::text from ${table} one order by 1`)))
    const before = await contents()
    await query(
      'update bikes.daily_revenue set rides = 0; drop table bikes.busy_stations; truncate tenantstreamapp.hotspotwindow',
    )
    await platform.json(['replay'])
    await platform.post('/ingest-bike-rides', { ride_id: 'r1', started_at: '2026-05-04 23:31' })
    await platform.wait()
    expect(await contents()).toEqual(before)
    expect(await messages('bikes_monthly_prices')).toHaveLength(2)
    await expectEachAnnouncedOnce()
  })
})

// Last, since its trips span years of daily partitions, which would slow the replay above.
describe('public data', { timeout: 300_000 }, () => {
  test.skipIf(!publicData())("Chicago's files give their totals to the cent, however often they are sent", async () => {
    const [day, portal] = ['day-2022-04-01.parquet', 'portal-export-2013-2016.csv'].map((name) =>
      publicData('taxi', name),
    )
    await platform.json(['import', 'taxi_trips', day])
    await Promise.all([portal, day, portal].map((path) => platform.json(['import', 'taxi_trips', path])))
    await platform.wait()
    for (const [from, to, trips, fare, tips, total] of [
      ['2022-01-01', '2023-01-01', 19_456, '400529.84', '47105.85', '485824.75'],
      ['2012-12-31', '2018-01-01', 1_250, '15213.76', '1518.58', '17769.19'],
    ]) {
      const sums = async (table, ...columns) => {
        const list = columns.map((column) => `sum(${column})::text`)
        const within = `window_start between '${from}' and '${to}'`
        return (await query(`select array[${list}] as sums from tenantstreamapp.${table} where ${within}`))[0].sums
      }
      expect(await sums('sumfarewindow', 'total_fare', 'tips_fare', 'total_trip_total')).toEqual([fare, tips, total])
      for (const table of ['tripstotal', 'fare_trend_monthly', 'fare_trend_quarterly', 'fare_trend_yearly']) {
        expect(await sums(table, 'trips_total', 'fare_total')).toEqual([String(trips), fare])
      }
      for (const table of ['hotspotcommunitywindow', 'hotspotwindow']) {
        expect(await sums(table, 'count')).toEqual([String(2 * trips)])
      }
    }
    for (const [table, key] of [
      ['hotspot_areas', 'pickup_community_area'],
      ['hotspot_locations', 'pickup_centroid_location'],
    ]) {
      const silver = await platform.sql(`select ${key}, count(*)::int as count from silver.taxi_trips group by 1`)
      const rows = await query(`select ${key}, count::int from tenantstreamapp.${table}`)
      expect(new Set(rows)).toEqual(new Set(silver))
    }
  })
})
