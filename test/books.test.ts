import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { eventually, spawnWeir, startPlatform, type TestPlatform, tempDir, weir } from '@weir/testkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { sendEach } from './books/cases.ts'
import { FINGERPRINT } from './support/fingerprint.ts'

const folder = tempDir()
function file(name, text) {
  writeFileSync(join(folder, name), text)
  return join(folder, name)
}

const SETTINGS = { timezone: 'America/New_York', currency: 'EUR', voidStatuses: ['on_hold'], guestIds: ['0'] }
const TYPED = `export default { timezone: 'America/New_York', currency: 'eur', voidStatuses: ['On Hold'], guestIds: [0] as number[] }`

let platform: TestPlatform
beforeAll(async () => {
  platform = await startPlatform({ args: ['--config', file('weir.ts', TYPED)] })
})
afterAll(() => platform?.stop())

async function restart(args = []) {
  await platform.stop()
  platform = await startPlatform({ dataDir: platform.dataDir, args })
}

const order = (order_id, created_ts, more = {}) => [
  'orders',
  { order_id, created_ts, total_amount: 10, currency: 'EUR', ...more },
]
const rate = (date, base, quote, rate) => ['fx_rates', { date, base, quote, rate }]

async function send(...events) {
  await sendEach(platform, events)
  await platform.wait()
}

/** The rows of a query, which must be the same in the lake and in Postgres, as lists of values. */
async function rows(query) {
  const [inLake, inPostgres] = await Promise.all([platform.sql(query), platform.warehouse(query)])
  expect(inPostgres).toEqual(inLake)
  return inLake.map(Object.values)
}

const enriched = (columns, prefix) =>
  rows(`select ${columns} from silver.orders_enriched where order_id like '${prefix}%' order by order_id`)

async function score(body) {
  const headers = { 'content-type': 'application/json' }
  return (
    await fetch(`${platform.endpoints.scoring}/score`, { method: 'POST', headers, body: JSON.stringify(body) })
  ).json()
}

