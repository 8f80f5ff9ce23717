import { DEFAULT_SETTINGS } from '@weir/books'
import { describe, expect, test } from 'vitest'
import { describeFile } from '../src/index.ts'
import { fileOf, startImporting } from './importing.ts'

const { run } = await startImporting()

const withColumn = (name, values) =>
  fileOf(
    [
      `order_id,created_ts,total_amount,currency,${name}`,
      ...values.map((value, id) => `${id},2026-03-01,1,EUR,${value}`),
    ].join('\n'),
  )
const many = (count, make) => Array.from({ length: count }, (_, at) => make(at))

describe('void statuses in a spare column', () => {
  test.each([
    ['Status', ['Shipped', 'Cancelled']],
    ['Outcome', ['wc-completed', 'wc-checkout-draft']],
    ['Stand', [...many(3_000, () => 'ok'), 'VOID']],
  ])('stop the import, and each answer lets it go on: %s', async (name, values) => {
    const file = withColumn(name, values)
    const { error, payloads } = await run(file)
    expect([error.exitCode, payloads]).toEqual([2, []])
    expect(error.message).toContain(`--map order_status=${name}`)
    const voids = []
    for (const { flags } of error.questions[0].answers) voids.push((await run(file, flags)).streams[0].void.length)
    expect(voids).toEqual([1, 0])
  })

  test("count the business's own, and an order_status with no values is none", async () => {
    const settings = { ...DEFAULT_SETTINGS, voidStatuses: ['storniert'] }
    expect((await run(withColumn('Stand', ['Storniert']))).accepted).toBe(1)
    expect((await run(withColumn('Stand', ['Storniert']), { settings })).error.message).toContain('"Stand"')
    expect((await run(withColumn('order_status,Stand', [',failed']))).error.message).toContain('"Stand"')
  })

  test.each([
    ['free text', withColumn('Item', [...many(30, (at) => `Beer ${at}`), 'Draft']), {}],
    ['beer', withColumn('Product', ['Draft', 'Bottle']), {}],
    ['rows that are left out', withColumn('Status', ['Shipped', 'Cancelled']), { where: "Status <> 'Cancelled'" }],
    ['a status that --set gives', withColumn('Status', ['Cancelled']), { set: ['order_status=paid'] }],
  ])('are not seen in %s', async (_, file, flags) => {
    expect((await run(file, flags)).error).toBeUndefined()
  })

  test('a spare status that says refunded gets a note', async () => {
    expect((await run(withColumn('Status', ['paid', 'Refunded']))).notes[0]).toMatch(
      /refunds are not booked.*--map order_status=Status/,
    )
  })

  test('get a note beside an order_status', async () => {
    const { notes } = await run(withColumn('order_status,Payment', ['sent,Declined']))
    expect(notes).toContainEqual(expect.stringContaining('"Payment" has "Declined" in row 2'))
  })
})

describe('dates in a spare column', () => {
  const refunds = (name, value, flags) =>
    run(fileOf(`refund_id,amount,currency,${name}\nr,1,EUR,${value}`), { stream: 'refunds', ...flags })

  test.each([
    ['When', '13.03.2026'],
    ['When', '"March 3, 2026"'],
    ['created', '1772359200'],
  ])('stop the import until a flag decides: %s of %s', async (name, value) => {
    expect((await refunds(name, value)).error.message).toContain(`--map created_ts=${name}`)
    expect((await refunds(name, value, { map: ['created_ts='] })).accepted).toBe(1)
    expect((await refunds(name, value, { restamp: true })).accepted).toBe(1)
  })

  test("are not seen in a card's expiry", async () => {
    expect((await refunds('Card Expiry', '2029-01-31')).accepted).toBe(1)
  })

  test.each(['1772359200', '12.50', '10.0.0.1', 'AB-12-2026', '10:30'])('are not seen in %s', async (value) => {
    expect((await refunds('Reference', value)).accepted).toBe(1)
  })
})

