import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { tempDir } from '@weir/testkit'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { fileOf, startImporting } from './importing.ts'

const { run } = await startImporting()

const FIXED = { order_id: '_row', created_ts: "'2026-03-01'", total_amount: '1', currency: "'EUR'" }

/** Imports the content with these fields computed, and the other required ones fixed. */
function compute(content, fields, options = {}) {
  const compute = Object.entries({ ...FIXED, ...fields }).map(([field, sql]) => `${field}=${sql}`)
  return run(fileOf(content), { compute, ...options })
}

const amounts = ({ payloads, error }) =>
  error?.message ?? payloads.map((payload) => /"total_amount":([\d.]+)/.exec(payload)[1])

describe('money stays exact', () => {
  test.each([
    ['a;b\n3;0,10\n1.000;1.234,56', 'a * b', ['0.3', '1234560']],
    ['a,b\n"$1,234.50",($4.50)', 'a + b', ['1230']],
    ['a,b\n9999999999999.9999,10', 'a * b', ['99999999999999.999']],
    ['a,b\n9007199254740993,100', 'a / b', ['90071992547409.93']],
    ['a,b\n2.01,2\n0.1206,0.12', 'round(a / b, 2)', ['1.01', '1.01']],
    ['a,b\n19.99,25.50\n,10.5', 'coalesce(a, b)', ['19.99', '10.5']],
    ['a,b\n3,25.5\n1,0.5', 'case when a > 2 then b * b * 0.95 else b end', ['617.7375', '0.5']],
    ['a,b\n1.5,0.0125', 'least(a * a * a, b) + list_max([a * a * a, b])', ['3.3875']],
    ['a,b\n,7', 'coalesce(a * b * 1.5, 0.25)', ['0.25']],
    ['a,b\n100,3', 'floor(a / b * b)', ['100']],
    ['a,b\n10.01,6', 'round(a / b * 3, 2)', ['5.01']],
    ['a,b\n1999,1', 'a / 1e2', ['19.99']],
    ['a;b\n1,659;7,50', "replace(a, ',', '.')", ['1.659']],
    ['{"id":1,"items":[{"p":"1.10"},{"p":2}]}', 'items[1].p * len(items) + items[2].p', ['4.2']],
    ['{"id":1,"prices":[0.1,0.2],"tags":["x"]}', "if(list_contains(tags, 'x'), list_sum(prices), 0)", ['0.3']],
    ['a,b\n119,19', 'a / (1 + b / 100)', ['100']],
    ['a,b\n5,\n5,N/A\n5,1.5', 'a + coalesce(b, 0)', ['5', '5', '6.5']],
    ['a,b\nEUR 12.50,x', "replace(a, 'EUR ', '')", ['12.5']],
    ['a,b\n007,1e2', 'a * b', ['700']],
    ['a,b\nsoon,1\n4,1', 'coalesce(try_cast(a as decimal(9, 2)), b)', ['1', '4']],
    ['{"a":0.1,"b":{"c":[{"d":0.2}]}}', 'a + "b.c.0.d"', ['0.3']],
    ['{"a":183.70000000000002,"b":{"n":"2"}}', 'a * b.n', ['367.4']],
    [
      '{"items":[{"p":"1.10"},{"p":"2.20"}]}',
      "list_sum(list_transform(items->>'$[*].p', lambda p: p::decimal(18, 4)))",
      ['3.3'],
    ],
  ])('%j with %s', async (content, sql, expected) => {
    expect(amounts(await compute(content, { total_amount: sql }))).toEqual(expected)
  })

  test('any expression gives what arithmetic with fractions gives', async () => {
    // A value is [numerator, denominator], or null.
    const fraction = (text) =>
      text === '' ? null : [BigInt(text.replace('.', '')), 10n ** BigInt(text.split('.')[1]?.length ?? 0)]
    const isLess = ([a, b], [c, d]) => a * d < c * b
    const strict = (operate) => (x, y) => x && y && operate(x, y)
    const OPERATIONS = [
      [(x, y) => `(${x} + ${y})`, strict(([a, b], [c, d]) => [a * d + c * b, b * d])],
      [(x, y) => `(${x} - ${y})`, strict(([a, b], [c, d]) => [a * d - c * b, b * d])],
      [(x, y) => `(${x} * ${y})`, strict(([a, b], [c, d]) => [a * c, b * d])],
      [(x, y) => `coalesce(${x}, ${y})`, (x, y) => x ?? y],
      [(x, y) => `greatest(${x}, ${y})`, (x, y) => (x && y && isLess(x, y) ? y : (x ?? y))],
      [(x, y) => `case when ${x} < ${y} then ${x} else ${y} end`, (x, y) => (x && y && isLess(x, y) ? x : y)],
    ]
    const ROWS = [
      ['3', '25.5', '19.99', '0.0125'],
      ['', '0.5', '4.44', '7.1234'],
      ['12', '', '-0.01', ''],
      ['1', '99.9', '', '0.0001'],
    ]
    const leaf = fc.constantFrom(
      ...['a', 'b', 'c', 'd'].map((sql, at) => ({ sql, value: (row) => fraction(row[at]) })),
      ...['2', '0.95', '1.005'].map((sql) => ({ sql, value: () => fraction(sql) })),
    )
    const joined = (part) =>
      fc.tuple(fc.constantFrom(...OPERATIONS), part, part).map(([[write, operate], x, y]) => ({
        sql: write(x.sql, y.sql),
        value: (row) => operate(x.value(row), y.value(row)),
      }))
    const rounded = ([a, b]) => Number(((a < 0n ? -a : a) * 20_000n + b) / (2n * b)) / 10_000
    await fc.assert(
      fc.asyncProperty(joined(joined(fc.oneof(leaf, joined(leaf)))), async ({ sql, value }) => {
        const content = ['a,b,c,d', ...ROWS].join('\n')
        const { events, error } = await compute(content, { total_amount: `coalesce(abs(round(${sql}, 4)), 0)` })
        const expected = ROWS.map((row) => rounded(value(row) ?? [0n, 1n]))
        expect([sql, error, events.map((event) => event.total_amount)]).toEqual([sql, undefined, expected])
      }),
      { seed: 14, numRuns: 25, endOnFailure: true },
    )
  })

  test('a quotient that does not end is refused, not rounded in silence', async () => {
    const { refused, events } = await compute('a,b\n100,3\n100,4\n100,0', { total_amount: 'a / b' })
    expect(events).toMatchObject([{ total_amount: 25 }])
    expect(refused.map(({ reason }) => reason)).toEqual([
      expect.stringContaining('more than 4 decimal places'),
      expect.stringContaining('total_amount'),
    ])
  })

  test('an ambiguous column stops the import as it does without the flag', async () => {
    expect(amounts(await compute('a;b\n1.234;2', { total_amount: 'a * b' }))).toContain('--decimal')
    expect(amounts(await compute('a;b\n1.234;2', { total_amount: 'a * b' }, { decimal: 'comma' }))).toEqual(['2468'])
  })
})

