import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { sleep } from '@weir/runtime'
import { eventually, startCluster, tempDir } from '@weir/testkit'
import { afterAll, expect, test } from 'vitest'
import { tripAt } from '../bench/windows/trips.ts'
import taxi from '../tenants/taxi.ts'

const RAW_CLICKS = 'acme.clickstream.raw.events'
const ROUND_EVENTS = 50
const ROUNDS_MAX = 1_500
const FIRST_ID = 2n ** 62n
const FIRST_TRIP_MS = Date.parse('2024-01-01T00:00:00Z')

// The shipped tenant, but quicker to take its input as ended.
const tenant = join(tempDir(), 'taxi.json')
writeFileSync(tenant, JSON.stringify({ ...taxi, watermark: { quiet: '6s' } }))
const cluster = await startCluster({
  services: ['ingest', 'bronze', 'streams', 'streams'],
  args: ['--tenant', tenant],
  env: { KAFKA_SESSION_TIMEOUT_MS: '6000' },
})
afterAll(() => cluster.stop())

const read = async (topic) =>
  (await cluster.kafka.readAll(topic)).map(({ key, value }) => ({ key, text: String(value) }))
const click = (number, page = 'home') =>
  `{"id":${FIRST_ID + BigInt(number)},"type":"page_view","event":{"page":"${page}"}}`

async function processed(worker) {
  const text = await (await fetch(`${worker.url}/metrics`)).text()
  return Number(/^weir_window_processed_events_total\{.*\} (\d+)/m.exec(text)[1])
}

test('with workers killed and added, each click is enriched once and each window announced once', async () => {
  const startedMs = Date.now()
  const trips = []
  let faulting = true
  const sending = (async () => {
    for (let round = 0; faulting && round < ROUNDS_MAX; round++) {
      const numbers = Array.from({ length: ROUND_EVENTS }, (_, place) => round * ROUND_EVENTS + place)
      trips.push(...numbers.map((number) => tripAt(number, FIRST_TRIP_MS + number * 100)))
      // The trips of the round before, and a click of the first round, come again.
      const replies = await Promise.all([
        cluster.post('/ingest-taxi-trips', trips.slice(-2 * ROUND_EVENTS)),
        cluster.post('/collect', `[${[...numbers, 0].map((number) => click(number))}]`),
      ])
      expect(replies.map(({ status }) => status)).toEqual([200, 200])
      await sleep(150)
    }
  })()

  const [first, second] = cluster.copies('streams')
  await eventually(async () => (await processed(first)) > 0 && (await processed(second)) > 0)
  await first.stop('SIGKILL')
  const third = await cluster.add('streams')
  await second.stop('SIGKILL')
  await eventually(async () => (await processed(third)) > 0)
  await first.start()
  await eventually(async () => (await processed(first)) > 0)
  faulting = false
  await sending
  await cluster.kafka.send(RAW_CLICKS, [
    { value: 'not JSON' },
    { value: '{"id":"x","type":"page_view","event":{}}' },
    { value: click(0, 'cart') },
  ])

  const expected = new Map()
  for (const trip of trips) {
    const newest = Math.floor(Date.parse(trip.trip_start_timestamp) / 30_000) * 30_000
    for (const start of [newest, newest - 30_000]) {
      const key = `${new Date(start).toISOString()} ${trip.pickup_community_area}`
      expected.set(key, (expected.get(key) ?? 0) + 1)
    }
  }
  const announced = await eventually(async () => {
    const all = await read('tenantstreamapp_hotspotCommunityPickupWindowStream')
    return all.length >= expected.size && all.map(({ text }) => JSON.parse(text))
  })
  const counts = announced.map(({ window, pickup_community_area, count }) => [
    `${window.start} ${pickup_community_area}`,
    count,
  ])
  expect(counts.sort()).toEqual([...expected].sort())
  expect(await read('tenantstreamapp_late')).toEqual([])

  const clicks = await eventually(async () => {
    const all = await read('acme.clickstream.latest.events')
    return all.length > trips.length && all
  })
  const ids = [0, ...trips.keys()].map((number) => String(FIRST_ID + BigInt(number)))
  expect(clicks.map(({ key }) => key).sort()).toEqual(ids)
  const { id } = await (await fetch(`${cluster.registry.url}/subjects/${RAW_CLICKS}-value/versions/latest`)).json()
  const added = `,"correlation_id":${ids[0]},"schema_id":${id},"ingestion_timestamp":"`
  const cart = clicks.find(({ text }) => text.includes('cart')).text
  expect(cart).toContain(click(0, 'cart').slice(0, -1) + added)
  expect(Date.parse(JSON.parse(cart).ingestion_timestamp)).toBeGreaterThan(startedMs)
  expect(Date.parse(JSON.parse(cart).ingestion_timestamp)).toBeLessThan(Date.now())

  const letters = `select count(*) as count from bronze.dead_letters where stream = 'clickstream'`
  await eventually(async () => expect(await cluster.sql(letters)).toEqual([{ count: 2 }]))
}, 300_000)
