import { DEFAULT_SETTINGS } from '@weir/books'
import { parseEvent, streamNamed } from '@weir/contracts'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { fileOf, startImporting } from './importing.ts'

const { run } = await startImporting()

const ordersOf = (more, ...rows) => fileOf([`order_id,total_amount,currency,created_ts${more}`, ...rows].join('\n'))
const EUR = (amount) => [{ currency: 'EUR', amount: amount.toFixed(4) }]
const pairs = ({ events }) => events.map((event) => [event.order_id, event.total_amount])

describe('rows of one id stop the import', () => {
  test.each([
    ['in their amounts', '', ['a,1,EUR,2026-03-01', 'a,2,EUR,2026-03-01']],
    ['only in a column that is no field', ',item', ['a,1,EUR,2026-03-01,Tea', 'a,1,EUR,2026-03-01,Mug']],
    ['with the same updated_ts', ',updated_ts', ['a,1,EUR,2026-03-01,2026-03-02', 'a,2,EUR,2026-03-01,2026-03-02']],
  ])('if they differ %s', async (_, more, rows) => {
    const { error, payloads } = await run(ordersOf(more, ...rows))
    expect([error.exitCode, payloads]).toEqual([2, []])
    expect(error.message).toMatch(/rows 2 and 3 both have order_id a.*--repeats sum/)
    expect(error.questions[0].answers.map(({ flags }) => flags.repeats)).toEqual(['sum', 'first', 'last'])
  })

  test.each([
    ['differ in why they were cancelled', ',cancel_reason', ['a,1,EUR,2026-03-01,', 'a,1,EUR,2026-03-01,late'], 1],
    ['are the same', '', ['a,1,EUR,2026-03-01', 'a,1.00,eur,2026-03-01'], 1],
    [
      'differ in status and times',
      ',order_status,Shipped On,Parcel State',
      ['a,1,EUR,2026-03-01,paid,,new', 'a,1,EUR,2026-03-02,sent,2026-03-03,out'],
      1,
    ],
    [
      'are ordered by updated_ts',
      ',updated_ts',
      ['a,5,EUR,2026-03-01,2026-03-03', 'a,2,EUR,2026-03-01,2026-03-02', 'a,9,EUR,2026-03-01,'],
      5,
    ],
  ])('but not if they %s, and the total counts the one that stands', async (_, more, rows, total) => {
    const result = await run(ordersOf(more, ...rows))
    expect(result).toMatchObject({ accepted: rows.length, totals: EUR(total), streams: [{ events: 1 }] })
    expect(result.notes).toContainEqual(expect.stringContaining('with the id of another'))
  })

  test('of taxi trips the first stands', async () => {
    const { totals } = await run(fileOf('trip_id,trip_start_timestamp,trip_total\na,2026-03-01,7\na,2026-03-01,9'), {
      stream: 'taxi_trips',
    })
    expect(totals).toEqual([{ currency: null, amount: '7.0000' }])
  })
})

test('first and last pass over the other rows, whatever those lack', async () => {
  const file = ordersOf('', 'a,1,EUR,2026-03-01', 'b,,,', 'a,,,', 'b,4,EUR,2026-03-01', ',5,EUR,2026-03-01')
  const [first, last] = [await run(file, { repeats: 'first' }), await run(file, { repeats: 'last' })]
  expect([pairs(first), first.refused.map(({ row }) => row), first.totals]).toEqual([[['a', 1]], [3, 6], EUR(1)])
  expect([pairs(last), last.refused.map(({ row }) => row), last.totals]).toEqual([[['b', 4]], [4, 6], EUR(4)])
  expect(last.left_out).toEqual([{ reason: 'not the last row of its id', rows: 2 }])
})