describe('what shops send', () => {
  beforeAll(async () => {
    const noon = '2024-01-10T12:00:00Z'
    await send(
      order('country-1', '2024-01-01T12:00:00Z', { shipping_country: 'US', billing_country: 'United States' }),
      order('country-2', '2024-01-01T12:00:00Z', { shipping_country: 'us', billing_country: 'USA' }),
      order('country-3', '2024-01-01T12:00:00Z', { shipping_country: 'Us', billing_country: 'Canada' }),
      [
        'users',
        { user_id: 'ann', created_ts: '2024-01-01T00:00:00Z', signup_ts: '2024-01-01T00:00:00Z', risk_tier: 'low' },
      ],
      ['users', { user_id: 'ann', created_ts: '2024-01-05T00:00:00Z', risk_tier: 'high' }],
      order('age-1', noon, { user_id: 'ann' }),
      order('age-2', noon, { user_id: 'bob' }),
      order('label-1', noon),
      order('label-2', noon),
      [
        'refunds',
        { refund_id: 'l1', order_id: 'label-1', amount: 1, currency: 'EUR', kind: 'chargeback', is_fraud: false },
      ],
      ['refunds', { refund_id: 'l2', order_id: 'label-2', amount: 1, currency: 'EUR', kind: 'chargeback' }],
      ...[1, 2, 3, 4, 5, 6].map((n) => order(`guest-${n}`, `2024-01-20T12:0${n}:00Z`, { user_id: 0 })),
      order('1001', '2024-01-25T12:00:00Z', { merchant_id: 'north', total_amount: 70 }),
      order('1002', '2024-01-26T12:00:00Z', { total_amount: 1 }),
      order('held', '2024-01-27T12:00:00Z', { order_status: 'wc-on-hold' }),
    )
    await platform.json(['import', 'users', file('users.csv', 'user_id,signup_ts\nbob,2023-12-31T12:00:00Z\n')])
    await send(
      order('1001', '2024-01-25T12:00:00Z', { merchant_id: 'south', total_amount: 30 }),
      order('1002', '2024-01-26T12:00:00Z', { total_amount: 2 }),
      order('1002', '2024-01-26T13:00:00Z', { total_amount: 3, updated_ts: '2024-01-27T00:00:00Z' }),
    )
  })

  test('US and us are one row in gold, and one country with USA and United States', async () => {
    expect(
      await rows(`select shipping_country, total_orders from gold.revenue_daily where event_date = '2024-01-01'`),
    ).toEqual([['US', 3]])
    expect(await enriched('geo_mismatch', 'country')).toEqual([[0], [0], [1]])
  })

  test('an account age outlasts a record with only a tier, and comes from a users file with no created_ts', async () => {
    expect(await enriched('account_age_days, risk_tier_encoded', 'age')).toEqual([
      [9, 2],
      [10, null],
    ])
  })

  test('a chargeback is a verdict of fraud unless it says otherwise', async () => {
    expect(await enriched('label', 'label')).toEqual([[0], [1]])
  })

  test('guests that share an id share no history, in silver and in /score', async () => {
    expect(await enriched('user_id, velocity_1h', 'guest')).toEqual(Array(6).fill([null, null]))
    expect(await rows(`select unique_customers from gold.revenue_daily where event_date = '2024-01-20'`)).toEqual([[0]])
    const [, body] = order('guest-7', '2024-01-20T12:07:00Z', { user_id: 0, device: { user_id: 0, device_id: 'd' } })
    expect(await score(body)).toMatchObject({ degraded: false, user_id: null, features: { velocity_1h: null } })
  })

  test("a status of the business's own makes an order void", async () => {
    const bridge = `select gmv::text as gmv, void_amount::text as void, net_revenue::text as net from gold.revenue_daily`
    expect(await rows(`${bridge} where event_date = '2024-01-27'`)).toEqual([['10.0000', '10.0000', '0.0000']])
  })

  test('one id from two merchants is a conflict, and a correction is none', async () => {
    const version = (merchant_id, total_amount) => ({
      created_ts: '2024-01-25T12:00:00Z',
      merchant_id,
      total_amount,
      currency: 'EUR',
    })
    expect((await platform.json(['status'])).conflicts).toEqual({
      total: 1,
      orders: [{ order_id: '1001', standing: version('south', '30.0000'), replaced: version('north', '70.0000') }],
    })
    expect((await platform.weir(['status'])).stdout).toMatch(
      /1 order id was sent again.*\n.*\n(.*\n)?.*1001 .*30.0000 EUR.*70.0000 EUR/,
    )
  })

  test('a new field whose value does not fit is null in silver and whole in bronze', async () => {
    await send(order('misfit', '2024-01-28T12:00:00Z', { refunded_amount: 'n/a', 'Refunded TS': 12 }))
    expect(await enriched('refunded_amount, refunded_ts', 'misfit')).toEqual([[null, null]])
    const [{ payload }] = await platform.sql(`select payload from bronze.orders where payload like '%misfit%'`)
    expect(JSON.parse(payload)).toMatchObject({ refunded_amount: 'n/a', 'Refunded TS': 12 })
  })
})

