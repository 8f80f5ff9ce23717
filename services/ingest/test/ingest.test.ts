import { connect } from 'node:net'
import { gzipSync } from 'node:zlib'
import { encodeDeadLetter } from '@weir/contracts'
import { LogOverloadedError, LogUnavailableError, openPostgresLog } from '@weir/log'
import { eventually } from '@weir/testkit'
import fc from 'fast-check'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { startTestIngest } from '../../../test/support/ingest.ts'
import { Admission } from '../src/admission.ts'
import { LIMITS } from '../src/limits.ts'
import { splitBody } from '../src/split-body.ts'

let ingest: Awaited<ReturnType<typeof startTestIngest>>
beforeAll(async () => {
  ingest = await startTestIngest()
})
beforeEach(async () => {
  ingest.hooks.before = async () => {}
  await ingest.take()
})
afterAll(() => ingest?.stop())

const click = (id) => `{"id":${id},"type":"view","event":{"page":"/é"}}`
const get = async (path) => (await fetch(ingest.url + path)).text()
const metric = async (name) =>
  Number(
    (await get('/metrics'))
      .split('\n')
      .find((line) => line.startsWith(name))
      .split(' ')[1],
  )

async function post(body, { route = '/collect', headers = {}, url = ingest.url } = {}) {
  const reply = await fetch(url + route, { method: 'POST', body, headers, duplex: 'half' })
  return { status: reply.status, headers: reply.headers, ...(await reply.json()) }
}

