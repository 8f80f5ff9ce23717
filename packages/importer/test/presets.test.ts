import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { publicData, tempDir } from '@weir/testkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startTestIngest } from '../../../test/support/ingest.ts'
import { total } from '../../../test/support/oracle/numbers.ts'
import { expectedTables } from '../../../test/support/oracle.ts'
import { importFile, openIngestClient } from '../src/index.ts'

const FIXTURES = join(import.meta.dirname, '../../../test/fixtures/imports')
const USD = { set: ['currency=USD'] }

let ingest: Awaited<ReturnType<typeof startTestIngest>>
beforeAll(async () => {
  ingest = await startTestIngest()
})
afterAll(() => ingest?.stop())

const fixture = (name) => join(FIXTURES, name)

function written(name, content) {
  const path = join(tempDir(), name)
  writeFileSync(path, content)
  return path
}

const jsonOf = (value) => written('in.json', JSON.stringify(value))

/** A file with a fixture's header and these rows. */
function like(name, rows) {
  const header = readFileSync(fixture(name), 'utf8')
    .split('\n')
    .find((line) => line.split(/[,\t]/).length > 5)
  const separator = header.includes('\t') ? '\t' : ','
  const columns = header.replaceAll('"', '').split(separator)
  expect(columns).toEqual(expect.arrayContaining(rows.flatMap(Object.keys)))
  const lines = rows.map((row) => columns.map((column) => `"${row[column] ?? ''}"`).join(separator))
  return written(name, [header, ...lines].join('\n'))
}

function streamOf(event) {
  if ('refund_id' in event) return 'refunds'
  return 'payment_outcome' in event ? 'payments' : 'total_amount' in event ? 'orders' : 'labels'
}

async function run(file, options = {}) {
  const client = openIngestClient(ingest.url)
  const [notes, refused] = [[], []]
  const listeners = { onNote: (note) => notes.push(note), onRefused: ({ reason }) => refused.push(reason) }
  const result = await importFile(async () => client, { stream: 'orders', file, ...listeners, ...options }).catch(
    (error) => ({ error: error.message }),
  )
  client.close()
  const events = (await ingest.take()).payloads.map((payload) => JSON.parse(payload))
  return {
    ...result,
    ...Object.groupBy(events, streamOf),
    events: events.map((event) => ({ stream: streamOf(event), event })),
    notes: notes.join('\n'),
    refused,
    leftOut: Object.fromEntries((result.left_out ?? []).map(({ reason, rows }) => [reason, rows])),
  }
}

/** Gold's daily revenue after these imports, by the rules of the books. */
function daily(imports) {
  expect(imports.flatMap(({ error }) => error ?? [])).toEqual([])
  return expectedTables(imports.flatMap(({ events }) => events))['gold.revenue_daily']
}

const sum = (rows, column) => Number(total(rows, column)) / 10_000
const summed = (rows, key, figuresOf) =>
  Object.fromEntries([...Map.groupBy(rows, (row) => row[key])].map(([value, own]) => [value, figuresOf(own)]))

/** For each currency: the number of orders, GMV and net revenue. */
const books = (...imports) =>
  summed(daily(imports), 'currency', (rows) => [
    rows.reduce((orders, row) => orders + Number(row.total_orders), 0),
    sum(rows, 'gmv'),
    sum(rows, 'net_revenue'),
  ])
const netByDate = (...imports) => summed(daily(imports), 'event_date', (rows) => sum(rows, 'net_revenue'))
const instant = (time) => new Date(time).toISOString().replace('.000', '')