describe('--repeats sum', () => {
  const sum = (file, options) => run(file, { repeats: 'sum', ...options })

  test('gives each id its exact sum and earliest time, in any order of the lines', async () => {
    const line = fc.record({
      id: fc.constantFrom('a', 'A', 'b\t"', 'é\\', '1'),
      units: fc.bigInt(0n, 10n ** 16n),
      day: fc.integer({ min: 10, max: 28 }),
    })
    const money = (units) => `${units / 10_000n}.${String(units % 10_000n).padStart(4, '0')}`
    await fc.assert(
      fc.asyncProperty(fc.array(line, { minLength: 1, maxLength: 40 }), async (lines) => {
        const rows = lines.map(
          ({ id, units, day }) => `"${id.replaceAll('"', '""')}",${money(units)},EUR,2026-03-${day}`,
        )
        const { payloads, totals } = await sum(ordersOf('', ...rows))
        const total = (own) => money(own.reduce((sum, { units }) => sum + units, 0n))
        const expected = [...Map.groupBy(lines, ({ id }) => id)].map(([id, own]) => [
          id,
          total(own),
          `2026-03-${Math.min(...own.map(({ day }) => day))}`,
        ])
        const exact = (_key, value, { source }) => (typeof value === 'number' ? source : value)
        const sent = payloads.map((payload) => JSON.parse(payload, exact))
        const amountOf = (event) => parseEvent(streamNamed('orders'), event).event.fields.total_amount
        expect(sent.map((event) => [event.order_id, amountOf(event), event.created_ts]).sort()).toEqual(expected.sort())
        expect(totals).toEqual([{ currency: 'EUR', amount: total(lines) }])
      }),
      { seed: 14, numRuns: 15 },
    )
  })

  test("takes a discount line, and the order's own cells from the line that has them", async () => {
    const result = await sum(
      ordersOf(
        ',user_id,refunded_amount',
        'a,-5,,,,1',
        'b,1,EUR,2026-03-01,,',
        'a,20,EUR,2026-03-01,,2',
        'a,3,EUR,2026-03-01,u,0',
      ),
    )
    expect(result.events).toMatchObject([
      { order_id: 'b' },
      { order_id: 'a', total_amount: 18, user_id: 'u', refunded_amount: 3 },
    ])
    expect(result).toMatchObject({ rows: 4, accepted: 2, left_out: [{ rows: 2 }], streams: [{ refunded: EUR(3) }] })
  })

  test.each([
    ['a,lots,EUR,2026-03-01', 'row 4 of the same id is refused'],
    ['a,,EUR,2026-03-01', 'row 4 of the same id is refused'],
    ['a,1,USD,2026-03-01', 'different currencies'],
    ['a,-11,EUR,2026-03-01', 'add up to -1.0000'],
    ['a,99999999999999,EUR,2026-03-01', 'more than an amount can hold'],
  ])('refuses all lines of an id with %s, and a retry cannot book one of them', async (row, reason) => {
    const file = ordersOf('', 'a,10,EUR,2026-03-01', 'b,1,EUR,2026-03-01', row)
    const result = await sum(file)
    expect([pairs(result), result.totals, result.rejected]).toEqual([[['b', 1]], EUR(1), 2])
    expect(result.refused[0]).toMatchObject({ row: 2, label: 'order_id a', reason: expect.stringContaining(reason) })
    expect(result.letters.map(({ original }) => parseEvent(streamNamed('orders'), JSON.parse(original)).ok)).toEqual([
      false,
      false,
    ])
    expect(await sum(file, { dryRun: true })).toMatchObject({
      accepted: 1,
      rejected: 2,
      refused: result.refused,
      payloads: [],
      letters: [],
    })
  })

  test('says that a line with no readable id may belong to a sum', async () => {
    const { notes, rejected } = await sum(ordersOf('', 'a,1,EUR,2026-03-01', 'a,1,50,EUR,2026-03-01'))
    expect([rejected, notes]).toEqual([1, [expect.stringContaining('a sum may lack a line')]])
  })

  test('refuses an id of which no line has a date', async () => {
    const { refused } = await sum(ordersOf('', 'a,1,EUR,', 'b,1,EUR,2026-03-01'))
    expect(refused).toMatchObject([{ row: 2, reason: expect.stringContaining('created_ts: is required') }])
  })

  test('asks about an order of which only some lines are cancelled', async () => {
    const file = ordersOf(',order_status', 'a,1,EUR,2026-03-01,Shipped', 'a,2,EUR,2026-03-01,Cancelled')
    expect((await sum(file)).error.message).toMatch(/rows 2 and 3.*--where/)
    expect(pairs(await sum(file, { where: "order_status <> 'Cancelled'" }))).toEqual([['a', 1]])
  })

  test.each([
    ['2026-03-01,refunded', '2026-03-01,paid'],
    ['2026-03-02,cancelled', '2026-03-01,'],
  ])('asks about the lines %s and %s', async (first, second) => {
    expect((await sum(ordersOf(',order_status', `a,1,EUR,${first}`, `a,2,EUR,${second}`))).error.message).toContain(
      'no one sum',
    )
  })

  test('a line with no status or date goes by the others', async () => {
    const orders = await sum(
      ordersOf(',order_status,user_id,device_id', 'a,1,EUR,2026-03-01,,u,d', 'a,2,EUR,2026-03-01,refunded,,'),
    )
    expect(orders).toMatchObject({
      events: [{ total_amount: 3, order_status: 'refunded' }],
      streams: [{ refunded: EUR(3) }],
    })
    const refunds = await sum(fileOf('refund_id,amount,currency,created_ts\nr,1,EUR,\nr,1,EUR,2026-01-05'), {
      stream: 'refunds',
    })
    expect(refunds.events).toMatchObject([{ amount: 2, created_ts: '2026-01-05' }])
  })

  test("says so if each line seems to repeat its order's refund", async () => {
    const { notes } = await sum(ordersOf(',refunded_amount', 'a,1,EUR,2026-03-01,3', 'a,2,EUR,2026-03-01,3'))
    expect(notes).toEqual([
      expect.stringContaining('repeat one refunded_amount'),
      expect.stringContaining('more than total_amount in 1 order'),
    ])
  })

  test("says so if each line seems to repeat its order's total", async () => {
    const { notes } = await sum(
      ordersOf('', ...['a,5', 'a,5', 'b,7', 'b,7', 'c,9', 'c,9'].map((row) => `${row},EUR,2026-03-01`)),
    )
    expect(notes).toEqual([expect.stringContaining('--repeats first is right')])
  })

  test('needs an id', async () => {
    expect((await sum(fileOf('user_id\nu'), { stream: 'users' })).error.message).toContain('users has no id')
  })
})

