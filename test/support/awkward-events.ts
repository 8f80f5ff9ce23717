import { createHash } from 'node:crypto'

const text = JSON.stringify
/** Text that does not compress, since Postgres measures an index entry after compression. */
const noise = (length) => createHash('shake256', { outputLength: length }).update('').digest('base64').slice(0, length)

const PLAIN = {
  text: 'plain',
  money: 1,
  time: '2024-01-01T12:00:00Z',
  date: '2024-01-01',
  boolean: true,
  integer: 1,
  long: 1,
  double: 0.5,
  json: {},
}
const CHOICES = {
  currency: 'GBP',
  base: 'EUR',
  quote: 'GBP',
  payment_outcome: 'failed',
  risk_tier: 'low',
  kind: 'refund',
}

const NUMBERS = ['0', '-0', '-1', '1e-320', '1.7e308', '-1.7e308', '1e999', '"NaN"', '"Infinity"', '9'.repeat(400)]
const TIMES = ['1900-01-01T00:00:00Z', '2200-12-31T23:59:59.999999Z', '1969-12-31T23:59:59.999999Z', '0000-00-00']

/** As JSON text, by kind: values at the very edge of what is valid, and just past it. */
const AWKWARD = {
  text: [
    ...['', ' ', 'a\0b', '\ud800', '\\.', '\n\\.\n', '"\r\n,\'', '\\u0000', '\u{10ffff}\uffff', 'null', '__proto__'],
    ...['../../x', '$1 %s', ...[256, 1_024, 16_384, 16_385].map(noise)],
  ].map((value) => text(value)),
  money: [...NUMBERS, '0.0001', '0.00001', '99999999999999.9999', '-99999999999999.9999', '100000000000000'],
  time: [
    ...NUMBERS,
    ...[...TIMES, '9999-12-31', '2024-02-30', '2200-12-31T23:59:59-14:00'].map((value) => text(value)),
  ],
  date: [...NUMBERS, ...[...TIMES, '1900-01-01', '2200-12-31', '2024-02-30'].map((value) => text(value))],
  boolean: ['2', '"maybe"', '[]'],
  integer: [...NUMBERS, '2147483647', '-2147483648', '2147483648'],
  long: [...NUMBERS, '9223372036854775807', '-9223372036854775808', '9223372036854775808'],
  double: [...NUMBERS, '3.5e38', '1e21'],
  json: [
    ...['{"a":"\\u0000"}', '{"\\ud800":1}', '{"a":1e999999}', '{"__proto__":{"a":1}}', '{"a":1,"a":2}', '[]'],
    `${'{"a":'.repeat(31)}1${'}'.repeat(31)}`,
    `${'['.repeat(20_000)}${']'.repeat(20_000)}`,
    text({ a: '"'.repeat(130_000) }),
  ],
}

/** A valid event with every field. */
export function plainEvent({ columns }) {
  return Object.fromEntries(columns.map(({ name, kind }) => [name, CHOICES[name] ?? PLAIN[kind]]))
}

/** Lines of JSON: each awkward value in each field, an unknown one included, and then in all fields of a kind at once. */
export function awkwardEvents(stream) {
  const lines = []
  const add = (changes) => {
    // An id of its own, so that no event hides another as its update. They share users, devices and merchants.
    const own = stream.columns[0].kind === 'text' ? { [stream.columns[0].name]: `id-${lines.length}` } : {}
    const isFree = stream.identity.id && !(stream.identity.id in CHOICES)
    const paired = isFree ? { [stream.identity.id]: `id-${lines.length}` } : {}
    const fields = Object.entries({ ...plainEvent(stream), ...own, ...paired }).map(([name, value]) => [
      name,
      text(value),
    ])
    lines.push(`{${[...new Map([...fields, ...changes])].map(([name, value]) => `"${name}":${value}`)}}`)
  }
  const columns = [...stream.columns, { name: 'unknown', kind: 'json' }]
  for (const { name, kind } of columns) for (const value of AWKWARD[kind]) add([[name, value]])
  for (const [kind, ofKind] of Map.groupBy(columns, (column) => column.kind)) {
    const names = ofKind.map(({ name }) => name).filter((name) => !(name in CHOICES))
    for (const value of AWKWARD[kind]) add(names.map((name) => [name, value]))
  }
  const ids = stream.columns.filter(({ name, kind }) => kind === 'text' && name.endsWith('_id'))
  add(ids.map(({ name }) => [name, text(noise(1_024))]))
  return lines
}

/** Records that only a Kafka producer can make. */
export function awkwardRecords(stream) {
  const frame = (id, ...bytes) => Buffer.from([0, id >>> 24, id >>> 16, id >>> 8, id, ...bytes])
  const value = text(plainEvent(stream))
  const unreadable = [null, '', '\0', 'null', '[1]', Buffer.from([0xff, 0xfe, 0x7b]), frame(987_654, 1), frame(-1)]
  return [
    ...unreadable.map((value) => ({ value })),
    { value: frame(1, ...Array(20).fill(0xff)) },
    { value: '['.repeat(500_000) },
    { value, valid: true, key: Buffer.from([0, 0xff]), headers: { 'schema-id': '\0', '': 'x' } },
    ...['-1', '1'].map((timestamp) => ({ value, valid: true, timestamp })),
  ]
}
