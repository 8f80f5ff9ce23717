import { describe, expect, onTestFinished, test } from 'vitest'
import { booksSample } from './support/books-sample.ts'
import { batchesOf, shuffledWithRepeats } from './support/commerce-arbitrary.ts'
import { hasZone, instantsShowing } from './support/oracle/clock.ts'
import { units } from './support/oracle/numbers.ts'
import { rateFinder } from './support/oracle/rates.ts'
import { expectedTables } from './support/oracle.ts'
import { GUEST_ID, HELD } from './support/order-lives.ts'
import { startPipeline } from './support/pipeline.ts'
import { differences, storesOf } from './support/table-comparison.ts'

const SEED = 1
const BATCH_EVENTS_MAX = 300
const SHOP = { voidStatuses: [HELD], guestIds: [GUEST_ID] }

/** Lord Howe's clocks move by half an hour, and Santiago's at midnight. */
const BUSINESSES = [
  { timezone: 'America/New_York', currency: 'USD', ...SHOP },
  { timezone: 'Australia/Lord_Howe', currency: 'GBP', ...SHOP },
  { timezone: 'Asia/Kolkata', currency: 'INR' },
  { timezone: 'America/St_Johns', ...SHOP },
  { timezone: 'America/Santiago', currency: 'EUR', ...SHOP },
]

async function started(settings) {
  const pipeline = await startPipeline({ settings })
  onTestFinished(() => pipeline.stop())
  return pipeline
}

async function expectBooks(pipeline, log, settings) {
  await pipeline.settle()
  expect(await differences(pipeline, expectedTables(log, settings))).toEqual([])
  for (const read of Object.values(storesOf(pipeline))) {
    const rows = [...(await read('gold.revenue_daily')), ...(await read('gold.revenue_hourly'))]
    const bridged = (row) =>
      units(row.gmv) - units(row.void_amount) - units(row.refund_amount) - units(row.chargeback_amount)
    expect(rows.filter((row) => units(row.net_revenue) !== bridged(row))).toEqual([])
  }
}

