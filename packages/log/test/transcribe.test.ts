import { avroSchemaOf, parseEvent, STREAMS, streamNamed } from '@weir/contracts'
import { openWire, postgresRegistry, TextWriter, type Wire } from '@weir/log'
import { type TestDatabase, testDatabase } from '@weir/testkit'
import avsc from 'avsc'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'

let db: TestDatabase
let wire: Wire
beforeAll(async () => {
  db = await testDatabase()
  wire = await openWire(postgresRegistry(db.database), STREAMS)
})
afterAll(() => db.drop())

function transcribed(stream, value: Buffer) {
  const out = new TextWriter(8)
  out.ascii('before')
  const isPlain = wire.transcriber(stream)(value, out)
  const text = String(out.written())
  if (!isPlain) expect(text).toBe('before')
  return isPlain ? text.slice('before'.length) : null
}

test('a plain order is written out with exact amounts and times', () => {
  const orders = streamNamed('orders')
  const text =
    '{"order_id":"o 1","created_ts":"2024-01-22T03:04:05.060Z","total_amount":1200.0305,"currency":"EUR",' +
    '"updated_ts":"2024-02-29T23:59:59.000007Z","is_fraud":false}'
  expect(transcribed(orders, wire.encode(orders, parseEvent(orders, JSON.parse(text)).event).value)).toBe(text)
})

const mostly = (usual, odd) => fc.oneof({ arbitrary: usual, weight: 12 }, { arbitrary: odd, weight: 1 })
const ODD_TEXTS = ['', ' ', ' a', 'a ', 'usd', 'USDX', 'é', '"', '\\', '\n', '\0', '\x7f', 'Low', 'x'.repeat(257)]

/** What a producer that knows the schema, but not the contract, might write. */
function valuesOf({ kind, form, oneOf }) {
  const words = oneOf ?? (form === 'currency' ? ['USD'] : ['a', 'two words', '~!', 'x'.repeat(256)])
  return {
    text: mostly(fc.constantFrom(...words), fc.constantFrom(...ODD_TEXTS)),
    money: mostly(fc.uint8Array({ minLength: 1, maxLength: 6 }), fc.uint8Array({ maxLength: 9 })).map(Buffer.from),
    time: mostly(
      fc.tuple(fc.nat(), fc.constantFrom(0, 1, 1000, 999_999)).map(([seconds, micros]) => seconds * 1e6 + micros),
      fc.constantFrom(-1, -4e15, Date.UTC(2201, 0) * 1000 - 1, Date.UTC(2201, 0) * 1000).filter((us) => us < 2 ** 52),
    ),
    boolean: fc.boolean(),
    double: mostly(fc.double(), fc.constantFrom(0, -0, 1e21, 2 ** 53 - 1, Number.NaN, Infinity)),
  }[kind]
}

test.each(STREAMS.filter((stream) => stream.wire === 'avro'))(
  'whatever is transcribed of $name is what decoding gives, for damaged records too',
  async (stream) => {
    const type = avsc.Type.forSchema(structuredClone(avroSchemaOf(stream)))
    const frame = Buffer.from([0, 0, 0, 0, wire.schemaId(stream)])
    const fields = Object.entries(stream.fields).map(([name, field]) => [
      name,
      field.required ? valuesOf(field) : fc.option(valuesOf(field)),
    ])
    const records = fc.record({
      ...Object.fromEntries(fields),
      _extra: mostly(fc.constant(null), fc.constant('{"a":1}')),
    })
    const damages = fc.option(fc.tuple(fc.nat(), fc.nat(255)), { freq: 2 })
    let plain = 0
    for (const [record, damage] of fc.sample(fc.tuple(records, damages), { seed: 7, numRuns: 1500 })) {
      const value = Buffer.concat([frame, type.toBuffer(record)])
      if (damage) value[damage[0] % value.length] = damage[1]
      const text = transcribed(stream, value)
      if (text === null) continue
      plain++
      const [decoded] = await wire.decode(stream, [{ offset: 0, timestampMs: 0, key: null, headers: {}, value }])
      expect([decoded.kind, decoded.payload()]).toEqual(['event', text])
    }
    expect(plain).toBeGreaterThan(100)
    expect(plain).toBeLessThan(1400)
  },
)

test.each([
  [
    'orders',
    '{"order_id":"o","created_ts":"2024-01-22T03:04:05.060","total_amount":1,"currency":"EUR","updated_ts":"2024-02-29"}',
    true,
  ],
  [
    'refunds',
    '{"refund_id":"r","amount":1,"currency":"EUR","created_ts":"2024-01-22T03:04:05Z","kind":"refund","updated_ts":"2024-02-29","status":"won","x":1}',
    false,
  ],
  ['payments', '{"order_id":"o","updated_ts":"soon"}', false],
  [
    'financial_transactions',
    '{"transaction_id":"t","timestamp":"2024-01-22","account_id":"a","amount":1,"currency":"EUR","transaction_type":"fee"}',
    false,
  ],
])('zoneless times and lenient fields of %s come through the log as they were sent', async (name, text, isPlain) => {
  const stream = streamNamed(name)
  const { event } = parseEvent(stream, JSON.parse(text))
  const { value, headers = {} } = wire.encode(stream, event)
  const [decoded] = await wire.decode(stream, [{ offset: 0, timestampMs: 0, key: null, headers, value }])
  expect([decoded.event, decoded.payload()]).toEqual([event, text])
  const out = new TextWriter(8)
  expect(wire.transcriber(stream)(value, out, headers) && String(out.written())).toBe(isPlain && text)
})

test("a producer's zoneless header counts only where it can be true", async () => {
  const orders = streamNamed('orders')
  const sent = { order_id: 'o', created_ts: '2024-01-22T03:04:05Z', total_amount: 1, currency: 'EUR' }
  const { value } = wire.encode(orders, parseEvent(orders, sent).event)
  const headers = { weir_zoneless: 'created_ts=date,updated_ts=time,currency=time,__proto__=date,,=' }
  const [decoded] = await wire.decode(orders, [{ offset: 0, timestampMs: 0, key: null, headers, value }])
  expect(JSON.parse(decoded.payload())).toEqual(sent)
  expect(wire.transcriber(orders)(value, new TextWriter(8), headers)).toBe(false)
})