describe('routes', () => {
  test('the welcome has no other key', async () => {
    expect(await get('/')).toBe('{"message":"Welcome to Financial/Insurance Data Ingestor API!"}')
  })

  test("every stream's route takes its documented example, with a trailing slash or without", async () => {
    const { paths } = JSON.parse(await get('/openapi.json'))
    const messages = {
      '/collect': 'Events received successfully',
      '/ingest-financial-transaction': 'Financial transaction ingested successfully',
      '/ingest-insurance-claim': 'Insurance claim ingested successfully',
    }
    const others = [
      'orders',
      'payments',
      'users',
      'devices',
      'geo-events',
      'refunds',
      'labels',
      'taxi-trips',
      'bike-rides',
    ]
    for (const route of [...Object.keys(messages), ...others.map((name) => `/ingest-${name}`)]) {
      const body = JSON.stringify(paths[route].post.requestBody.content['application/json'].example)
      const expected = { status: 200, message: messages[route] ?? expect.any(String), accepted: 1, rejected: 0 }
      expect(await post(body, { route })).toMatchObject(expected)
      expect(await post(body, { route: `${route}/` })).toMatchObject(expected)
    }
    expect((await ingest.take()).payloads).toHaveLength(24)
  })

  test('the docs page loads all that it needs from its own host', async () => {
    const links = [...(await get('/docs')).matchAll(/(?:src|href)="([^"]+)"/g)].map((match) => match[1])
    expect(links.length).toBeGreaterThan(2)
    for (const link of links) {
      expect(link).toMatch(/^\/docs\//)
      expect((await fetch(ingest.url + link, { method: 'HEAD' })).status).toBe(200)
    }
    expect(await get('/docs/json')).toBe(await get('/openapi.json'))
  })

  test('pages of other sites may post to /collect, and nowhere else', async () => {
    const headers = { origin: 'https://shop.example', 'content-type': 'text/plain' }
    const preflight = await fetch(`${ingest.url}/collect`, {
      method: 'OPTIONS',
      headers: { origin: headers.origin, 'access-control-request-headers': 'content-type' },
    })
    expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([204, 'content-type'])
    for (const reply of [preflight, await post(click(1), { headers }), await post('{', { headers })]) {
      expect(reply.headers.get('access-control-allow-origin')).toBe(headers.origin)
      expect(reply.headers.get('access-control-allow-credentials')).toBe('true')
    }
    const label = '{"order_id":1,"is_fraud":true}'
    expect((await post(label, { route: '/ingest-labels', headers })).status).toBe(403)
    expect((await post(label, { route: '/ingest-labels', headers: { origin: ingest.url } })).status).toBe(200)
  })

  test("a client's own dead letters are kept with their origin", async () => {
    const letter = {
      stream: 'orders',
      original: 'a,b',
      reason: 'short',
      origin: 'x.csv row 2',
      time: 1_705_931_100_000_000,
    }
    const lines = [letter, { ...letter, stream: 'none' }].map((one) =>
      encodeDeadLetter({ ...one, original: Buffer.from('a,b') }),
    )
    expect(await post(lines.join('\n'), { route: '/dead-letters' })).toMatchObject({
      status: 207,
      accepted: 1,
      rejected: 1,
    })
    expect((await ingest.take()).letters).toEqual([letter])
  })
})

describe('bodies', () => {
  const [a, b] = [click('9223372036854775807'), click(2)]

  test.each([
    ['an array', `[\n${a} ,\n${b}\n]\n`, { 'content-type': 'application/json' }],
    ['JSON Lines', `${a}\r\n\r\n${b}\r\n`, { 'content-type': 'application/x-ndjson' }],
    ['what curl calls a form', `${a}\n${b}`, { 'content-type': 'application/x-www-form-urlencoded' }],
    ['gzip', gzipSync(`[${a},${b}]`), { 'content-encoding': 'gzip' }],
    ['gzip with no header', gzipSync(`${a}\n${b}`), {}],
    ['a byte-order mark', `\ufeff[${a},${b}]`, {}],
    ['UTF-16', Buffer.from(`\ufeff[${a},${b}]`, 'utf16le'), {}],
  ])('%s', async (_, body, headers) => {
    expect(await post(body, { headers })).toMatchObject({ status: 200, accepted: 2, rejected: 0 })
    expect(await ingest.take()).toEqual({ payloads: [a, b], letters: [] })
  })

  test('any objects come out of any layout as they went in', () => {
    const objects = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { maxKeys: 3 }), {
      minLength: 1,
      maxLength: 4,
    })
    const valuesOf = (text) => JSON.stringify([...splitBody(Buffer.from(text))].map(({ value }) => value))
    fc.assert(
      fc.property(objects, fc.constantFrom(0, 2), (events, indent) => {
        expect(valuesOf(JSON.stringify(events, null, indent))).toBe(JSON.stringify(events))
        expect(valuesOf(events.map((event) => JSON.stringify(event)).join('\n'))).toBe(JSON.stringify(events))
        expect(valuesOf(JSON.stringify(events[0], null, indent))).toBe(JSON.stringify([events[0]]))
      }),
      { seed: 11, numRuns: 300 },
    )
  })

  test.each([
    ['an array', (bad) => `[${a},${bad},${b}]`, '{"id": "x", "type":"t","event":{}}', 1, 'id'],
    ['an array with broken JSON inside', (bad) => `[${a},${bad},${b}]`, '{"id":}', 1, null],
    ['lines of which the first is cut short', (bad) => `${bad}\n${a}\n${b}`, '{"id":1,"ty', 0, null],
  ])('in %s, the bad event is listed and kept as it was sent', async (_, bodyOf, bad, index, field) => {
    const before = await metric('weir_ingest_refused_total{stream="clickstream"')
    expect(await post(bodyOf(bad))).toMatchObject({ status: 207, accepted: 2, rejected: 1, errors: [{ index, field }] })
    expect(await ingest.take()).toMatchObject({
      payloads: [a, b],
      letters: [{ stream: 'clickstream', original: bad, origin: '/collect' }],
    })
    expect(await metric('weir_ingest_refused_total{stream="clickstream"')).toBe(before + 1)
  })

  test.each([
    ['{"id":1}', 'type: is required'],
    ['not json', 'not JSON'],
    [`[${a},${b}`, 'the array is cut short'],
    ['"text"', 'must be an object'],
    [Buffer.from(a, 'latin1'), 'not UTF-8'],
    [gzipSync(a).subarray(0, 30), 'gzip data is damaged'],
    [`{"id":1e1,"x":${'['.repeat(200_000)}${']'.repeat(200_000)}}`, 'nested more than 32'],
  ])('none accepted is a validation error, with a dead letter (%#)', async (body, reason) => {
    const reply = await post(body)
    expect(reply).toMatchObject({ status: 422, accepted: 0, rejected: 1 })
    expect(reply.message).toMatch(new RegExp(`^validation error: .*${reason}`))
    expect((await ingest.take()).letters).toMatchObject([{ reason: expect.stringContaining(reason) }])
  })

  test('an empty array is fine, and an empty body is not', async () => {
    expect(await post('[]')).toMatchObject({ status: 200, accepted: 0 })
    expect(await post('')).toMatchObject({ status: 422, accepted: 0 })
  })
})