describe("Stripe's minor units", () => {
  const charge = { id: 'ch_1', object: 'charge', amount: 2000, currency: 'usd', created: 1772359200 }
  const map = (prefix) => ['order_id=id', 'created_ts=created', `currency=${prefix}currency`]

  test.each([
    [charge, { map: [...map(''), 'total_amount=amount'] }],
    [
      { ...charge, object: 'event', data: { object: charge } },
      { map: [...map('data.object.'), 'total_amount=data.object.amount'] },
    ],
    [
      { ...charge, object: 'refund' },
      { stream: 'refunds', map: ['refund_id=id', 'created_ts=created'], preset: 'none' },
    ],
  ])('stop an import that maps them (%#)', async (row, flags) => {
    const { error, payloads } = await run(fileOf(JSON.stringify(row)), flags)
    expect([error.exitCode, error.message, payloads]).toEqual([
      2,
      expect.stringMatching(/--preset stripe.*--compute/),
      [],
    ])
  })

  test("are not seen in another shop's invoices", async () => {
    const rows = [
      { ...charge, id: '7', object: 'invoice' },
      { ...charge, amount: 5.5 },
    ]
    for (const row of rows)
      expect((await run(fileOf(JSON.stringify(row)), { map: [...map(''), 'total_amount=amount'] })).accepted).toBe(1)
  })

  test('--compute decides', async () => {
    const { totals } = await run(fileOf(JSON.stringify(charge)), {
      map: map(''),
      compute: ['total_amount=amount / 100'],
    })
    expect(totals).toEqual([{ currency: 'USD', amount: '20.0000' }])
  })
})

describe('a hint names only a column whose values fit', () => {
  const file = fileOf(
    'Invoice ID,Transaction No,Price Point Name,Sales Value,Time,Sale Date,Item\n,t1,Regular,$5.00,10:00,2026-03-01,Tea',
  )

  test('in a refusal', async () => {
    const { error } = await run(file)
    expect(error.questions.map(({ answers }) => answers[0]?.flags.map)).toEqual([
      ['order_id=Transaction No'],
      ['created_ts=Sale Date'],
      ['total_amount=Sales Value'],
      undefined,
    ])
    expect(error.questions.map(({ text }) => text).join()).not.toMatch(/Invoice ID|Price Point|"Time"|Item/)
  })

  test("and in the file's description", async () => {
    const { fields, columns, preset } = await describeFile(undefined, {
      stream: 'orders',
      file,
      map: ['order_id=Transaction No'],
    })
    expect([preset, columns[3]]).toEqual([null, { name: 'Sales Value', examples: ['$5.00'] }])
    expect(fields.slice(0, 4)).toMatchObject([
      { name: 'order_id', required: true, column: 'Transaction No' },
      { column: null, fitting: ['Sale Date'], hint: 'Sale Date' },
      { column: null, fitting: ['Sales Value'], hint: 'Sales Value' },
      { fitting: [], hint: null },
    ])
  })
})

test('a row of totals is no refund', async () => {
  const { totals, refused } = await run(fileOf('refund_id,created_ts,amount\nr,2026-03-01,20\nTotal,,20'), {
    stream: 'refunds',
    set: ['currency=EUR'],
  })
  expect([totals[0].amount, refused]).toMatchObject([
    '20.0000',
    [{ row: 3, reason: expect.stringContaining('totals') }],
  ])
})

describe('notes', () => {
  test('a path that is empty in every row', async () => {
    const order = { created_ts: '2026-03-01', total_amount: 1, currency: 'EUR' }
    const file = fileOf(
      JSON.stringify([
        { ...order, order_id: 1, buyer: { id: 'u' } },
        { ...order, order_id: 2, buyer: null },
      ]),
    )
    expect((await run(file, { map: ['user_id=buyer.idd'] })).notes).toEqual([
      expect.stringContaining('user_id is empty in every row'),
    ])
  })

  test('one user id with a large share of the orders, unless the settings call it a guest', async () => {
    const file = withColumn(
      'user_id',
      many(20, (at) => (at < 6 ? 0 : at)),
    )
    expect((await run(file)).notes).toEqual([
      expect.stringMatching(/^user_id "0" has 6 of the 20 orders \(30%\).*guestIds/),
    ])
    expect((await run(file, { settings: { ...DEFAULT_SETTINGS, guestIds: ['0'] } })).notes).toEqual([])
    expect(
      (
        await run(
          withColumn(
            'user_id',
            many(60, (at) => at % 10),
          ),
        )
      ).notes,
    ).toEqual([])
  })

  test("a --timezone that is not the business's", async () => {
    const notesIn = async (timezone) =>
      (
        await run(withColumn('user_id', ['u']), {
          timezone,
          settings: { ...DEFAULT_SETTINGS, timezone: 'Asia/Kolkata' },
        })
      ).notes
    expect(await notesIn('Europe/Berlin')).toEqual([expect.stringMatching(/Europe\/Berlin.*Asia\/Kolkata/)])
    expect(await notesIn('Asia/Calcutta')).toEqual([])
  })
})
