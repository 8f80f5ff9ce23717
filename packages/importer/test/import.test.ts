import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { DuckDBInstance } from '@duckdb/node-api'
import { moneyToUnits, parseEvent, parseValue, streamNamed, unitsToMoney } from '@weir/contracts'
import { LogOverloadedError, LogUnavailableError } from '@weir/log'
import { publicData, tempDir, weir } from '@weir/testkit'
import { describe, expect, test } from 'vitest'
import { openIngestClient } from '../src/index.ts'
import { fileOf, startImporting } from './importing.ts'

const { ingest, run } = await startImporting()

async function parquetOf(query, name = 'in.parquet') {
  const path = join(tempDir(), name)
  const duck = await (await DuckDBInstance.create()).connect()
  await duck.run(`copy (${query}) to '${path}'`)
  duck.closeSync()
  return path
}

const HEADER = 'order_id,created_ts,total_amount,currency,shipping_country'
const CLEAN = `${HEADER}\n1,2024-01-02 13:45:00,1234.5,EUR,Côte d’Or\n2,2024-01-22 00:00:00,7,EUR,\n`
const EVENTS = [
  {
    order_id: '1',
    created_ts: '2024-01-02T13:45:00',
    total_amount: 1234.5,
    currency: 'EUR',
    shipping_country: 'Côte d’Or',
  },
  { order_id: '2', created_ts: '2024-01-22T00:00:00', total_amount: 7, currency: 'EUR' },
]
const withDates = (first, second) => CLEAN.replace('2024-01-02 13:45:00', first).replace('2024-01-22 00:00:00', second)
const withAmounts = (first, second, delimiter = ';') =>
  CLEAN.replaceAll(',', delimiter)
    .replace('1234.5', first)
    .replace(`${delimiter}7`, () => delimiter + second)
const manyRows = (count) =>
  `${HEADER}\n${Array.from({ length: count }, (_, id) => `${id},2024-01-02,1,EUR,\n`).join('')}`