describe('each layout is known by its header and gives the books', () => {
  test.each([
    ['shopify.csv', {}, { USD: [4, 150, 90] }],
    ['stripe-payments.csv', {}, { USD: [3, 135, 25] }],
    ['stripe-charge.json', {}, { USD: [1, 20, 20] }],
    ['stripe-default-columns.csv', {}, { USD: [1, 1200, 1000], JPY: [1, 3000, 3000] }],
    ['stripe-created-utc.csv', {}, { EUR: [2, 42.5, 30] }],
    ['stripe-disputes.csv', {}, { USD: [0, 0, -25] }],
    ['stripe-balance-report.csv', {}, { USD: [2, 65, 25], EUR: [1, 50, 50] }],
    ['stripe-balance-activity.csv', {}, { USD: [1, 100, 65] }],
    ['paypal.csv', {}, { USD: [1, 50, 30] }],
    ['paypal-activity.csv', {}, { USD: [3, 1189, 1000], EUR: [1, 60, 45] }],
    ['paypal-statement.csv', {}, { GBP: [1, 45, 40] }],
    ['paypal-german.csv', {}, { EUR: [1, 1250.5, 1200] }],
    ['square-items.csv', USD, { USD: [2, 19.44, 19.44] }],
    ['square-transactions.csv', USD, { USD: [3, 55.6, 35.8] }],
    ['woocommerce-webtoffee.csv', {}, { EUR: [3, 211.5, 166] }],
    ['woocommerce-advanced-export.csv', USD, { USD: [3, 85.6, 50] }],
    ['woocommerce-analytics-emailed.csv', USD, { USD: [2, 1213.8, 1094.8] }],
    ['amazon-all-orders.txt', {}, { USD: [2, 48.6, 48.6], EUR: [1, 27.37, 27.37] }],
    ['amazon-order-report.txt', {}, { USD: [1, 31.35, 31.35] }],
    ['amazon-transactions.csv', USD, { USD: [0, 0, -34.7] }],
  ])('%s', async (name, options, expected) => {
    const result = await run(fixture(name), options)
    expect(books(result)).toEqual(expected)
    expect(result).toMatchObject({ preset: name.split(/[-.]/)[0], refused: [] })
  })

  test.each([
    'square-items.csv',
    'square-transactions.csv',
    'woocommerce-advanced-export.csv',
    'woocommerce-analytics-emailed.csv',
    'amazon-transactions.csv',
  ])('%s names no currency, so it asks', async (name) => {
    expect(await run(fixture(name))).toMatchObject({ error: expect.stringContaining('--set currency='), events: [] })
  })

  test.each([
    ['id,created,amount,currency,status,object\n1,1772359200,5,usd,paid,sale'],
    ['id,Created (UTC),Amount,Currency,Status\npo_1,2026-03-01 10:00,5,usd,paid'],
    ['Date,Time,Type,Currency,Gross,Fee,Net,Transaction ID\n2026-03-01,10:00,Sale,USD,5,0,5,1'],
    ['Date,Time,Item,Qty,Net Sales,Tax,Transaction ID\n2026-03-01,10:00,Tea,1,5,0,1'],
    ['order_id,order_date,status,order_total,order_currency\n1,2026-03-01,paid,5,USD'],
    ['Name,Financial Status,Currency,Total,Created at\n1,paid,USD,5,2026-03-01'],
    ['order-id,purchase-date,currency,item-price\n1,2026-03-01,USD,5'],
  ])('a file that is only a little like one is not: %j', async (content) => {
    const { error, notes } = await run(written('in.csv', content))
    expect({ error, notes }).toEqual({ error: expect.stringContaining('its columns do not fit orders'), notes: '' })
  })
})

describe('Shopify', () => {
  const order = { Name: '#1', Id: 1, 'Financial Status': 'paid', Currency: 'USD', Total: 10 }
  const file = (...rows) =>
    like(
      'shopify.csv',
      rows.map((row) => ({ 'Created at': '2026-03-01 09:00:00 -0500', ...row })),
    )

  test('orders have the id of its API, and further line items are left out', async () => {
    const { orders, leftOut } = await run(fixture('shopify.csv'))
    expect(orders[0]).toMatchObject({ order_id: '6100000000004', user_id: 'buyer4@example.com' })
    expect(instant(orders[0].created_ts)).toBe('2026-03-05T02:30:00Z')
    expect(leftOut).toEqual({ 'a further line item of an order, whose total is on its first row': 1 })
  })

  test('a test order is left out, and an order with no total is refused', async () => {
    const bogus = { ...order, Id: 2, 'Payment Method': '(for testing) Bogus Gateway' }
    const result = await run(file(order, { Name: '#1', Id: 1 }, bogus, { ...order, Id: '', Total: '' }))
    expect(books(result)).toEqual({ USD: [1, 10, 10] })
    expect(result).toMatchObject({ rejected: 1, leftOut: { 'test mode': 1 } })
  })

  test('a later export gives the later figures', async () => {
    const later = { ...order, 'Financial Status': 'partially_refunded', 'Refunded Amount': 4 }
    expect(books(await run(file(order)), await run(file(later)))).toEqual({ USD: [1, 10, 6] })
  })
})