describe('--where', () => {
  const ROWS =
    'code,qty,day,paid,note,sent\n007,9,02/03/2026,yes,a,soon\n7,10,13/03/2026,no,,later\nC12,2,01/04/2026,yes,b,25/04/2026'
  test.each([
    ["code = '007'", [2]],
    ["code not like 'C%'", [2, 3]],
    ["qty like '1%'", [3]],
    ['qty > 9', [3]],
    ["qty >= '9'", [2, 3]],
    ['qty in (2, 9)', [2, 4]],
    ["day < '2026-03-14'", [2, 3]],
    ["day = date '2026-03-02'", [2]],
    ['month(day) = 4', [4]],
    ["day + interval 1 day between '2026-03-03' and '2026-03-04'", [2]],
    ["try_cast(sent as date) >= '2026-04-01'", [4]],
    ['paid', [2, 4]],
    ["not paid or note = 'b'", [3, 4]],
    ['note is null', [3]],
    ['_row > 3', [4]],
    ['"QTY" * 2 = qty + 2 -- the last', [4]],
  ])('%s', async (where, rows) => {
    const { events, error, rejected } = await compute(ROWS, {}, { where })
    expect([error, rejected, events.map((event) => Number(event.order_id))]).toEqual([undefined, 0, rows])
  })

  test('dates among words are not compared as text', async () => {
    const { events, refused } = await compute(ROWS, {}, { where: "sent >= '2026-04-01'" })
    expect([events.length, refused.map(({ row }) => row)]).toEqual([1, [2, 3]])
    expect((await compute(ROWS, {}, { where: "day >= '01/04/26'" })).error.message).toContain('year first')
  })

  test('rows that it cannot judge for an empty cell are counted by themselves', async () => {
    const { left_out } = await compute(ROWS, {}, { where: "note <> 'a'" })
    expect(left_out).toEqual([
      { reason: '--where is false', rows: 1 },
      { reason: expect.stringContaining('a cell that it reads is empty'), rows: 1 },
    ])
  })

  test('rows that it leaves out still settle the order of day and month, and are never refused', async () => {
    const content = 'id,day,qty\n1,02/03/2026,2\n2,13/03/2026,3\nTotal,,five'
    const flags = { map: ['order_id=id', 'created_ts=day'], compute: ['total_amount=qty * 2'], set: ['currency=EUR'] }
    const { events, rejected } = await run(fileOf(content), { ...flags, where: "id = '1'" })
    expect([rejected, events]).toMatchObject([0, [{ created_ts: '2026-03-02', total_amount: 4 }]])
  })
})