describe('limits', () => {
  const large = Buffer.alloc(LIMITS.bodyBytesMax + 1, ' ')

  test.each([
    ['a large body', () => large, '16777216 bytes:'],
    ['one of no stated length', () => new Blob([large]).stream(), '16777216 bytes:'],
    ['one that grows large', () => gzipSync(large), 'after decompression'],
    ['a long array', () => `[${'{},'.repeat(LIMITS.batchEventsMax)}{}]`, '50000 events'],
    ['too many lines', () => '{}\n'.repeat(LIMITS.batchEventsMax + 1), '50000 events'],
    ['a large event', () => `{"x":"${'x'.repeat(LIMITS.eventBytesMax)}"}`, 'the limit is 1000000'],
  ])('%s gets 413 and the limit', async (_, body, text) => {
    expect(await post(body())).toMatchObject({ status: 413, accepted: 0, message: expect.stringContaining(text) })
    expect(await metric('weir_ingest_held_bytes')).toBe(0)
  })

  test('a compression other than gzip is refused by name', async () => {
    expect(await post(click(1), { headers: { 'content-encoding': 'br' } })).toMatchObject({ status: 415 })
  })

  test('the request rate allows one second in a burst, and refills with time', async () => {
    let nowMs = 0
    const admission = new Admission(10, () => nowMs)
    const admitted = () => Array.from({ length: 30 }, () => admission.admit({ bytes: 0 })).filter((no) => !no).length
    expect(admitted()).toBe(10)
    nowMs += 500
    expect(admitted()).toBe(5)
    nowMs += 60_000
    expect(admitted()).toBe(10)

    const { url } = await ingest.addCopy({ requestsPerSecondMax: 0.001 })
    expect((await post(click(1), { url })).status).toBe(200)
    const reply = await post(click(2), { url })
    expect([reply.status, reply.headers.get('retry-after')]).toEqual([429, '1'])
  })

  test('a client that leaves in mid-body holds nothing and writes nothing', async () => {
    const socket = connect(Number(new URL(ingest.url).port), '127.0.0.1')
    socket.write(`POST /collect HTTP/1.1\r\nHost: x\r\nContent-Length: 9999\r\n\r\n${click(1)}\n`)
    await eventually(async () => (await metric('weir_ingest_held_bytes')) > 0)
    socket.destroy()
    await eventually(async () => (await metric('weir_ingest_held_bytes')) === 0)
    expect((await ingest.take()).payloads).toEqual([])
  })
})