describe("Stripe's CSV", () => {
  const paid = {
    id: 'ch_1',
    'PaymentIntent ID': 'pi_1',
    'Created date (UTC)': '2026-03-01 10:00:00',
    Amount: '50.00',
    'Amount Refunded': '0.00',
    Currency: 'usd',
    Captured: true,
    Mode: 'Live',
    Status: 'Paid',
  }
  const failed = { ...paid, id: 'ch_0', 'Created date (UTC)': '2026-03-01 09:59:00', Captured: false, Status: 'Failed' }
  const refunded = { ...paid, 'Amount Refunded': '20.00', 'Refunded date (UTC)': '2026-03-05 08:00:00' }
  const disputed = (status, reason = 'fraudulent') => ({
    ...paid,
    'Disputed Amount': '50.00',
    'Dispute Date (UTC)': '2026-03-09 08:00:00',
    'Dispute Status': status,
    'Dispute Reason': reason,
  })
  const payments = (...rows) => run(like('stripe-payments.csv', rows))

  test('a failed attempt and a success are one paid order, in any order and across files', async () => {
    const [first, second] = [await payments(failed), await payments(paid)]
    expect(books(first)).toEqual({ USD: [1, 50, 0] })
    for (const imports of [
      [first, second],
      [second, first],
      [await payments(paid, failed)],
      [await payments(failed, paid)],
    ])
      expect(books(...imports)).toEqual({ USD: [1, 50, 50] })
    expect(second.payments).toMatchObject([{ payment_id: 'ch_1', order_id: 'pi_1', payment_outcome: 'succeeded' }])
  })

  test('its times are UTC whatever --timezone says', async () => {
    const { orders } = await run(like('stripe-payments.csv', [paid]), { timezone: 'Asia/Tokyo' })
    expect(instant(orders[0].created_ts)).toBe('2026-03-01T10:00:00Z')
  })

  test('a refund is a running total on its own date, whichever export is imported last', async () => {
    const [earlier, later] = [await payments(paid), await payments(refunded)]
    expect(later.refunds).toBeUndefined()
    expect(netByDate(earlier, later)).toEqual({ '2026-03-01': 50, '2026-03-05': -20 })
    expect(netByDate(later, earlier)).toEqual({ '2026-03-01': 50, '2026-03-05': -20 })
  })

  test('a pending payment that then fails is void', async () => {
    const pending = await payments({ ...paid, Status: 'Pending' })
    expect(books(pending)).toEqual({ USD: [1, 50, 50] })
    expect(books(pending, await payments({ ...paid, Status: 'Failed' }))).toEqual({ USD: [1, 50, 0] })
  })

  test.each([
    ['needs_response', 'fraudulent', 0, true],
    ['lost', 'product_not_received', 0, false],
    ['won', '', 50, false],
    ['warning_needs_response', 'fraudulent', 50, undefined],
  ])('a dispute that is %s (%s)', async (status, reason, net, isFraud) => {
    const result = await payments(disputed(status, reason))
    expect(books(result)).toEqual({ USD: [1, 50, net] })
    const expected = { refund_id: 'ch_1:dispute', order_id: 'pi_1', kind: 'chargeback', is_fraud: isFraud }
    expect(result.refunds ?? []).toMatchObject(isFraud === undefined ? [] : [expected])
  })

  test('a dispute that a later export shows as won gives the money back', async () => {
    expect(books(await payments(disputed('under_review')), await payments(disputed('won')))).toEqual({
      USD: [1, 50, 50],
    })
  })

  test('payments, disputes and the balance report count each thing once', async () => {
    const [own, disputes, balance] = [
      await run(fixture('stripe-payments.csv')),
      await run(fixture('stripe-disputes.csv')),
      await run(fixture('stripe-balance-report.csv')),
    ]
    expect(books(own, disputes)).toEqual({ USD: [3, 135, 0] })
    expect(books(own, disputes, balance)).toEqual({ USD: [3, 135, 25], EUR: [1, 50, 50] })
    expect(disputes.leftOut).toEqual({ 'an inquiry or a prevented dispute, which takes no money': 1 })
    expect(balance.leftOut).toEqual({ 'not a sale (fee)': 1, 'not a sale (payout)': 1 })
  })

  test('an open authorisation is left out, and a released one is void and not a refund', async () => {
    const released = { ...refunded, 'Amount Refunded': '50.00', Captured: false, Status: 'Refunded' }
    const open = { ...paid, id: 'ch_2', 'PaymentIntent ID': 'pi_2', Captured: false, Status: 'Uncaptured' }
    const result = await payments(released, open)
    expect(result.leftOut).toEqual({ 'authorised but not captured': 1 })
    expect(daily([result])).toMatchObject([{ void_amount: '50.0000', refund_amount: '0.0000' }])
  })

  test('test mode is left out unless it is asked for', async () => {
    const file = like('stripe-payments.csv', [{ ...paid, Mode: 'Test' }])
    expect(await run(file)).toMatchObject({ events: [], leftOut: { 'test mode': 1 } })
    expect(books(await run(file, { bookTestEvents: true }))).toEqual({ USD: [1, 50, 50] })
  })

  test('the default columns say what they lack', async () => {
    const { notes, leftOut, orders } = await run(fixture('stripe-default-columns.csv'))
    expect(notes).toMatch(/"PaymentIntent ID".*count twice.*\n.*disputes are not known.*\n.*test payments/)
    expect(leftOut).toEqual({ 'no payment was made': 2 })
    expect(orders.map(({ order_id }) => order_id)).toEqual(['ch_3', 'ch_1'])
  })

  test.each([
    [{ ...paid, Status: 'Teleported' }, /this status \(Teleported\)/],
    [disputed('appealed'), /takes money \(appealed\)/],
    [{ ...disputed('lost'), 'Disputed Amount': '46.10', 'Converted Currency': 'eur' }, /which of its two currencies/],
  ])('what it cannot tell is refused: %#', async (row, reason) => {
    expect(await payments(row)).toMatchObject({ events: [], refused: [expect.stringMatching(reason)] })
  })

  test('a balance transaction of an unknown kind or the wrong sign is refused', async () => {
    const row = { id: 'txn_1', Source: 'ch_1', Amount: '5.00', Currency: 'usd', 'Created (UTC)': '2026-03-01 10:00' }
    const rows = ['adjustment', 'refund'].map((Type) => ({ ...row, Type }))
    const { refused, events } = await run(like('stripe-balance-activity.csv', rows))
    expect(events).toEqual([])
    expect(refused.join()).toMatch(/this kind of transaction \(adjustment\).*wrong sign/)
  })
})