describe('one total', () => {
  const converted = () =>
    rows(`select event_date::text as date, currency, total_orders, gmv::text as gmv, net_revenue::text as net,
      unconverted_orders, unconverted_currencies from gold.revenue_converted
      where event_date between '2024-02-01' and '2024-02-29' order by 1`)

  test('leaves out and counts what has no rate, and a late rate corrects its dates and tiers', async () => {
    await send(
      order('fx-1', '2024-02-09T15:00:00Z'),
      order('fx-2', '2024-02-09T15:00:00Z', { currency: 'JPY', total_amount: 1000 }),
      order('fx-3', '2024-02-10T15:00:00Z', { currency: 'JPY', total_amount: 1000 }),
      [
        'refunds',
        { refund_id: 'fx', order_id: 'fx-2', created_ts: '2024-02-09T16:00:00Z', amount: 500, currency: 'JPY' },
      ],
    )
    expect(await converted()).toEqual([
      ['2024-02-09', 'EUR', 1, '10.0000', '10.0000', 1, 'JPY'],
      ['2024-02-10', 'EUR', 0, '0.0000', '0.0000', 1, 'JPY'],
    ])

    await send(rate('2024-02-02', 'EUR', 'JPY', 150))
    expect(await converted()).toEqual([
      ['2024-02-09', 'EUR', 2, '16.6667', '13.3333', 0, null],
      ['2024-02-10', 'EUR', 0, '0.0000', '0.0000', 1, 'JPY'],
    ])
    expect(await enriched('amount_tier', 'fx')).toEqual([['low'], ['low'], ['very_high']])
    expect(await rows(`select distinct amount_tier from gold.revenue_daily where event_date = '2024-02-09'`)).toEqual([
      ['low'],
    ])

    await send(rate('2024-02-02', 'EUR', 'JPY', 160))
    expect((await converted())[0]).toEqual(['2024-02-09', 'EUR', 2, '16.2500', '13.1250', 0, null])
  })

  test('a rate of 0 is refused', async () => {
    const { status, body } = await platform.post('/ingest-fx-rates', rate('2024-02-02', 'EUR', 'JPY', 0)[1])
    expect([status, body.errors[0].field]).toEqual([422, 'rate'])
  })
})

test('files imported again in any order change nothing, payments and refunds included', async () => {
  const imports = [
    [
      'orders',
      'order_id,created_ts,total_amount,currency,order_status,updated_ts\nre,2024-03-01 10:00,100,EUR,pending,2024-03-01 10:00',
    ],
    [
      'orders',
      'order_id,created_ts,total_amount,currency,order_status,updated_ts\nre,2024-03-01 10:00,100,EUR,paid,2024-03-01 11:00',
    ],
    ['payments', 'order_id,payment_id,payment_outcome\nre,re-1,pending\nre,re-2,failed'],
    ['payments', 'order_id,payment_id,payment_outcome\nre,re-1,succeeded'],
    ['refunds', 'refund_id,order_id,amount,currency,kind,created_ts\nre,re,100,EUR,chargeback,2024-03-05'],
    ['refunds', 'refund_id,order_id,amount,currency,kind,status,updated_ts\nre,re,100,EUR,chargeback,won,2024-03-09'],
  ].map(([stream, text], at) => ['import', stream, file(`again-${at}.csv`, text)])
  const fingerprint = async () => [
    await platform.sql(FINGERPRINT),
    await platform.sql('from silver.payments order by all'),
  ]
  for (const args of imports) await platform.json(args)
  await platform.wait()
  expect(
    await rows(`select event_date::text as date, net_revenue::float8 as net from gold.revenue_daily
      where event_date between '2024-03-01' and '2024-03-31' order by 1`),
  ).toEqual([
    ['2024-03-01', 100],
    ['2024-03-05', -100],
    ['2024-03-09', 100],
  ])
  const before = await fingerprint()
  for (const args of imports.toReversed()) await platform.json(args)
  await platform.wait()
  expect(await fingerprint()).toEqual(before)
})

