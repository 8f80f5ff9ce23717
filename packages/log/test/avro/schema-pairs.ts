import fc from 'fast-check'

const logical = (type: string, logicalType: string, more = {}) => ({ type, logicalType, ...more })
const recordOf = (name: string, fields: object[], more = {}) => ({ type: 'record', name, fields, ...more })
const enumOf = (name: string, symbols: string, more = {}) => ({ type: 'enum', name, symbols: [...symbols], ...more })
const linked = (value: string) =>
  recordOf('Link', [
    { name: 'next', type: ['null', 'Link'] },
    { name: 'value', type: value },
  ])

/** Types that differ from a neighbour in one of the ways that Avro's rules of resolution mention. */
const TYPES: unknown[] = [
  ...['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'],
  logical('int', 'date'),
  logical('long', 'timestamp-millis'),
  logical('long', 'timestamp-micros'),
  logical('bytes', 'decimal', { precision: 18, scale: 4 }),
  logical('bytes', 'decimal', { precision: 9, scale: 2 }),
  { type: 'fixed', name: 'F', size: 4 },
  { type: 'fixed', name: 'F', size: 8 },
  { type: 'fixed', name: 'G', size: 4 },
  { type: 'fixed', name: 'G', size: 4, aliases: ['F'] },
  enumOf('E', 'AB'),
  enumOf('E', 'CBA'),
  enumOf('E', 'A', { default: 'A' }),
  enumOf('E', 'AB', { namespace: 'other' }),
  enumOf('D', 'AB', { aliases: ['other.E'] }),
  ...['int', 'long', ['null', 'int']].flatMap((items) => [
    { type: 'array', items },
    { type: 'map', values: items },
  ]),
  ['int'],
  ['null', 'int'],
  ['long', 'null'],
  ['null', 'string', 'double'],
  ['null', enumOf('E', 'A')],
  ['null', recordOf('R', [{ name: 'a', type: 'long' }]), recordOf('S', [])],
  recordOf('R', []),
  recordOf('R', [{ name: 'a', type: 'int' }]),
  recordOf('R', [{ name: 'a', type: 'long', default: 0 }]),
  recordOf('R', [{ name: 'b', type: 'int', aliases: ['a'] }]),
  recordOf('R', [{ name: 'a', type: 'string', default: '' }], { namespace: 'other' }),
  recordOf('S', [{ name: 'a', type: 'int' }]),
  recordOf('S', [{ name: 'a', type: 'int' }], { aliases: ['R'] }),
  linked('int'),
  linked('long'),
]

const fields = fc.uniqueArray(
  fc.record(
    {
      name: fc.constantFrom('a', 'b', 'c'),
      shape: fc.constantFrom(
        { type: 'int' },
        { type: 'long' },
        { type: 'long', default: 1 },
        { type: ['null', 'long'] },
        { type: ['null', 'long'], default: null },
        { type: ['null', 'string'], default: null },
      ),
    },
    { noNullPrototype: true },
  ),
  { selector: ({ name }) => name },
)
const events = fields.map((list) =>
  recordOf(
    'Event',
    list.map(({ name, shape }) => ({ name, ...shape })),
  ),
)

/** Old and new: every type against every other as one field, then seeded records that gain, lose and change fields. */
export function schemaPairs(seed: number): [object, object][] {
  const holding = TYPES.map((type) => recordOf('Event', [{ name: 'value', type }]))
  return [
    ...holding.flatMap((old) => holding.map((next) => [old, next])),
    ...fc.sample(fc.tuple(events, events), { seed, numRuns: 500 }),
  ]
}