describe("Stripe's JSON", () => {
  const [MARCH_1, DAY] = [1772359200, 86_400]
  const base = { created: MARCH_1, currency: 'usd', amount: 5000, status: 'succeeded' }
  const charge = (own = {}) => ({ ...base, id: 'ch_1', object: 'charge', payment_intent: 'pi_1', ...own })
  const intent = (own = {}) => ({ ...base, id: 'pi_1', object: 'payment_intent', latest_charge: 'ch_1', ...own })
  const ofCharge = { ...base, charge: 'ch_1', payment_intent: 'pi_1', created: MARCH_1 + DAY }
  const refund = (own = {}) => ({ ...ofCharge, id: 're_1', object: 'refund', amount: 2000, ...own })
  const dispute = (status, own = {}) => ({ ...ofCharge, id: 'du_1', object: 'dispute', status, ...own })
  const event = (type, object, days = 0) => ({
    id: `evt_${type}_${days}`,
    object: 'event',
    type,
    created: MARCH_1 + days * DAY,
    livemode: true,
    data: { object },
  })
  const list = (...data) => run(jsonOf({ object: 'list', data, has_more: false }))

  test('minor units depend on the currency', async () => {
    const [none, three] = ['BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF', 'BHD JOD KWD OMR TND']
    const expected = [
      [none, 123450],
      [three, 123.45],
      ['USD EUR ISK HUF TWD UGX', 1234.5],
    ].flatMap(([codes, amount]) => codes.split(' ').map((currency) => ({ currency, total_amount: amount })))
    const charges = expected.map(({ currency: id }) =>
      charge({ id, payment_intent: null, currency: id.toLowerCase(), amount: 123450 }),
    )
    expect((await list(...charges)).orders).toMatchObject(expected)
  })

  test('a charge gives its customer, countries and checks, also where they are expanded', async () => {
    const { orders, payments } = await list(
      charge({
        customer: { id: 'cus_1', object: 'customer' },
        payment_intent: { id: 'pi_1' },
        billing_details: { address: { country: 'CA' } },
        shipping: { address: { country: 'US' } },
        outcome: { risk_score: 62 },
        payment_method_details: { type: 'card', card: { three_d_secure: { result: 'authenticated' } } },
      }),
    )
    const shared = { order_id: 'pi_1', user_id: 'cus_1', payment_method: 'card' }
    expect(orders).toMatchObject([{ ...shared, billing_country: 'CA', shipping_country: 'US' }])
    expect(instant(orders[0].created_ts)).toBe('2026-03-01T10:00:00Z')
    expect(payments).toMatchObject([{ ...shared, is_3ds_authenticated: true, payment_risk_score: 0.62 }])
  })

  test("a refund covers the charge's running total, and a failed one takes nothing", async () => {
    const refunds = await list(refund({ reason: 'fraudulent' }), refund({ id: 're_2', status: 'failed' }))
    expect(netByDate(await list(charge({ amount_refunded: 2000 })), refunds)).toEqual({
      '2026-03-01': 50,
      '2026-03-02': -20,
    })
    expect(refunds.refunds.map(({ is_fraud }) => is_fraud)).toEqual([true, false])
  })

  test('a won dispute is given back on the date of its second balance transaction', async () => {
    const balance_transactions = [{ created: MARCH_1 + DAY }, { created: MARCH_1 + 9 * DAY }]
    const result = await list(dispute('won', { balance_transactions }), dispute('warning_closed', { charge: 'ch_2' }))
    expect(netByDate(result)).toEqual({ '2026-03-02': -50, '2026-03-10': 50 })
    expect(result.refunds).toMatchObject([{ refund_id: 'ch_1:dispute', order_id: 'pi_1', is_fraud: false }])
  })

  test.each([
    ['the rest is not refunded', { amount_captured: 3000, amount_refunded: 0 }, [1, 30, 30]],
    [
      'the rest is not refunded, but some of the payment is',
      { amount_captured: 3000, amount_refunded: 500 },
      [1, 30, 25],
    ],
    ['all that was captured is refunded', { amount_captured: 2500, amount_refunded: 2500, refunded: true }, [1, 25, 0]],
    ['an older API version refunds the rest', { amount_captured: 3000, amount_refunded: 2000 }, [1, 50, 30]],
    ['an old one has more refunds', { amount_captured: 3000, amount_refunded: 2500, created: 1700000000 }, [1, 50, 25]],
    ['nothing is, and it is released', { captured: false, refunded: true, amount_refunded: 5000 }, [1, 50, 0]],
  ])('a part is captured: %s', async (_, own, expected) => {
    expect(books(await list(charge(own)))).toEqual({ USD: expected })
  })

  test('what takes no money is left out, and what cannot be told is refused', async () => {
    const { events, leftOut, refused } = await list(
      charge({ captured: false, amount_captured: 0 }),
      charge({ livemode: false }),
      { ...base, id: 'po_1', object: 'payout' },
      charge({ amount_captured: 3000, amount_refunded: 2500 }),
      charge({ status: 'teleported' }),
      charge({ amount: 20.5 }),
      dispute('appealed'),
    )
    expect(events).toEqual([])
    expect(leftOut).toEqual({
      'authorised but not captured': 1,
      'test mode': 1,
      'not a charge, a refund or a dispute (payout)': 1,
    })
    expect(refused.join()).toMatch(/API version.*teleported.*minor units.*appealed/)
  })

  test('payment intents', async () => {
    const result = await list(
      intent({ amount_received: 4000 }),
      intent({
        id: 'pi_2',
        latest_charge: 'ch_2',
        status: 'requires_payment_method',
        last_payment_error: { code: 'x' },
      }),
      intent({ id: 'pi_3', latest_charge: null, status: 'requires_payment_method', last_payment_error: null }),
      intent({ id: 'pi_4', latest_charge: null, status: 'canceled' }),
      intent({ id: 'pi_5', latest_charge: 'ch_5', status: 'requires_capture' }),
    )
    expect(books(result)).toEqual({ USD: [2, 90, 40] })
    expect(result.leftOut).toEqual({ 'no payment was made': 2, 'authorised but not captured': 1 })
    expect(result.notes).toContain('no refunds unless latest_charge is expanded')
    const expanded = await list(intent({ latest_charge: charge({ amount_refunded: 2000 }) }))
    expect(books(expanded)).toEqual({ USD: [1, 50, 30] })
    expect(expanded.payments).toMatchObject([{ payment_id: 'ch_1' }])
  })

  test("an intent does not take away its charge's refunds", async () => {
    expect(books(await list(charge({ amount_refunded: 2000 })), await list(intent()))).toEqual({ USD: [1, 50, 30] })
  })

  test('events give the same books in either order, also those of one second', async () => {
    const events = [
      event('charge.failed', charge({ id: 'ch_0', status: 'failed' })),
      event('charge.succeeded', charge()),
      event('charge.updated', charge()),
      event('payment_intent.succeeded', intent()),
      event('customer.created', { id: 'cus_1', object: 'customer', created: MARCH_1 }),
      event('refund.created', refund(), 1),
      event('charge.refunded', charge({ amount_refunded: 2000 }), 1),
      event('charge.dispute.created', dispute('needs_response', { amount: 3000, created: MARCH_1 + 2 * DAY }), 2),
      event('charge.dispute.closed', dispute('won', { amount: 3000, created: MARCH_1 + 2 * DAY }), 4),
      event(
        'radar.early_fraud_warning.created',
        { ...ofCharge, id: 'issfr_1', object: 'radar.early_fraud_warning' },
        1,
      ),
    ]
    for (const result of [await list(...events), await list(...events.toReversed())]) {
      expect(netByDate(result)).toEqual({ '2026-03-01': 50, '2026-03-02': -20, '2026-03-03': -30, '2026-03-05': 30 })
      expect(result).toMatchObject({ rejected: 0, labels: [{ order_id: 'pi_1', is_fraud: true }] })
    }
  })

  test.skipIf(!publicData())('each public sample of an event is read', async () => {
    const folder = publicData('webhooks', 'stripe')
    const names = readdirSync(folder).filter((name) => name.endsWith('.json'))
    expect(names).not.toEqual([])
    for (const name of names) {
      const result = await run(join(folder, name), { bookTestEvents: true })
      expect({ name, ...result }).toMatchObject({ name, preset: 'stripe', rows: 1, refused: [] })
    }
    expect(books(await run(join(folder, 'charge_refunded.json'), { bookTestEvents: true }))).toEqual({
      USD: [1, 25, 0],
    })
  })
})