describe('files as people save them give the same events', () => {
  test.each([
    ['clean', CLEAN],
    ['gzipped', gzipSync(CLEAN)],
    ['a BOM and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['UTF-16 with tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['UTF-16, big-endian, with no BOM', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(CLEAN.replace('’', '\x92'), 'latin1')],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['title rows', `Orders, January\nCurrency,EUR\n\n${CLEAN}`],
    ['a sep line, semicolons and decimal commas', `sep=;\n${withAmounts('1.234,50', '7,00')}`],
    ['dollars', withAmounts('"$1,234.50"', '$7.00', ',')],
    [
      'names as words, and spaces',
      CLEAN.replace(HEADER, 'Order ID,Created-TS,TotalAmount,CURRENCY,Shipping Country').replaceAll(',', ' , '),
    ],
    ['trailing separators and empty rows', `${CLEAN.replaceAll('\n', ',\n  \n')},,,,,\n`],
    ['ids and gaps from pandas', CLEAN.replace('\n1,', '\n1.0,').replace('EUR,\n', 'EUR,NULL\n')],
    ['the day first, shown by the last row', withDates('02/01/2024 13:45', '22/01/2024 00:00')],
    ['the month first, shown by the last row', withDates('1/2/2024 1:45:00 PM', '01/22/2024 12:00:00 AM')],
    ['named months', withDates('2 Jan 2024 13:45', '"January 22, 2024 00:00"')],
    ['a JSON array', JSON.stringify(EVENTS, null, 2)],
    ['NaN from Python', JSON.stringify(EVENTS).replace('"EUR"}', '"EUR","user_id":NaN}')],
    ['gzipped JSON Lines', gzipSync(EVENTS.map((event) => JSON.stringify(event)).join('\n'))],
  ])('%s', async (_, content) => {
    const { events, error, rows, accepted, rejected } = await run(fileOf(content))
    expect({ events, error, rows, accepted, rejected }).toEqual({ events: EVENTS, rows: 2, accepted: 2, rejected: 0 })
  })

  test('epoch seconds and milliseconds, which are in UTC', async () => {
    const { events } = await run(fileOf(withDates('1704203100', '1705881600000')))
    expect(events).toEqual(EVENTS.map((event) => ({ ...event, created_ts: `${event.created_ts}Z` })))
  })

  test('Parquet, with exact decimals and ids, floats, NaN and both kinds of timestamp', async () => {
    const path = await parquetOf(
      `select 9007199254740993 as order_id, timestamp '2024-01-02 14:45:00' as created_ts,
      99999999999999.9999::decimal(18,4) as total_amount, 'EUR'::blob as currency, 'nan'::double as user_id,
      timestamptz '2024-01-02 13:45:00.000001Z' as updated_ts, 0.1::float as weight, -0.5::decimal(2,2) as share, {a: [1]} as "x""y"`,
      'in[1].parquet',
    )
    expect((await run(path, { timezone: 'Europe/Paris' })).payloads).toEqual([
      '{"order_id":"9007199254740993","created_ts":"2024-01-02T13:45:00Z","total_amount":99999999999999.9999,' +
        '"currency":"EUR","updated_ts":"2024-01-02T13:45:00.000001Z","share":-0.5,"weight":0.1,"x\\"y":{"a":[1]}}',
    ])
  })

  test.each([
    [
      ['536,365', '17,850.0', '12'],
      ['536365', '17850', '12'],
    ],
    [
      ['536,365', '536366'],
      ['536,365', '536366'],
    ],
    [
      ['1.0', '1.5', '007'],
      ['1.0', '1.5', '007'],
    ],
    [
      ['1.100', '1.200'],
      ['1.100', '1.200'],
    ],
  ])('the ids %j are %j', async (written, read) => {
    const { events } = await run(fileOf([HEADER, ...written.map((id) => `"${id}",2024-01-02,1,EUR,`)].join('\n')))
    expect(events.map((event) => event.order_id)).toEqual(read)
  })

  test('what was assumed is said', async () => {
    const { notes } = await run(fileOf(Buffer.from(`Title\n${CLEAN.replace('’', '\x92')}`, 'latin1')))
    expect(notes).toEqual([
      expect.stringContaining('read as windows-1252'),
      expect.stringContaining('the header is row 2'),
    ])
  })
})

describe('what is ambiguous is refused with the flag that decides', () => {
  const cyrillic = Buffer.from(CLEAN.replace('Côte d’Or', '\xd0\xee\xf1\xf1\xe8\xff'), 'latin1')
  test.each([
    [
      withDates('02/01/2024', '03/01/2024'),
      '"02/01/2024" in row 2 could have the day or the month first; say which with --date-order',
      { dateOrder: 'dmy' },
      { created_ts: '2024-01-02' },
    ],
    [withDates('13/01/2024', '01/13/2024'), '--date-order', { dateOrder: 'dmy' }, { created_ts: '2024-01-13' }],
    [withDates('24/01/15', '24/01/16'), 'two-digit year', { dateOrder: 'ymd' }, { created_ts: '2024-01-15' }],
    [withAmounts('1.234', '7'), '--decimal', { decimal: 'comma' }, { total_amount: 1234 }],
    [withAmounts('"1,234"', '7', ','), '--decimal', { decimal: 'comma' }, { total_amount: 1.234 }],
    [cyrillic, '--encoding', { encoding: 'windows-1251' }, { shipping_country: 'Россия' }],
    [
      CLEAN.replace('total_amount', 'Totl Amount'),
      `the nearest is "Totl Amount": use --map 'total_amount=Totl Amount'`,
      { map: ['total_amount=Totl Amount'] },
      { total_amount: 1234.5 },
    ],
    [
      CLEAN.replace('country', 'county'),
      '--map shipping_country=shipping_county, or --map shipping_country= if',
      { map: ['shipping_country='] },
      { shipping_county: 'Côte d’Or' },
    ],
  ])('%#', async (content, message, flags, first) => {
    const file = fileOf(content)
    expect(await run(file)).toMatchObject({
      error: { exitCode: 2, message: expect.stringContaining(message) },
      payloads: [],
      letters: [],
    })
    expect((await run(file, flags)).events[0]).toMatchObject(first)
  })
})

test.each([
  ['', {}, 'it is empty'],
  [gzipSync(manyRows(20_000)).subarray(0, -20), {}, 'gzip data is damaged or cut short'],
  [JSON.stringify(EVENTS).slice(0, -9), {}, 'cut short after row 1'],
  ['PK\x03\x04…', {}, 'damaged or cut short'],
  [`${JSON.stringify(EVENTS)} // end`, {}, 'not JSON after row 2: "// end"'],
  ['PAR1…', {}, 'cannot be read as Parquet'],
  [CLEAN.replace('shipping_country', 'currency'), {}, 'two columns are named "currency"'],
  [CLEAN, { file: '/no/such.csv' }, 'there is no such file'],
  [CLEAN, { stream: 'order' }, 'did you mean orders?'],
  [CLEAN, { timezone: 'Europe/Pariss' }, 'did you mean Europe/Paris?'],
  [CLEAN, { map: ['usr_id=x'] }, 'did you mean user_id?'],
  [CLEAN, { map: ['Who=user_id'] }, 'the field comes first: --map user_id=Who'],
  [CLEAN, { map: ['user_id=Who'] }, 'no column is named "Who"'],
  [CLEAN, { set: ['currency=euros'] }, 'three-letter currency code'],
])('an unusable file or flag sends nothing (%#)', async (content, options, message) => {
  expect(await run(fileOf(content), options)).toMatchObject({
    error: { exitCode: 2, message: expect.stringContaining(message) },
    payloads: [],
    letters: [],
  })
})

describe('refused rows', () => {
  test('each is named as a spreadsheet numbers it, is kept, and blocks nothing', async () => {
    const rows = [
      'a,2024-01-02,1,EUR,"two\nlines"',
      '',
      'b,2024-07-02 00:00,-1,EUR,',
      'c,2024-01-02,1,234.50,EUR,',
      'd,2024-01-02,1',
      '5.3E+11,2024-01-02,1,EUR,',
      'e,"2024',
      'f,2024-01-02,1,EUR,\xff',
      'g,2024-01-02,1,EUR,\xc3\xa9',
    ]
    const result = await run(fileOf(Buffer.from([HEADER, ...rows].join('\n'), 'latin1')), { timezone: 'Europe/Paris' })
    expect(result).toMatchObject({ rows: 8, accepted: 2, rejected: 6, events: [{ order_id: 'a' }, { order_id: 'g' }] })
    expect(result.refused.map(({ row, reason }) => `${row} ${reason}`)).toEqual([
      '4 total_amount: must be 0 or more, not "-1"',
      '5 the row has a cell count of 6, but the header has 5',
      '6 the row has a cell count of 3, but the header has 5',
      '7 order_id: "5.3E+11" is an id that a spreadsheet has rounded to an exponent',
      '8 the row has a quote that is never closed',
      expect.stringContaining('9 the row holds bytes that are not utf-8'),
    ])
    expect(result.letters.map(({ origin }) => origin)).toEqual([4, 5, 6, 7, 8, 9].map((row) => `in.csv row ${row}`))
    expect(JSON.parse(result.letters[0].original)).toMatchObject({ order_id: 'b', created_ts: '2024-07-01T22:00:00Z' })
    expect(result.letters[1].original).toBe(rows[3])
    const rounded = JSON.parse(result.letters[3].original)
    expect(rounded.order_id).toEqual({ unread: '5.3E+11' })
    expect(parseEvent(streamNamed('orders'), rounded).ok).toBe(false)
  })

  test("a spreadsheet's error is no id, and nor is a 64-bit one that it has rounded", async () => {
    const errors = await run(
      fileOf(`${HEADER},user_id\n#REF!,2024-01-02,1,EUR,,\n#1,2024-01-02,1,EUR,,#NAME?\n#2,2024-01-02,1,EUR,,`),
    )
    expect([errors.events[0].order_id, errors.rejected]).toEqual(['#2', 2])
    const clicks = await run(fileOf('id,type,event\n1.23456789012346E+18,view,{}\n1E+3,view,{}'), {
      stream: 'clickstream',
    })
    expect([clicks.events[0].id, clicks.refused[0].reason]).toEqual([1000, expect.stringContaining('rounded')])
  })

  test('rows that two stray quotes would join are not taken for one', async () => {
    const rows = [
      'a\t"Open\t2024-01-02\t1\tEUR',
      'b\tlid\t2024-01-02\t2\tEUR',
      'c\tpan 12"\t2024-01-02\t4\tEUR',
      'd\t"two\nlines"\t2024-01-02\t8\tEUR',
    ]
    const { events, refused, letters } = await run(
      fileOf(['order_id\titem\tcreated_ts\ttotal_amount\tcurrency', ...rows].join('\n')),
    )
    expect([events, refused]).toMatchObject([
      [{ order_id: 'd' }],
      [{ row: 2, reason: expect.stringContaining('joins it') }],
    ])
    expect(letters[0].original).toBe(rows.slice(0, 3).join('\n'))
  })

  test('a time that --set gives keeps the zone of --timezone in its dead letter', async () => {
    const flags = { set: ['created_ts=2024-07-02 00:30'], timezone: 'Europe/Paris' }
    const { events, letters } = await run(fileOf('order_id,total_amount,currency\na,1,EUR\nb,1,\n'), flags)
    const times = [events[0], JSON.parse(letters[0].original)].map((event) => event.created_ts)
    expect(times).toEqual(['2024-07-01T22:30:00Z', '2024-07-01T22:30:00Z'])
  })

  test('in JSON Lines they are named by line', async () => {
    const { refused, accepted } = await run(
      fileOf(`{"order_id":\n\n${JSON.stringify(EVENTS[0])}\n[]\n${JSON.stringify(EVENTS[1])}`, 'in.jsonl'),
    )
    expect([accepted, refused.map(({ row }) => row)]).toEqual([2, [1, 4]])
  })
})

describe('flags', () => {
  test('one that would be misread, or would do nothing, is refused', async () => {
    const ambiguous = await run(fileOf(CLEAN), { set: ['updated_ts=03/04/2024'], dateOrder: 'dmy' })
    expect(ambiguous.error.message).toContain('write the year first')
    const idle = await run(fileOf('{"id":1,"type":"view","event":{}}', 'in.jsonl'), {
      stream: 'clickstream',
      restamp: true,
    })
    expect(idle.error.message).toContain('clickstream has no time field')
  })

  test('user_ip and device_os are not taken for misspelt ids', async () => {
    const { events } = await run(fileOf(`${HEADER},user_ip,device_os\n1,2024-01-02,1,EUR,,::1,iOS\n`))
    expect(events).toMatchObject([{ user_ip: '::1', device_os: 'iOS' }])
  })

  test('a column that --set or --map displaces still reaches bronze', async () => {
    const { events } = await run(fileOf(CLEAN), { set: ['currency=gbp'], map: ['user_id=Order ID'] })
    expect(events[1]).toEqual({ ...EVENTS[1], user_id: '2', currency: 'GBP', original_currency: 'EUR' })
  })

  test('--restamp at a --rate stamps each row as it leaves, and keeps the start of a trip', async () => {
    const file = fileOf(
      `Trip ID,Trip Start Timestamp\n${[1, 2, 3, 4].map((id) => `${id},2022-04-01 00:00:00\n`).join('')}`,
    )
    const startMs = Date.now()
    const { events } = await run(file, { stream: 'taxi_trips', restamp: true, rate: 10 })
    expect(events.map((event) => event.trip_start_timestamp)).toEqual(Array(4).fill('2022-04-01T05:00:00Z'))
    expect(events.filter((event, at) => Date.parse(event.event_timestamp) >= startMs + at * 95)).toHaveLength(4)
  })

  test("a tenant's stream is asked of ingest", async () => {
    const { events } = await run(fileOf('Ride ID;Day;Minutes\nr1;02.01.2024;32,0\n'), { stream: 'bike_rides' })
    expect(events).toEqual([{ ride_id: 'r1', day: '2024-01-02', minutes: 32 }])
  })
})

describe('times', () => {
  const TIMES = ['2026-04-01', '01.04.2026', '1 April 2026', '2026-04-01 00:30', '2026-04-01T00:30:00+05:30']
  const file = (amount) => fileOf([HEADER, ...TIMES.map((time, id) => `${id},${time},${amount},EUR,`)].join('\n'))
  const ZONES = [
    [undefined, '2026-04-01T00:30:00'],
    ['Europe/Berlin', '2026-03-31T22:30:00Z'],
  ]

  test.each(ZONES)('with --timezone %s a bare date stays bare, also through a dead letter', async (timezone, clock) => {
    const expected = ['2026-04-01', '2026-04-01', '2026-04-01', clock, '2026-03-31T19:00:00Z']
    expect((await run(file(1), { timezone })).events.map((event) => event.created_ts)).toEqual(expected)

    const { letters } = await run(file(-1), { timezone })
    const corrected = letters.map(({ original }) => JSON.stringify({ ...JSON.parse(original), total_amount: 1 }))
    const client = openIngestClient(ingest.url)
    await client.send(streamNamed('orders'), corrected)
    client.close()
    expect((await ingest.take()).payloads.map((payload) => JSON.parse(payload).created_ts)).toEqual(expected)
  })

  test.each(ZONES)('with --timezone %s Parquet dates and timestamps are read like text', async (timezone, clock) => {
    const path = await parquetOf(`select 1 as order_id, date '2026-04-01' as created_ts, 1 as total_amount,
      'EUR' as currency, timestamp '2026-04-01 00:30' as updated_ts, timestamptz '2026-04-01 00:30:00Z' as refunded_ts`)
    expect((await run(path, { timezone })).events).toMatchObject([
      { created_ts: '2026-04-01', updated_ts: clock, refunded_ts: '2026-04-01T00:30:00Z' },
    ])
  })
})

describe('lenient fields never stop a file or refuse a row', () => {
  const ordersOf = (more, rows) =>
    fileOf(
      [`order_id;total_amount;currency;created_ts;${more}`, ...rows.map((row, id) => `${id};9;EUR;${row}`)].join('\n'),
    )
  const read = ({ events }, field) =>
    events.map((event) => parseEvent(streamNamed('orders'), event).event.fields[field])

  test('values that do not fit are kept in bronze, read as null, and counted', async () => {
    const amounts = ['1,50', '-2,50', 'some', '', '3.5']
    const result = await run(
      ordersOf(
        'Refunded Amount',
        amounts.map((amount) => `2026-04-01;${amount}`),
      ),
    )
    expect(read(result, 'refunded_amount')).toEqual(['1.5000', null, null, null, null])
    expect(result.payloads.join()).toMatch(/-2.50.*some.*3\.5/)
    expect(result.notes).toEqual([
      '3 values of "Refunded Amount" kept in bronze only, and read as null: "-2,50" in row 3 does not fit refunded_amount',
    ])
  })

  test.each([
    ['refunded_ts', '03/04/2026', '--date-order', { dateOrder: 'dmy' }, Date.UTC(2026, 3, 3) * 1_000],
    ['refunded_amount', '1.234', '--decimal', { decimal: 'comma' }, '1234.0000'],
  ])('an ambiguous %s is not guessed', async (field, text, flag, flags, value) => {
    const file = ordersOf(field, [`2026-04-01;${text}`])
    const result = await run(file)
    expect([read(result, field), result.payloads]).toEqual([[null], [expect.stringContaining(text)]])
    expect(result.notes).toEqual([expect.stringMatching(`^1 value of "${field}" kept in bronze only.*${flag}`)])
    expect(read(await run(file, flags), field)).toEqual([value])
  })

  test('they follow the other columns, and cast no doubt on them', async () => {
    const follows = await run(ordersOf('refunded_ts', ['22/03/2026;03/04/2026']))
    expect(follows.events).toMatchObject([{ refunded_ts: '2026-04-03' }])
    const differs = await run(ordersOf('updated_ts;refunded_ts', ['03/04/2026;22/04/2026;04/23/2026']))
    expect(differs.events).toMatchObject([{ created_ts: '2026-04-03', refunded_ts: '2026-04-23' }])
  })

  test('a column with a similar name gets a note', async () => {
    const { accepted, notes } = await run(ordersOf('refund_amount', ['2026-04-01;2']))
    expect([accepted, notes[0]]).toEqual([1, expect.stringContaining('use --map refunded_amount=refund_amount')])
  })

  test.each(['status,status', 'status,Status'])('two columns %s are both kept', async (names) => {
    const file = fileOf(`refund_id,amount,currency,${names}\nr,1,EUR,won,closed\n`)
    const { payloads } = await run(file, { stream: 'refunds' })
    expect(payloads).toEqual([expect.stringMatching(/won.*closed|closed.*won/)])
  })

  test('but a --set that does not fit is a mistake', async () => {
    const { error } = await run(fileOf(CLEAN), { set: ['refunded_amount=-1'] })
    expect(error).toMatchObject({ exitCode: 2, message: expect.stringContaining('--set refunded_amount=-1') })
  })
})

describe('exchange rates', () => {
  const rates = (content, options) => run(fileOf(content), { stream: 'fx_rates', ...options })
  const listed = ({ events }) => events.map(({ date, base, quote, rate }) => `${date} ${base} ${quote} ${rate}`)
  const HISTORY = 'Date,USD,JPY,CYP,\n2026-12-18,1.234,163.250,N/A,\n2026-12-17,1.2,N/A,0.000012345678901,\n'
  const FIRST_DAY = ['2026-12-18 EUR USD 1.234', '2026-12-18 EUR JPY 163.25']

  test.each([
    ['commas', 'date,base,quote,rate\n2026-12-18,EUR,USD,1.234\n2026-12-18,eur,jpy,163.250\n'],
    ['semicolons', 'Date;Base;Quote;Rate\n18.12.2026;EUR;USD;1.234\n18.12.2026;EUR;JPY;163.250\n'],
    ["the bank's file of one day", 'Date, USD, JPY, \n18 December 2026, 1.234, 163.250, \n'],
    ["the bank's columns in another order, and one more", 'USD,JPY,Date,Remarks\n1.234,163.250,2026-12-18,ok\n'],
    ["the bank's file from a German spreadsheet", 'Date;USD;JPY\n18.12.2026;1,234;163,25\n'],
  ])('a file with %s', async (_, content) => {
    expect(listed(await rates(content))).toEqual(FIRST_DAY)
  })

  test("the bank's history gives a row for each rate, with all its digits, and says so", async () => {
    const result = await rates(HISTORY)
    expect(listed(result)).toEqual([...FIRST_DAY, '2026-12-17 EUR USD 1.2', '2026-12-17 EUR CYP 0.000012345678901'])
    expect(result).toMatchObject({ rows: 4, rejected: 0, notes: [expect.stringContaining('European Central Bank')] })
  })

  test('a refusal names the row and the currency, and spares the rest of the row', async () => {
    const { accepted, refused, letters } = await rates(HISTORY.replace('163.250', '0').replace('1.2,', 'soon,'))
    expect([accepted, ...refused.map(({ row, reason }) => `${row} ${reason}`)]).toEqual([
      2,
      expect.stringMatching(/^2 rate: .* \(EUR to JPY\)$/),
      expect.stringMatching(/^3 rate: .*"soon".* \(EUR to USD\)$/),
    ])
    expect(JSON.parse(letters[0].original)).toEqual({ Date: '2026-12-18', base: 'EUR', quote: 'JPY', rate: '0' })
  })

  test("other layouts are not taken for the bank's", async () => {
    const perDollar = 'Date,EUR,USD,GBP\n2026-12-18,0.9,1,0.8\n'
    expect((await rates(perDollar)).error.message).toContain('--set base=USD')
    const based = await rates(perDollar, { set: ['base=USD'] })
    expect(listed(based)).toEqual(['2026-12-18 USD EUR 0.9', '2026-12-18 USD GBP 0.8'])
    expect((await rates('date,bid,ask\n2026-12-18,1.1,1.2\n')).error.message).toContain('no column holds rate')
  })
})

describe('the client', () => {
  test('waits at 429 and 503, and the log still gets the rows in order', async () => {
    const faults = [new LogOverloadedError(1), null, new LogUnavailableError('down')]
    ingest.hooks.before = async () => {
      const fault = faults.shift()
      if (fault) throw fault
    }
    const waits = []
    const { events } = await run(
      fileOf(manyRows(12_000)),
      {},
      openIngestClient(ingest.url, { onWait: (reason) => waits.push(reason) }),
    )
    expect(waits).toEqual([expect.stringContaining('429'), expect.stringContaining('503')])
    expect(events.map((event) => Number(event.order_id))).toEqual([...Array(12_000).keys()])
  })

  test('outlasts a restart, but not an address that never answered, nor its patience', async () => {
    const first = await ingest.addCopy()
    const onWait = () => void ingest.addCopy({}, Number(new URL(first.url).port))
    const [patient, hasty] = [openIngestClient(first.url, { onWait }), openIngestClient(first.url, { patienceMs: 1 })]
    await Promise.all([patient.streams(), hasty.streams()])
    await first.close()
    await expect(openIngestClient(first.url).streams()).rejects.toThrow('is Weir running?')
    await expect(hasty.streams()).rejects.toThrow('still cannot be reached')
    expect((await run(fileOf(CLEAN), {}, patient)).events).toEqual(EVENTS)
  })

  test('gives each error the index of its line, whatever the lines hold', async () => {
    const good = JSON.stringify(EVENTS[0])
    const client = openIngestClient(ingest.url)
    const reply = await client.send({ route: '/ingest-orders' }, [
      '[',
      Buffer.from(good),
      JSON.stringify(EVENTS[1], null, 2),
      good,
      '{x}',
      'a b',
    ])
    client.close()
    expect([reply.accepted, reply.errors.map(({ index }) => index)]).toEqual([3, [0, 4, 5]])
    await ingest.take()
  })
})

describe('weir import', () => {
  const command = (args, { env, ...options } = {}) =>
    weir(['import', '--data', tempDir(), ...args], { env: { WEIR_INGEST_URL: ingest.url, ...env }, ...options })

  test('exits with 0, 3 or 2, and reads standard input', async () => {
    expect(await command(['orders', '-'], { stdin: gzipSync(CLEAN) })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(
        /^orders: 2 rows accepted, 0 refused.\n {2}to undo: weir imports undo \S+\n {2}dates: 2024-01-02 to 2024-01-22\n {2}orders: 2 events, total 1,241.50 EUR\n$/,
      ),
    })
    const some = await command(['orders', fileOf(CLEAN.replace(',7,', ',-7,')), '--format', 'json'])
    expect([some.code, JSON.parse(some.stdout)]).toMatchObject([
      3,
      {
        accepted: 1,
        rejected: 1,
        errors: [{ row: 3 }],
        import_id: expect.any(String),
        totals: [{ currency: 'EUR', amount: 1234.5 }],
      },
    ])
    expect(some.stderr).toContain('row 3 (order_id 2) refused: total_amount: must be 0 or more')
    expect(await command(['refunds', fileOf(CLEAN)])).toMatchObject({ code: 2, stdout: '' })
    expect((await ingest.take()).payloads).toHaveLength(3)
  })

  test('--dry-run needs no running Weir, leaves no data folder, and prints every digit of a total', async () => {
    const data = join(tempDir(), 'absent')
    const file = fileOf(CLEAN.replace('1234.5', '99999999999999.9999'))
    const { code, stdout } = await weir(['import', 'orders', file, '--dry-run', '--format', 'json', '--data', data])
    expect([code, existsSync(data), JSON.parse(stdout).import_id]).toEqual([0, false, null])
    expect(stdout).toContain('"amount": 100000000000006.9999')
  })

  test('sends WEIR_API_KEY as a bearer token, and never prints it', async () => {
    const seen = []
    const server = createServer((request, response) => {
      seen.push(request.headers.authorization)
      response.writeHead(401).end('{"message":"unknown key"}')
    })
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    const env = { WEIR_INGEST_URL: `http://127.0.0.1:${server.address().port}`, WEIR_API_KEY: 'test-key' }
    const { code, stderr } = await command(['orders', fileOf(CLEAN)], { env })
    server.close()
    expect([code, seen]).toEqual([1, ['Bearer test-key']])
    expect(stderr).toContain('answered 401: unknown key; set WEIR_API_KEY')
    expect(stderr).not.toContain('test-key')
  })
})