describe('the settings', () => {
  const days = () =>
    enriched(`event_date::text as date, extract(epoch from created_ts)::bigint % 86400 / 60 as minute`, 'zone')
  const IN_NEW_YORK = [
    ['2026-04-01', 4 * 60],
    ['2026-04-01', 3 * 60 + 30],
    ['2026-03-31', 2 * 60],
    ['2026-03-31', 23 * 60],
  ]
  const IN_KOLKATA = [
    ['2026-04-01', 18 * 60 + 30],
    ['2026-04-01', 18 * 60],
    ['2026-04-01', 2 * 60],
    ['2026-04-01', 23 * 60],
  ]

  test("dates and hours are the business's, and a bare date is booked on that date whatever --timezone says", async () => {
    const header = 'order_id,created_ts,total_amount,currency'
    const berlin = file('berlin.csv', `${header}\nzone-1,2026-04-01,1,CHF\nzone-4,2026-04-01 01:00,1,CHF\n`)
    await platform.json(['import', 'orders', berlin, '--timezone', 'Europe/Berlin'])
    const more = { currency: 'CHF', user_id: 'zoe' }
    await send(order('zone-2', '2026-04-01 23:30:00', more), order('zone-3', '2026-04-01T02:00:00Z', more))
    expect(await days()).toEqual(IN_NEW_YORK)
    expect(await rows(`select hour from gold.revenue_hourly where currency = 'CHF' order by event_date, hour`)).toEqual(
      [[19], [22], [0], [23]],
    )
    expect((await score(order('zone-5', '2026-04-01 23:40:00', more)[1])).features).toMatchObject({
      velocity_1h: 1,
      hour_of_day: 3,
    })
    for (const job of ['silver_transformations', 'gold_aggregations', 'data_quality']) await platform.json(['run', job])
  })

  test('are shown, kept by a start without them, and outlast the loss of Postgres', async () => {
    expect(await platform.json(['config'])).toEqual(SETTINGS)
    await platform.stop()
    expect(await platform.json(['config'])).toEqual(SETTINGS)
    await restart()
    expect(await platform.json(['config'])).toEqual(SETTINGS)
    expect((await platform.json(['status'])).rebuild).toBeNull()
    expect(await platform.warehouse('select count(*) as replays from weir.silver_replays')).toEqual([{ replays: 1 }])

    await platform.stop()
    rmSync(join(platform.dataDir, 'postgres'), { recursive: true })
    await restart()
    await platform.wait()
    expect(await platform.json(['config'])).toEqual(SETTINGS)
    expect(await days()).toEqual(IN_NEW_YORK)
  })

  test('a service that is started with other settings changes them for all, and wait covers that', async () => {
    const config = file('kolkata.json', '\uFEFF{"timezone": "Asia/Kolkata"}')
    const other = spawnWeir(['serve', 'ingest', '--port', '0', '--data', platform.dataDir], {
      env: { WEIR_CONFIG: config },
    })
    await eventually(() => expect(other.output.stdout).toContain('is ready')).finally(() => other.stop())
    await platform.wait()
    expect(await days()).toEqual(IN_KOLKATA)
    expect(
      await rows(
        `select event_date::text as date, sum(total_orders)::int as n from gold.revenue_daily where currency = 'CHF' group by 1`,
      ),
    ).toEqual([['2026-04-01', 4]])
    expect(await rows('select currency from gold.revenue_converted')).toEqual([])
    expect(await enriched('is_void', 'held')).toEqual([[false]])
    const guest = await score(order('guest-7', '2024-01-20T12:07:00Z', { user_id: 0 })[1])
    expect(guest).toMatchObject({ degraded: false, features: { velocity_1h: 6 } })
    expect(await platform.json(['status'])).toMatchObject({ rebuild: null, held_dates: [], conflicts: { total: 1 } })
    await platform.json(['run', 'data_quality'])
  })

  test('each mistake in the file is told by its field, and nothing starts', async () => {
    const config = file(
      'wrong.json',
      '{"timeZone": "UTC", "timezone": "Berlin", "currency": "euro", "guestIds": ["0", null]}',
    )
    const { code, stderr } = await weir(['up', '--port', '0', '--data', tempDir(), '--config', config])
    expect(code).toBe(2)
    for (const mistake of [
      'timezone: must be an IANA',
      'currency: must be',
      'guestIds[1]: must be',
      'timeZone: is not a setting; write timezone',
    ]) {
      expect(stderr).toContain(mistake)
    }
  })
})