describe('PayPal', () => {
  const sale = {
    Date: '01/13/2026',
    Time: '20:00:00',
    TimeZone: 'PST',
    Type: 'Website Payment',
    Status: 'Completed',
    Currency: 'USD',
    Gross: '80.00',
    'Transaction ID': 'S3',
  }
  const reversal = { ...sale, Date: '02/20/2026', Type: 'Chargeback Reversal', 'Transaction ID': 'C2' }
  const activity = (rows, options) => run(like('paypal-activity.csv', rows), options)

  test('it says why each other row is no sale', async () => {
    const { leftOut, orders, refunds } = await run(fixture('paypal-activity.csv'))
    expect(leftOut).toEqual({
      'an item of a payment, whose own row has the total': 1,
      'a payment that is still pending': 1,
      'a payment that the account made': 1,
      'a refund of a payment that the account made': 1,
      'not a sale (General Currency Conversion)': 2,
      'not a sale (General Authorization)': 1,
      'not a sale (Hold on Balance for Dispute Investigation)': 1,
      'not a sale (Cancellation of Hold for Dispute Resolution)': 1,
      'not a sale (Chargeback Fee)': 1,
      'not a sale (General Withdrawal)': 1,
    })
    expect(orders[0]).toMatchObject({ order_id: 'S1', user_id: 'ann@example.com', shipping_country: 'US' })
    expect(refunds).toMatchObject([
      { refund_id: 'R1', order_id: 'S1', kind: 'refund' },
      { refund_id: 'S3:dispute', order_id: 'S3', kind: 'chargeback', is_fraud: false },
      { refund_id: 'V1', order_id: 'S2', kind: 'chargeback', is_fraud: false },
    ])
  })

  test.each([
    ['paypal-activity.csv', '2026-01-14T04:00:00Z'],
    ['paypal-statement.csv', '2026-05-14T23:30:00Z'],
    ['paypal-german.csv', '2026-06-01T23:30:00Z'],
  ])('the times of %s are in the zone of their row', async (name, expected) => {
    expect(instant((await run(fixture(name))).orders[0].created_ts)).toBe(expected)
  })

  test('an abbreviation of several zones asks', async () => {
    const rows = [{ ...sale, TimeZone: 'CST' }]
    expect((await activity(rows)).error).toMatch(/"CST".*--timezone/)
    const { orders } = await activity(rows, { timezone: 'America/Chicago' })
    expect(instant(orders[0].created_ts)).toBe('2026-01-14T02:00:00Z')
  })

  test('a reversal gives a chargeback back, whichever file comes first', async () => {
    const [january, february] = [
      await run(fixture('paypal-activity.csv')),
      await activity([{ ...reversal, 'Reference Txn ID': 'S3' }]),
    ]
    expect([books(january, february).USD, books(february, january).USD]).toEqual([
      [3, 1189, 1080],
      [3, 1189, 1080],
    ])
  })

  test('a memo and a refund that was denied take nothing', async () => {
    const refund = { ...sale, Type: 'Payment Refund', Gross: '-5.00', 'Reference Txn ID': 'S3' }
    const result = await activity([
      sale,
      { ...refund, 'Transaction ID': 'R1', Status: 'Denied' },
      { ...refund, 'Transaction ID': 'R2', 'Balance Impact': 'Memo' },
    ])
    expect(books(result)).toEqual({ USD: [1, 80, 80] })
    expect(result.leftOut).toEqual({ 'a memo, which moves no money (Payment Refund)': 1 })
  })

  test.each([
    [{ ...sale, Type: 'Mass Pay Payment' }, /is a sale \(Mass Pay Payment\)/],
    [{ ...sale, Status: 'Teleported' }, /this status \(Teleported\)/],
    [{ ...sale, Type: 'Payment Reversal' }, /this sign/],
    [reversal, /does not name its payment/],
  ])('what it cannot tell is refused: %#', async (row, reason) => {
    expect(await activity([row])).toMatchObject({ events: [], refused: [expect.stringMatching(reason)] })
  })
})

