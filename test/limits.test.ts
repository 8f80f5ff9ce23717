import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { STREAMS } from '@weir/contracts'
import { eventually, spawnWeir, startCluster, tempDir } from '@weir/testkit'
import { afterAll, expect, test } from 'vitest'
import { awkwardEvents, awkwardRecords, plainEvent } from './support/awkward-events.ts'

const MIB = 2 ** 20
const HEAP_MIB_MAX = 256
const RESIDENT_MIB_MAX = 700
const WORKERS = ['bronze', 'silver', 'gold', 'streams']

// So that awkward times are read in a zone, and awkward rates are used.
const settings = join(tempDir(), 'weir.json')
writeFileSync(settings, JSON.stringify({ timezone: 'Pacific/Kiritimati', currency: 'EUR' }))
// Every process runs under a cap on its heap, and ends if it needs more.
const cluster = await startCluster({
  services: [],
  args: ['--config', settings],
  env: { NODE_OPTIONS: `--max-old-space-size=${HEAP_MIB_MAX}` },
})
afterAll(() => cluster.stop())
// On a topic that Weir did not make, a record's time is whatever its producer says.
await cluster.kafka.createTopics(['payments', 'acme.clickstream.raw.events'])
const [ingest, ...workers] = await Promise.all(['ingest', ...WORKERS].map((name) => cluster.add(name)))

/** Buffers lie outside the heap, so the cap alone would not notice them. */
const peakMib = () =>
  Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${ingest.process.pid}/status`, 'utf8'))[1]) / 1024
const click = (id, event = '{}') => `{"id":${id},"type":"page_view","event":${event}}\n`
const count = async (from) => (await cluster.sql(`select count(*) as n from ${from}`))[0].n

test('no awkward event, over HTTP or straight into Kafka, holds up a worker, and each is kept or named', async () => {
  let refused = 0
  for (const stream of STREAMS) {
    const lines = awkwardEvents(stream)
    const { status, body } = await cluster.post(stream.route, lines.join('\n'))
    expect([stream.name, status, body.accepted + body.rejected]).toEqual([stream.name, 207, lines.length])
    const records = awkwardRecords(stream)
    for (const one of [...lines.map((value) => ({ value })), ...records].reduce(inRequests, []))
      await cluster.kafka.send(stream.topic, one)
    // What the door refuses, the workers must refuse too.
    refused += 2 * body.rejected + records.filter(({ valid }) => !valid).length
  }
  const unreadable = awkwardRecords(STREAMS[0]).filter(({ valid }) => !valid)
  for (const topic of ['dead_letters', 'decisions']) await cluster.kafka.send(topic, unreadable)
  const last = { ...plainEvent(STREAMS[0]), order_id: 'last', currency: 'XTS', total_amount: 12.5 }
  expect((await cluster.post('/ingest-orders', last)).status).toBe(200)

  await cluster.wait()
  for (const { url, process } of workers) {
    expect(await (await fetch(`${url}/ready`)).json()).toEqual({ status: 'ready' })
    expect(process.output.stderr).not.toContain('"level":"error"')
  }
  expect(await count('bronze.dead_letters')).toBe(refused + 2 * unreadable.length - (await count('bronze.decisions')))
  expect(await cluster.warehouse(`select gmv from gold.revenue_daily where currency = 'XTS'`)).toEqual([{ gmv: 12.5 }])
}, 300_000)

/** Gathers records into requests that the broker's size limit lets through. */
function inRequests(requests, record) {
  const bytes = (records) => records.reduce((sum, { value }) => sum + Buffer.byteLength(value ?? ''), 0)
  if (requests.length === 0 || bytes([...requests.at(-1), record]) > 900_000) requests.push([])
  requests.at(-1).push(record)
  return requests
}

test('each stated limit is named in its refusal, with many such requests at once', async () => {
  const cases = [
    [Buffer.alloc(17 * MIB, ' '), 413, '16777216 bytes'],
    [Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(10 * MIB, ' ')))), 413, 'after decompression'],
    ['{}\n'.repeat(5 * MIB), 413, '50000 events'],
    [click(1, `{"page":"${'x'.repeat(MIB)}"}`), 413, 'the limit is 1000000'],
    [click(1, `${'{"a":'.repeat(100_000)}1${'}'.repeat(100_000)}`), 422, '32'],
    [`{"id":1,"event":{},"type":"${'x'.repeat(16_385)}"}`, 422, 'the limit is 16384'],
  ]
  const refusals = [...cases, ...cases, ...cases].map(async ([body, status, text]) => {
    // Together they are more than ingest holds at once, so some are told to wait first.
    const reply = await eventually(async () => {
      const answer = await cluster.post('/collect', body)
      return answer.status !== 429 && answer
    })
    expect(reply).toMatchObject({ status, body: { accepted: 0, message: expect.stringContaining(text) } })
  })
  await Promise.all(refusals)
  expect(peakMib()).toBeLessThan(RESIDENT_MIB_MAX)
})

test('while the broker is away ingest turns a flood away at flat memory, and an import waits and goes on', async () => {
  const file = join(tempDir(), 'users.csv')
  writeFileSync(
    file,
    ['user_id,country', ...Array.from({ length: 5_000 }, (_, row) => `imported-${row},GB`)].join('\n'),
  )
  await cluster.kafka.stop()
  const importing = spawnWeir(['import', 'users', file, '--data', cluster.dataDir], { env: cluster.env })

  const body = Buffer.from(click(1, `{"page":"${'x'.repeat(500)}"}`).repeat(8_000))
  const replies = new Set()
  const sender = async () => {
    for (let sentMib = 0; sentMib < 64 && !replies.has('503 1'); sentMib += body.length / MIB) {
      const reply = await fetch(`${ingest.url}/collect`, { method: 'POST', body })
      await reply.arrayBuffer()
      replies.add(`${reply.status} ${reply.headers.get('retry-after')}`)
    }
  }
  await Promise.all(Array.from({ length: 48 }, sender))
  expect([...replies].sort()).toEqual(['429 1', '503 1'])
  expect(peakMib()).toBeLessThan(RESIDENT_MIB_MAX)

  await eventually(() => expect(importing.output.stderr).toMatch(/wait/i))
  await cluster.kafka.start()
  expect(await importing.ended).toMatchObject({ code: 0 })
  await cluster.wait()
  expect(await count(`silver.users where user_id like 'imported-%'`)).toBe(5_000)
}, 300_000)