test("the totals are by currency, name what is void or refunded, and have the business's dates", async () => {
  const rows = [
    'a,10,EUR,2026-03-01T23:30:00Z,paid,2',
    'b,5,EUR,2026-03-02,On Hold,5',
    'c,700,JPY,2026-03-04 23:30,refunded,',
    'd,-1,USD,2026-03-09,,',
  ]
  const settings = { ...DEFAULT_SETTINGS, timezone: 'Asia/Tokyo', voidStatuses: ['on_hold'] }
  const { dates, streams } = await run(ordersOf(',order_status,refunded_amount', ...rows), { settings })
  const yen = { currency: 'JPY', amount: '700.0000' }
  expect(dates).toEqual({ from: '2026-03-02', to: '2026-03-04' })
  expect(streams).toEqual([
    { stream: 'orders', events: 3, totals: [...EUR(15), yen], void: EUR(5), refunded: [...EUR(2), yen] },
  ])
})

test('the dates reach to the day on which a refund is booked or given back', async () => {
  const stated = await run(
    ordersOf(
      ',refunded_amount,refunded_ts,updated_ts',
      'a,9,EUR,2026-03-01,9,2026-03-05,',
      'b,9,EUR,2026-03-01,0,,2026-03-09',
    ),
  )
  const reversed = await run(
    fileOf('refund_id,amount,currency,created_ts,status,updated_ts\nr,1,EUR,2026-03-01,won,2026-03-05'),
    { stream: 'refunds' },
  )
  expect([stated.dates, reversed.dates]).toEqual(Array(2).fill({ from: '2026-03-01', to: '2026-03-05' }))
})

test('a stream with no currency field is summed by its spare currency column', async () => {
  const { totals } = await run(fileOf('order_id,amount,Currency\na,1,eur\nb,700,JPY\nc,2,EUR'), { stream: 'payments' })
  expect(totals).toEqual([...EUR(3), { currency: 'JPY', amount: '700.0000' }])
})