describe('Square', () => {
  const item = {
    Date: '2026-07-08',
    Time: '10:00:00',
    'Time Zone': 'Pacific Time (US & Canada)',
    'Net Sales': '$10.00',
    Tax: '$0.80',
    'Transaction ID': 't1',
    'Event Type': 'Payment',
  }

  test("an order's time is in the zone that Rails names so", async () => {
    const { orders } = await run(fixture('square-items.csv'), USD)
    expect(
      orders.map(({ order_id, created_ts, total_amount }) => [order_id, instant(created_ts), total_amount]),
    ).toEqual([
      ['t2', '2026-07-08T16:48:27Z', 10.8],
      ['t1', '2026-07-08T13:02:10Z', 8.64],
    ])
  })

  test('tips and gift cards are no revenue, and each refund has its own date', async () => {
    const result = await run(fixture('square-transactions.csv'), USD)
    expect(netByDate(result)).toEqual({ '2026-07-08': 48.6, '2026-07-09': -10.8, '2026-07-10': -2 })
    expect(result.leftOut).toEqual({ 'only a gift card, which counts when it is spent': 1 })
    expect(result.orders.map(({ payment_method }) => payment_method)).toEqual(['card', 'gift_card', 'card'])
  })

  test('the item details and the transactions count each sale and refund once', async () => {
    const returned = { ...item, Date: '2026-07-09', Time: '11:00:00', 'Event Type': 'Refund' }
    const half = { ...returned, 'Net Sales': '-$5.00', Tax: '-$0.40' }
    const card = { ...item, 'Transaction ID': 't2', 'Itemization Type': 'Gift Card' }
    const items = await run(like('square-items.csv', [item, half, item, half, card]), USD)
    expect(books(items)).toEqual({ USD: [1, 21.6, 10.8] })
    expect(books(items, await run(fixture('square-transactions.csv'), USD))).toEqual({ USD: [3, 55.6, 35.8] })
  })

  test('an unknown event type or status is refused', async () => {
    const paid = { ...item, 'Total Collected': '$10.80' }
    const rows = [
      { ...paid, 'Event Type': 'Barter' },
      { ...paid, 'Transaction Status': 'Teleported' },
    ]
    const { events, refused } = await run(like('square-transactions.csv', rows), USD)
    expect(events).toEqual([])
    expect(refused.join()).toMatch(/event type \(Barter\).*status \(Teleported\)/)
  })
})