describe('times', () => {
  const times = ({ events, error }) => error?.message ?? events.map((event) => event.created_ts)
  const SPLIT = 'Date,Time\n02/03/2026,1:05 PM\n13/03/2026,00:00:07'
  const JOINED = ['2026-03-02T13:05:00', '2026-03-13T00:00:07']

  test.each(["Date || ' ' || Time", 'Date + Time'])('a date and a time in two columns: %s', async (sql) => {
    expect(times(await compute(SPLIT, { created_ts: sql }))).toEqual(JOINED)
  })

  test('epoch milliseconds are in UTC, whatever --timezone says', async () => {
    expect(
      times(await compute('a,b\n1772359200000,1', { created_ts: 'epoch_ms(a)' }, { timezone: 'Asia/Tokyo' })),
    ).toEqual(['2026-03-01T10:00:00Z'])
  })

  test('--map joins a date that has a midnight, and joins no amounts', async () => {
    const file = fileOf('order_id,currency,Date,Time,Net,Tax\n1,EUR,2026-03-02 00:00:00,13:05,100,190')
    expect(times(await run(file, { map: ['created_ts=Date+Time', 'total_amount=Net'] }))).toEqual([JOINED[0]])
    expect(times(await run(file, { map: ['created_ts=Date+Tme', 'total_amount=Net'] }))).toContain('did you mean Time?')
    expect(times(await run(file, { map: ['created_ts=Date', 'total_amount=Net+Tax'] }))).toContain(
      `--compute 'total_amount="Net" + "Tax"'`,
    )
  })

  test('--map takes them too, and a note offers that', async () => {
    const flags = { set: ['total_amount=1', 'currency=EUR'] }
    const joined = await run(fileOf(SPLIT), {
      ...flags,
      map: ['order_id=_row', 'created_ts=Date+Time'],
      timezone: 'Asia/Tokyo',
    })
    expect(times(joined)).toEqual(['2026-03-02T04:05:00Z', '2026-03-12T15:00:07Z'])
    expect(joined.notes).toEqual([expect.stringContaining('row numbers are the ids')])
    const { notes } = await run(fileOf(SPLIT), { ...flags, map: ['order_id=_row', 'created_ts=Date'] })
    expect(notes).toContainEqual(expect.stringContaining('--map created_ts=Date+Time'))
  })

  test.each([
    ['a,b\n,2026-04-01\n2026-04-02,2026-04-03', ['2026-04-01', '2026-04-02']],
    ['a,b\n,2026-04-01', ['2026-04-01']],
    ['a,b\n,2026-04-01 10:00', ['2026-04-01T10:00:00']],
    ['a,b\n2026-04-01 10:00:00 -0500,', ['2026-04-01T15:00:00Z']],
    ['a,b\n1772359200,', ['2026-03-01T10:00:00Z']],
  ])('a chosen time keeps its zone, or its lack of one: %j', async (content, expected) => {
    expect(times(await compute(content, { created_ts: 'coalesce(a, b)' }))).toEqual(expected)
  })
})

test('an id keeps its zeros, and one that a spreadsheet has rounded is refused', async () => {
  const { events } = await compute('a,b\n007,01', { order_id: "a || '-' || b", user_id: 'a' })
  expect(events).toMatchObject([{ order_id: '007-01', user_id: '007' }])
  const rounded = await compute('a,b\n6.1E+12,y\n17850.0,x', { order_id: "if(b = 'x', a, b || a)" })
  expect([rounded.events[0].order_id, rounded.refused[0].reason]).toEqual(['17850', expect.stringContaining('rounded')])
})