describe.each(BUSINESSES)(`in $timezone, with seed ${SEED}`, (settings) => {
  const { timezone, currency } = settings
  const { events, lateRates } = booksSample(SEED, settings)

  test('the books equal a brute-force count, whatever the order, repeats and batches', async () => {
    const pipeline = await started(settings)
    const log = shuffledWithRepeats(events, SEED)
    const batches = batchesOf(log, SEED, BATCH_EVENTS_MAX)
    for (const [index, batch] of batches.entries()) {
      await pipeline.send(batch)
      // Gold is brought up to date once on the way, so that later events have to correct rows and take some away.
      await (index === Math.floor(batches.length / 2) ? pipeline.settle() : pipeline.silverHasRead())
    }
    await expectBooks(pipeline, log, settings)
    await pipeline.send(lateRates)
    await expectBooks(pipeline, [...log, ...lateRates], settings)
  })

  test('the sample holds every case that the rules tell apart', () => {
    const all = [...events, ...lateRates]
    const [early, tables, plain] = [
      expectedTables(events, settings),
      expectedTables(all, settings),
      expectedTables(all),
    ]
    const { 'silver.orders_enriched': orders, 'silver.refund_entries_enriched': entries } = tables
    const sent = (name, isWanted) => events.some(({ stream, event }) => stream === name && isWanted(event))
    const entry = (type, isWanted) => entries.some((one) => one.entry_type === type && isWanted(one))
    const orderOf = ({ order_id }) => orders.find((order) => order.order_id === order_id)
    const bookingOf = ({ refund_id }) => entries.find((one) => one.refund_id === refund_id)
    const differs = (column, others) => orders.some((order, index) => order[column] !== others[index][column])
    const localTimes = events.flatMap(({ event }) => event.created_ts ?? []).filter((time) => !hasZone(time))
    const shown = (count) => localTimes.some((time) => instantsShowing(time, timezone).length === count)
    const rateOf = rateFinder(all, settings)
    const rates = orders.map((order) => rateOf(order.currency, order.event_date))

    const cases = {
      'void by its status': orders.some((order) => order.is_void && order.payment_outcome === 'succeeded'),
      'void by its payment': orders.some((order) => order.is_void && /processing/i.test(order.order_status)),
      'paid despite a failure': sent('payments', (one) => one.payment_outcome === 'failed' && !orderOf(one).is_void),
      'failed after success': sent(
        'payments',
        (one) => one.payment_outcome === 'succeeded' && orderOf(one).payment_outcome === 'failed',
      ),
      'a refund of a void order': entry('booking', (one) => one.is_void),
      'a refund reversed on a later date': entry(
        'reversal',
        (one) => one.kind === 'refund' && one.event_date > bookingOf(one).event_date,
      ),
      'a reversal with no time': entry('reversal', (one) => one.booked_ts === bookingOf(one).booked_ts),
      'a dispute won': entry('reversal', (one) => one.kind === 'chargeback'),
      'a dispute lost': sent('refunds', (one) => /lost/i.test(one.status)),
      'a chargeback that is no fraud': entry('booking', (one) => one.kind === 'chargeback' && one.is_fraud === false),
      'a stated refund, partly covered': entry(
        'stated',
        (one) => units(one.amount) < units(orderOf(one).refunded_amount ?? 0),
      ),
      'a refund stated by status': entry('stated', (one) => orderOf(one).refunded_amount === null),
      'a stated refund that then failed': entry(
        'reversal',
        (one) =>
          /^(wc-)?refunded$/i.test(orderOf(one)?.order_status) &&
          !entry('stated', (own) => own.order_id === one.order_id),
      ),
      'a refund that moved': sent('refunds', (one) => one.order_id && bookingOf(one).order_id !== one.order_id),
      'a refund with no order': entry('booking', (one) => !orderOf(one)),
      'a version with no time': sent('refunds', (one) => !one.created_ts),
      'one country in two spellings': orders.some(
        (order) =>
          order.geo_mismatch === 0 && order.shipping_country && order.shipping_country !== order.billing_country,
      ),
      'a date that is not that of UTC': orders.some((order) => !order.created_ts.startsWith(order.event_date)),
      'a bare date': localTimes.some((time) => time.length === 10),
      ...(timezone !== 'Asia/Kolkata' && { 'a skipped time': shown(0), 'a repeated time': shown(2) }),
      ...(settings.guestIds && {
        'a guest id': differs('user_id', plain['silver.orders_enriched']),
        "a void status of the shop's own": orders.some((order) => order.is_void && /hold/i.test(order.order_status)),
      }),
      ...(currency && {
        'a direct or inverse rate': rates.some((rate) => ['direct', 'inverse'].includes(rate?.way)),
        'a rate through a third currency': rates.some((rate) => rate?.way === 'cross'),
        'a rate of an earlier date': rates.some((rate) => rate?.age > 0),
        'no rate': rates.includes(undefined),
        'a corrected rate': lateRates.some(({ event: late }) =>
          sent('fx_rates', (one) => ['date', 'base', 'quote'].every((name) => one[name] === late[name])),
        ),
        'a tier that a late rate changes': differs('amount_tier', early['silver.orders_enriched']),
      }),
    }
    expect(Object.keys(cases).filter((name) => !cases[name])).toEqual([])
  })
})

test('after a change of settings, the books are those of a business that always had them', async () => {
  const [first, , second] = BUSINESSES
  const { events, lateRates } = booksSample(SEED + 1, first)
  const pipeline = await started(undefined)
  await pipeline.send(events)
  await expectBooks(pipeline, events, {})

  await pipeline.configure(first)
  await expectBooks(pipeline, events, first)

  // These rates come while the tables are being built again.
  await pipeline.configure(second)
  await pipeline.send(lateRates)
  await expectBooks(pipeline, [...events, ...lateRates], second)

  await pipeline.configure({})
  await expectBooks(pipeline, [...events, ...lateRates], {})
})