describe('WooCommerce', () => {
  const order = (own) => ({
    id: 1,
    order_key: 'wc_order_a',
    status: 'completed',
    currency: 'EUR',
    total: '100.00',
    date_created: '2026-03-02T00:30:00',
    date_created_gmt: '2026-03-01T23:30:00',
    date_modified_gmt: '2026-03-01T23:30:00',
    customer_id: 0,
    billing: { email: '', country: 'DE' },
    line_items: [],
    refunds: [],
    ...own,
  })

  test("the REST API's orders, where the later version stands and customer 0 is a guest", async () => {
    const refunds = [{ total: '-10.10' }, { total: '-0.20' }]
    const earlier = await run(jsonOf([order(), order({ id: 2, status: 'checkout-draft', customer_id: 7 })]))
    const later = await run(jsonOf([order({ refunds, date_modified_gmt: '2026-03-04T08:00:00' })]), {
      timezone: 'Asia/Tokyo',
    })
    expect(netByDate(later, earlier)).toEqual({ '2026-03-01': 100, '2026-03-04': -10.3 })
    expect(earlier.orders.map(({ user_id }) => user_id)).toEqual([undefined, '7'])
  })

  test("a plugin's list of refunds is booked on the date of the last", async () => {
    const result = await run(fixture('woocommerce-webtoffee.csv'))
    expect(netByDate(result)).toEqual({ '2026-03-01': 121, '2026-03-02': 0, '2026-03-03': 60.5, '2026-03-06': -15.5 })
  })

  test('a list of refunds in another form is refused', async () => {
    const row = { order_id: 1, order_date: '2026-03-01', order_total: 9, order_currency: 'EUR', refund_items: '5 back' }
    expect((await run(like('woocommerce-webtoffee.csv', [row]))).refused).toEqual(['its refund_items cannot be read'])
  })

  test("SkyVerge's rows for each item give one order", async () => {
    const header =
      'order_id,date,status,shipping_tax_total,fee_total,order_total,refunded_total,order_currency,item_name'
    const rows = ['Mug', 'Bowl'].map((name) => `1,2026-03-01 10:00:00,completed,0,0,30.00,4.00,USD,${name}`)
    const result = await run(written('in.csv', [header, ...rows].join('\n')))
    expect(books(result)).toEqual({ USD: [1, 30, 26] })
    expect(result.notes).not.toContain('no column')
  })

  test.each([
    ['1.190,50 € 1.071,00 €', 1000, [1190.5, 119.5]],
    ['1\u00a0190,50\u00a0kr', 1000, [1190.5, undefined]],
    ["CHF 1'190.50", 1000, [1190.5, undefined]],
    ['¥1,190 ¥0', 1000, [1190, 1190]],
    ['Rs. 1,19,000.00', 100000, [119000, undefined]],
    ['KD 11.900', 10, undefined],
    ['Free', 10, undefined],
  ])('the total that Analytics shows as %s', async (shown, net, expected) => {
    const row = { Date: '2026-03-01', 'Order #': 1, 'N. Revenue (formatted)': shown, 'Items sold': 1, 'Net Sales': net }
    const { orders = [], refused } = await run(like('woocommerce-analytics-emailed.csv', [row]), USD)
    expect(orders.map((own) => [own.total_amount, own.refunded_amount])).toEqual(expected ? [expected] : [])
    expect(refused).toEqual(expected ? [] : [expect.stringContaining('its total cannot be read')])
  })

  test('the report with no tax asks, and the flags that it names work', async () => {
    const file = fixture('woocommerce-analytics.csv')
    const { error, notes } = await run(file, USD)
    expect(error).toContain('no column holds total_amount')
    expect(notes).toContain("--preset woocommerce --map 'total_amount=Net sales'")
    const result = await run(file, { ...USD, preset: 'woocommerce', map: ['total_amount=Net sales'] })
    expect(books(result)).toEqual({ USD: [2, 1020, 920] })
  })
})