describe.skipIf(!publicData())('public data imports as it is', () => {
  const sum = (events, name) =>
    unitsToMoney(events.reduce((units, event) => units + moneyToUnits(parseValue('money', event[name] ?? 0)), 0n))

  test('retail invoices', async () => {
    const map = ['order_id=InvoiceNo', 'created_ts=InvoiceDate', 'user_id=CustomerID', 'total_amount=Total']
    const { events, rejected } = await run(publicData('retail', 'invoices.csv'), { map, set: ['currency=GBP'] })
    expect([events.length, rejected, sum(events, 'total_amount'), events[0].user_id]).toEqual([
      22_062,
      2,
      '10666684.5400',
      '17850',
    ])
  })

  test('retail line items', async () => {
    const { events, rejected, totals } = await run(publicData('retail', 'lines-2010-12-01.csv'), {
      map: ['order_id=InvoiceNo', 'created_ts=InvoiceDate'],
      set: ['currency=GBP'],
      compute: ['total_amount=Quantity * UnitPrice'],
      where: "InvoiceNo not like 'C%'",
      repeats: 'sum',
    })
    expect([events.length, rejected, sum(events, 'total_amount')]).toEqual([137, 0, '58960.7900'])
    expect(totals).toEqual([{ currency: 'GBP', amount: '58960.7900' }])
  })

  test.each([
    ['day-2022-04-01.parquet', 19_456, '485824.7500', '2022-04-01T05:00:00Z'],
    ['portal-export-2013-2016.csv', 1250, '17769.1900', '2016-04-07T01:45:00Z'],
  ])('taxi trips of %s', async (name, trips, total, start) => {
    const { events } = await run(publicData('taxi', name), { stream: 'taxi_trips' })
    expect([events.length, sum(events, 'trip_total'), events[0].trip_start_timestamp]).toEqual([trips, total, start])
  })
})