describe('the log', () => {
  test('while it is slow nothing is answered, and what does not fit in memory gets 429', async () => {
    const gate = Promise.withResolvers()
    let waiting = 0
    ingest.hooks.before = () => {
      waiting++
      return gate.promise
    }
    const body = click(1).padEnd(15 * 1024 * 1024)
    const before = await metric('weir_ingest_accepted_total{stream="clickstream"')
    let answered = 0
    const held = []
    for (let count = 1; count <= 4; count++) {
      held.push(post(`[${body}]`).finally(() => answered++))
      await eventually(() => waiting === count)
    }
    const turnedAway = await post(`[${body}]`)
    expect([turnedAway.status, turnedAway.headers.get('retry-after'), answered]).toEqual([429, '1', 0])
    expect(await metric('weir_ingest_accepted_total{stream="clickstream"')).toBe(before)
    gate.resolve()
    expect((await Promise.all(held)).map(({ status }) => status)).toEqual([200, 200, 200, 200])
    expect(await metric('weir_ingest_accepted_total{stream="clickstream"')).toBe(before + 4)
  })

  test('when its queue is full the reply is 429', async () => {
    ingest.hooks.before = () => Promise.reject(new LogOverloadedError(1))
    expect(await post(click(1))).toMatchObject({ status: 429, accepted: 0 })
  })

  test('when it answers but takes no write, ingest is not ready until a write succeeds', async () => {
    const ready = async () => (await fetch(`${ingest.url}/ready`)).text()
    ingest.hooks.before = () => Promise.reject(new LogUnavailableError('No space left on device'))
    await eventually(async () => (await post(click(1))).status === 503 && (await ready()).includes('No space left'))
    ingest.hooks.before = async () => {}
    expect((await post(click(1))).status).toBe(200)
    expect(await ready()).toBe('{"status":"ready"}')
  })

  test('when it is gone the reply is 503, also for a refusal that could not be kept', async () => {
    const log = await openPostgresLog(ingest.postgres.database)
    const { url } = await ingest.addCopy({ log })
    await log.close()
    for (const body of [click(1), '{']) {
      const reply = await post(body, { url })
      expect([reply.status, reply.headers.get('retry-after'), reply.accepted]).toEqual([503, '1', 0])
    }
  })
})

describe('imports', () => {
  const headers = { 'weir-import-id': 'a-1' }
  const started = { type: 'started', import_id: 'a-1', file: 'é.csv', stream: 'orders', preset: null, rows: 2 }
  const about = { dates: { from: '2024-01-01', to: '2024-01-02' }, totals: [{ currency: null, amount: '-1.5000' }] }
  const record = (event) => post(JSON.stringify(event), { route: '/imports' })

  test('its start and end are recorded', async () => {
    const events = [
      { ...started, ...about },
      { type: 'finished', import_id: 'a-1', accepted: 1, rejected: 1 },
    ]
    for (const event of events) expect((await record(event)).status).toBe(200)
    expect((await ingest.take()).imports).toEqual(events)
  })

  test.each([
    [{ type: 'undone' }, 'weir imports undo'],
    [{ type: 'paused' }, 'type'],
    [{ import_id: 'A 1' }, 'import_id'],
    [{ stream: 'nothing' }, 'stream'],
    [{ file: 'x'.repeat(5_000) }, 'file'],
    [{ rows: -1 }, 'rows'],
    [{ dates: { from: 'today' } }, 'dates.from'],
    [{ totals: [{ currency: 'EUR', amount: 1.5 }] }, 'totals.amount'],
    [{ type: 'finished', accepted: 1 }, 'rejected'],
  ])('a faulty record is refused, and nothing is written (%#)', async (change, cause) => {
    expect(await record({ ...started, ...change })).toMatchObject({
      status: 422,
      message: expect.stringContaining(cause),
    })
    expect(await ingest.take()).toEqual({ payloads: [], letters: [] })
  })

  test("its id is a header of its events and dead letters, and no part of an event's content", async () => {
    const records = []
    ingest.hooks.before = async (written) => void records.push(...written)
    const letter = { stream: 'orders', original: Buffer.from('a'), reason: 'r', origin: 'o', time: 0 }
    await post(click(1))
    await post(`${click(1)}\n{}`, { headers })
    await post(encodeDeadLetter(letter), { route: '/dead-letters', headers })
    expect(records.map((one) => one.headers.weir_import_id)).toEqual([undefined, 'a-1', 'a-1', 'a-1'])
    expect(records[1].value).toEqual(records[0].value)
  })

  test.each(['', 'A', '-a', 'a,b', 'a'.repeat(65)])('the malformed id %j turns the request away', async (id) => {
    const reply = await post(click(1), { headers: { 'weir-import-id': id } })
    expect(reply).toMatchObject({ status: 400, message: expect.stringContaining('weir-import-id') })
    expect(await ingest.take()).toEqual({ payloads: [], letters: [] })
  })
})
