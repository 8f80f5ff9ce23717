import fc from 'fast-check'

const HOUR = 3_600_000
const START = Date.parse('2024-03-01T00:00:00Z')

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 4 })
const seldom = (arbitrary) => fc.oneof({ weight: 2, arbitrary: fc.constant(undefined) }, arbitrary)
const oneOf = (...values) => fc.constantFrom(...values)
const user = oneOf('ann', 'bob', 'o\'"neil,\r\n\\.')
const orderId = fc.integer({ min: 0, max: 24 }).map((n) => `o${n}`)
const session = oneOf('s1', 's2', 's3')
const device = oneOf('d1', 'd2', 'd3')
const country = oneOf('GB', 'gb', 'United Kingdom', 'FR', 'Côte d’Ivoire')
const currency = oneOf('GBP', 'GBP', 'GBP', 'JPY')
const score = fc.integer({ min: 0, max: 100 }).map((n) => n / 100)
const amount = fc.oneof(
  oneOf(0, 50, 200, 1000),
  fc.integer({ min: 1, max: 12_000_000 }).map((n) => n / 10_000),
)
/** Few distinct values, so that events often fall exactly on the edge of a window. */
const time = fc
  .tuple(oneOf(0, 1, 2, 7, 8, 14, 30, 31, 37, 60, 95), oneOf(0, 0, 1, 23))
  .map(([day, hour]) => new Date(START + (day * 24 + hour) * HOUR).toISOString())

const sent = (stream, fields) =>
  fc.record({ created_ts: time, ...fields }).map((event) => ({ stream, event: JSON.parse(JSON.stringify(event)) }))

const anyEvent = fc.oneof(
  {
    weight: 6,
    arbitrary: sent('orders', {
      order_id: orderId,
      total_amount: amount,
      currency,
      user_id: maybe(user),
      updated_ts: maybe(time),
      order_status: maybe(oneOf('completed', 'cancelled', 'wc-failed', 'Refunded')),
      refunded_amount: seldom(amount),
      refunded_ts: seldom(time),
      payment_method: maybe(oneOf('card', 'wallet')),
      session_id: maybe(session),
      device_id: maybe(device),
      merchant_id: maybe(oneOf('m1', 'm2')),
      shipping_country: maybe(country),
      billing_country: maybe(country),
      is_fraud: maybe(fc.boolean()),
    }),
  },
  sent('payments', {
    order_id: orderId,
    payment_id: maybe(fc.integer({ min: 0, max: 30 }).map((n) => `p${n}`)),
    user_id: maybe(user),
    updated_ts: seldom(time),
    payment_outcome: oneOf('succeeded', 'failed', 'pending'),
    is_3ds_authenticated: maybe(fc.boolean()),
    payment_risk_score: maybe(score),
  }),
  sent('users', {
    user_id: user,
    signup_ts: maybe(oneOf('2020-01-01T12:00:00Z', '2024-02-29T00:00:00Z', '2024-03-03T00:00:00Z')),
    risk_tier: maybe(oneOf('low', 'medium', 'high')),
  }),
  sent('devices', {
    user_id: user,
    device_id: device,
    session_id: maybe(session),
    device_type: maybe(oneOf('mobile', 'desktop')),
    device_os: maybe(oneOf('iOS', 'Linux')),
    vpn_detected: maybe(fc.boolean()),
    proxy_detected: maybe(fc.boolean()),
    tor_detected: maybe(fc.boolean()),
    bot_detected: maybe(fc.boolean()),
    bot_score: maybe(score),
  }),
  sent('geo_events', {
    user_id: user,
    country,
    country_risk_score: maybe(score),
    is_high_risk_country: maybe(fc.boolean()),
  }),
  sent('refunds', {
    refund_id: fc.integer({ min: 0, max: 12 }).map((n) => `r${n}`),
    amount,
    currency,
    order_id: maybe(orderId),
    user_id: fc.option(user, { nil: undefined, freq: 2 }),
    updated_ts: seldom(time),
    status: maybe(oneOf('pending', 'succeeded', 'Failed', 'won', 'lost')),
    kind: maybe(oneOf('refund', 'chargeback')),
    is_fraud: maybe(fc.boolean()),
  }),
  sent('labels', { order_id: orderId, is_fraud: fc.boolean() }),
)

/** Drops an event with the same stream, subject and time as an earlier one, since then neither would be the latest. */
function withoutSimultaneous(events) {
  const taken = new Set()
  return events.filter(({ stream, event }) => {
    if (!['payments', 'users', 'devices', 'geo_events'].includes(stream)) return true
    const key = `${stream} ${event.order_id ?? event.user_id} ${event.created_ts}`
    return !taken.has(key) && taken.add(key)
  })
}

/** Commerce events on few users and orders, with updates. Some updates tie, and then the later in the log wins. */
export const commerceEvents = fc.array(anyEvent, { minLength: 40, maxLength: 120 }).map(withoutSimultaneous)

/** A few events around two orders. In a longer history, later events would repair what a race has left wrong. */
export const fewEvents = fc
  .array(anyEvent, { minLength: 6, maxLength: 10 })
  .map((events) =>
    events.map(({ stream, event }) => ({
      stream,
      event: event.order_id ? { ...event, order_id: `o${Number(event.order_id.slice(1)) % 4 === 0}` } : event,
    })),
  )
  .map(withoutSimultaneous)

/** Events in which no update ties with another, so that their order does not matter. */
export const unorderedEvents = commerceEvents.map((events) => {
  const versions = new Map()
  for (const [index, sent] of events.entries()) {
    const { order_id, created_ts, updated_ts, payment_id, refund_id } = sent.event
    const id = sent.stream === 'orders' ? order_id : (payment_id ?? refund_id ?? index)
    versions.set(`${id} ${payment_id ? (updated_ts ?? created_ts) : updated_ts}`, sent)
  }
  return [...versions.values()]
})

/** The same events with other ids, so that many histories can share one database. */
export const withIdPrefix = (events, prefix) =>
  events.map(({ stream, event }) => ({
    stream,
    event: Object.fromEntries(
      Object.entries(event).map(([name, value]) => [name, name.endsWith('_id') ? `${prefix}-${value}` : value]),
    ),
  }))

/** Cuts a list into runs of 1 to `sizeMax`. */
export function batchesOf(events, seed, sizeMax) {
  const sizes = fc.sample(fc.integer({ min: 1, max: sizeMax }), { seed, numRuns: events.length, unbiased: true })
  const batches = []
  for (let start = 0; start < events.length; start += batches.at(-1).length)
    batches.push(events.slice(start, start + sizes[batches.length]))
  return batches
}

/** The same events in another order, a third of them twice. */
export function shuffledWithRepeats(events, seed) {
  const all = [...events, ...events.filter((_, index) => index % 3 === 0)]
  return fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), { seed, numRuns: 1 })[0]
}