test('--map reaches into nested JSON, and a key with a point in it comes first', async () => {
  const row = {
    id: 1,
    at: '2026-03-01',
    price: { Gross: '9.50', code: 'EUR' },
    buyers: [{ id: 'u' }],
    'to.country': 'DE',
    to: { country: 'FR' },
  }
  const file = fileOf([row, { ...row, id: 2, buyers: null }].map((own) => JSON.stringify(own)).join('\n'))
  const map = [
    'order_id=id',
    'created_ts=at',
    'total_amount=price.gross',
    'currency=price.code',
    'user_id=buyers.0.id',
    'shipping_country=to.country',
  ]
  const { events } = await run(file, { map })
  expect(events[0]).toMatchObject({
    total_amount: 9.5,
    currency: 'EUR',
    user_id: 'u',
    shipping_country: 'DE',
    price: row.price,
  })
  expect(events[1].user_id).toBeUndefined()
  expect((await run(file, { map: [...map, 'merchant_id=price.shop'] })).error.message).toContain(
    'no column is named "price.shop"',
  )
})

test('a row that cannot be computed is refused alone, with its cause, and cannot be retried as it is', async () => {
  const { events, refused, letters } = await compute('a,b\n1,2\nlots,2\n3,x\n4,5', {
    total_amount: 'a * 2',
    refunded_amount: 'left(b, 1)::int',
  })
  expect(events.map((event) => event.total_amount)).toEqual([2, 8])
  expect(refused).toMatchObject([
    { row: 3, reason: '--compute total_amount: "lots" in "a" is not a number' },
    { row: 4, reason: expect.stringMatching(/^--compute refunded_amount: Could not convert string 'x'/) },
  ])
  expect(letters.map(({ original }) => original)).toEqual(['lots,2', '3,x'])
})

test.each([
  [{ total_amount: 'qty *' }, {}, '--compute total_amount: syntax error'],
  [{ total_amount: 'Unit Price' }, {}, 'in double quotes'],
  [{ total_amount: 'qtty * 2' }, {}, 'no column is named "qtty" (did you mean qty?)'],
  [{ total_amount: 'sum(qty)' }, {}, 'sum() is not a function'],
  [{ total_amount: 'name * 2' }, {}, 'it fails for every row'],
  [{ order_id: 'uuid()' }, {}, 'uuid() is not a function'],
  [{ order_id: 'unnest([1, 2])' }, {}, 'unnest() is not a function'],
  [{}, { where: 'name = "Tea"' }, 'text goes in single quotes'],
  [{}, { where: 'upper(name)' }, 'must be true or false'],
  [{ created_ts: "try_strptime(name, '%d/%m/%Y')" }, {}, 'created_ts is empty in every row'],
  [{}, { where: '' }, '--where: it is empty'],
  [{}, { set: ['total_amount=2'] }, 'both a --set and a --compute'],
])('a wrong expression sends nothing (%#)', async (fields, options, message) => {
  expect(await compute('name,qty\nTea,2', fields, options)).toMatchObject({
    error: { exitCode: 2, message: expect.stringContaining(message) },
    payloads: [],
    letters: [],
  })
})

test('an expression reaches no file, server or table', async () => {
  const [secret, written] = [fileOf('word\nunseen-content', 'secret.csv'), join(tempDir(), 'written.csv')]
  let requests = 0
  const server = createServer((_, response) => response.end(`word\n${++requests}`))
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const url = `http://127.0.0.1:${server.address().port}/a.csv`
  const attempts = [
    `(select content from read_text('${secret}'))`,
    `(from '${secret}')`,
    `exists (from read_csv('${url}'))`,
    `'x' in (select word from '${url}')`,
    `word from read_csv('${secret}')`,
    `'x' union all select word from '${secret}'`,
    `'x' where exists (from '${secret}')`,
    `'x'; copy (select 1) to '${written}'`,
    `'x') from (select 1); copy (select 1) to '${written}'; select (1`,
    `read_text('${secret}')`,
    `json_serialize_plan('from "${secret}"')`,
    `list_transform([1], lambda x: (from '${secret}'))`,
    `lower('x' order by (from '${secret}'))`,
    '(select count(*) from silver.orders)',
    'silver.orders.order_id',
    "current_setting('temp_directory')",
    "getenv('HOME')",
    '$1',
    "columns('.*')",
  ]
  for (const sql of attempts) {
    for (const result of [await compute('a,b\n1,2', { user_id: sql }), await compute('a,b\n1,2', {}, { where: sql })]) {
      expect([sql, result.error?.exitCode, result.payloads]).toEqual([sql, 2, []])
      expect(result.error.message).not.toContain('unseen-content')
    }
  }
  server.close()
  expect([requests, existsSync(written)]).toEqual([0, false])
})

test("a file's names and cells stay text", async () => {
  const { events } = await compute(`"x""); --",b\n"'); drop table t; --",2`, { user_id: 'upper("x""); --")' })
  expect(events).toMatchObject([{ user_id: "'); DROP TABLE T; --" }])
})