describe('Amazon', () => {
  const line = {
    'amazon-order-id': '111-0000003-0000003',
    'purchase-date': '2026-03-01T10:00:00+00:00',
    'last-updated-date': '2026-03-01T11:00:00+00:00',
    'order-status': 'Pending',
    'sales-channel': 'Amazon.com',
    currency: 'USD',
    'item-price': '15.0',
  }

  test('a cancelled order with no prices replaces its earlier version', async () => {
    const [earlier, later] = [
      await run(like('amazon-all-orders.txt', [line])),
      await run(fixture('amazon-all-orders.txt')),
    ]
    expect(books(earlier)).toEqual({ USD: [1, 15, 15] })
    expect(books(later, earlier).USD).toEqual([2, 48.6, 48.6])
    expect(later.leftOut).toMatchObject({ 'shipped by Amazon, but not sold there': 1, 'pending, with no price yet': 1 })
  })

  test('tax is refused where it is not known whether the price includes it', async () => {
    const { events, refused } = await run(
      like('amazon-all-orders.txt', [{ ...line, currency: 'MXN', 'item-tax': '2.0' }]),
    )
    expect({ events, refused }).toEqual({ events: [], refused: [expect.stringMatching(/include their tax \(MXN\)/)] })
  })

  test('a shipped item with no price is refused, and so is the rest of its order', async () => {
    const shipped = { ...line, 'order-status': 'Shipped', quantity: 1 }
    const { events, refused } = await run(like('amazon-all-orders.txt', [{ ...shipped, 'item-price': '' }, shipped]))
    expect(events).toEqual([])
    expect(refused.join()).toMatch(/has no price.*their sum would be wrong/)
  })

  test('rows that a quote in a name would join are refused', async () => {
    const text = readFileSync(fixture('amazon-all-orders.txt'), 'utf8')
      .replace('Mug', '"Mug')
      .replace('\tMug', '\tPan 12"')
    expect((await run(written('in.txt', text))).refused).toContainEqual(expect.stringContaining('remove the quote'))
  })

  test("the transaction report gives the orders' refunds, with tax and before fees", async () => {
    const refunds = await run(fixture('amazon-transactions.csv'), { ...USD, stream: 'refunds' })
    expect(books(await run(fixture('amazon-all-orders.txt')), refunds).USD).toEqual([2, 48.6, 13.9])
    expect(refunds.refunds.map(({ created_ts, amount, kind }) => [instant(created_ts), amount, kind])).toEqual([
      ['2026-03-10T01:30:00Z', 29.7, 'refund'],
      ['2026-03-12T08:00:00Z', 5, 'chargeback'],
    ])
    expect(refunds.leftOut).toMatchObject({ 'not a refund (Transfer)': 1 })
  })

  test('an unknown type of transaction with sales in it is refused', async () => {
    const row = { 'date/time': '2 Mar 2026 09:00:00 UTC', type: 'Liquidations', 'product sales': '3.00' }
    const { refused } = await run(like('amazon-transactions.csv', [row]), USD)
    expect(refused).toEqual([expect.stringContaining('this type (Liquidations)')])
  })
})
