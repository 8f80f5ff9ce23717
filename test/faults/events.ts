import { dateIn, iso, wallClock } from '../support/oracle/clock.ts'
import { COMMERCE } from '../support/oracle/standing.ts'
import { COUNTRIES, eventsOfLife, GUEST_ID, HELD, LIVES } from '../support/order-lives.ts'
import { randomOf } from '../support/random.ts'

/** The zone's clocks go forward on the tenth day of the events. */
export const SETTINGS = { timezone: 'America/St_Johns', currency: 'EUR', voidStatuses: [HELD], guestIds: [GUEST_ID] }

export const STREAM_NAMES = [...COMMERCE, 'fx_rates', 'clickstream', 'taxi_trips']
const TOPICS = { clickstream: 'acme.clickstream.raw.events', taxi_trips: 'tenantstreamapp_ingestData' }

export const topicOf = (stream) => TOPICS[stream] ?? stream
export const routeOf = (stream) => (stream === 'clickstream' ? '/collect' : `/ingest-${stream.replace('_', '-')}`)

const DAY_MS = 86_400_000
const COMMERCE_START_MS = Date.parse('2024-03-01T00:00:00Z')
/** A quarter ends at the Chicago midnight that follows. */
const TRIPS_START_MS = Date.parse('2024-04-01T04:59:00Z')
const TRIP_EVERY_MS = 50
const RECENT = 300
const LIFE_STEP_MS = 7 * 3_600_000
/** Yen reach euros only through dollars. */
const PAIRS = [
  ['EUR', 'GBP', 0.85],
  ['GBP', 'EUR', 1.17],
  ['EUR', 'USD', 1.1],
  ['USD', 'JPY', 150],
]

/**
 * Seeded sources of `{ stream, event }`, sized for about `total` events. Each event has a serial number in the unknown
 * field `n`, which a repeat keeps. Only the versions of one payment or refund share a time, so the order of arrival
 * decides only which of the rates for one date wins. There are no rates and no zoneless times while `hasBooks` is false.
 */
export function eventSources(seed: number, total: number, hasBooks = () => true) {
  let serial = 0
  const sent = (stream, fields) => ({ stream, event: { ...fields, n: serial++ } })

  /** One event in a hundred repeats a recent one, and one in a thousand is invalid. */
  function source(name, make, invalid) {
    const random = randomOf(seed, name)
    const recent = []
    let count = 0
    return () => {
      if (count > 0 && random.chance(0.01)) return random.pick(recent)
      if (random.chance(0.001)) return { ...invalid(), invalid: true }
      const made = make(random, count)
      recent[count++ % RECENT] = made
      return made
    }
  }

  const orders = []
  // Half of the events are commerce. Every date costs files, so a short run has few.
  const days = total < 100_000 ? 10 : 40
  const [userCount, stepMs] = [Math.ceil(total / 40), Math.ceil((2 * days * DAY_MS) / total)]

  /** The events of whole order lifecycles that are still to be sent, in any order. */
  const unsent = []

  /** Queues the events of one order's lifecycle. Some times have no zone, as a shop's own system sends them. */
  function beginLife(order, random) {
    let ms = Date.parse(order.created_ts)
    function next() {
      ms += 1 + random.below(LIFE_STEP_MS)
      return random.chance(0.3) && hasBooks() ? wallClock(ms, SETTINGS.timezone) : iso(ms)
    }
    const life = eventsOfLife(random.pick(Object.values(LIVES)), order, random, next)
    unsent.push(...life.map(({ stream, event }) => sent(stream, event)))
  }

  /** A rate for one of the last three days, so that many rates correct an earlier one, and some come late. */
  function rate({ below, pick }, nowMs) {
    const [base, quote, rough] = pick(PAIRS)
    const date = dateIn(iso(nowMs - below(3) * DAY_MS), SETTINGS.timezone)
    return sent('fx_rates', {
      date,
      base,
      quote,
      rate: Number((rough * (0.95 + below(1_000) / 10_000)).toPrecision(6)),
    })
  }

  function commerce(random, count) {
    const { below, chance, pick } = random
    const nowMs = COMMERCE_START_MS + count * stepMs
    if (chance(Math.min(0.02, (20 * days) / total)) && hasBooks()) return rate(random, nowMs)
    if (chance(unsent.length / RECENT)) return unsent.splice(below(unsent.length), 1)[0]
    const created_ts = iso(nowMs)
    const user = below(userCount)
    const [user_id, device_id, session_id] = [`u${user}`, `d${user + below(3)}`, `s${user}-${below(3)}`]
    const amount = () => below(pick([500_000, 3_000_000, 15_000_000])) / 10_000
    // Most follow-ups are of a recent order, and a few reach far back.
    const order = orders.at(-1 - below(Math.min(orders.length, chance(0.002) ? Infinity : RECENT)))
    const { order_id, currency } = order ?? {}
    const share = order ? below(100) : 0
    if (share < 35) {
      const fields = {
        order_id: `o${count}`,
        created_ts,
        total_amount: amount(),
        currency: pick(['GBP', 'GBP', 'GBP', 'JPY']),
        user_id: chance(0.95) ? user_id : pick([GUEST_ID, undefined]),
        order_status: 'completed',
        payment_method: pick(['card', 'wallet', undefined]),
        session_id,
        device_id,
        merchant_id: `m${below(userCount)}`,
        shipping_country: pick(COUNTRIES),
        billing_country: pick(COUNTRIES),
        is_fraud: chance(0.02),
      }
      if (chance(0.25)) beginLife({ ...fields, order_id: `life${count}`, created_ts: iso(nowMs + 1) }, random)
      const made = sent('orders', fields)
      orders.push(made.event)
      return made
    }
    if (share < 38) {
      const order_status = pick(['cancelled', 'shipped'])
      return sent('orders', { ...order, updated_ts: created_ts, order_status, total_amount: amount() })
    }
    if (share < 68) {
      return sent('payments', {
        order_id,
        payment_id: chance(0.9) ? `p${count}` : undefined,
        user_id: chance(0.8) ? order.user_id : undefined,
        created_ts,
        payment_outcome: pick(['succeeded', 'succeeded', 'failed', 'pending']),
        is_3ds_authenticated: chance(0.5),
        payment_risk_score: below(101) / 100,
      })
    }
    if (share < 80) {
      const device_type = pick(['mobile', 'desktop'])
      return sent('devices', { user_id, device_id, session_id, created_ts, device_type, vpn_detected: chance(0.1) })
    }
    if (share < 90)
      return sent('geo_events', { user_id, created_ts, country: pick(COUNTRIES), country_risk_score: below(10) / 10 })
    if (share < 95) {
      const signup_ts = iso(COMMERCE_START_MS - below(900) * DAY_MS)
      return sent('users', { user_id, created_ts, signup_ts, risk_tier: pick(['low', 'medium', 'high']) })
    }
    if (share < 97) return sent('labels', { order_id, created_ts, is_fraud: chance(0.5) })
    const kind = pick(['refund', 'refund', 'chargeback'])
    const refund_id = `r${count}`
    return sent('refunds', { refund_id, order_id, created_ts, amount: amount(), currency, kind, is_fraud: chance(0.1) })
  }

  const click = ({ below, pick }, count) =>
    // Some clicks share an id, and differ.
    sent('clickstream', { id: count - below(2), type: pick(['page_view', 'search']), event: { page: `/p/${count}` } })

  let newestTripMs = TRIPS_START_MS
  function tripAt(timeMs, { below, chance }) {
    const area = chance(0.05) ? undefined : 1 + below(12)
    const [fare, tips] = [325 + below(5_000), below(900)]
    return sent('taxi_trips', {
      trip_id: `t${serial}`,
      trip_start_timestamp: iso(timeMs),
      fare: fare / 100,
      tips: chance(0.1) ? undefined : tips / 100,
      trip_total: (fare + tips) / 100,
      pickup_community_area: area,
      pickup_centroid_location: area && `POINT (-87.${area} 41.${below(2)})`,
    })
  }

  function trip(random, count) {
    newestTripMs = TRIPS_START_MS + count * TRIP_EVERY_MS
    return tripAt(newestTripMs - random.below(random.chance(0.01) ? 120_000 : 2_000), random)
  }

  return {
    commerce: source('commerce', commerce, () => sent('orders', { order_id: 'no amount' })),
    clicks: source('clicks', click, () => sent('clickstream', { id: 'no number' })),
    trips: source('trips', trip, () => sent('taxi_trips', { trip_id: 'no time' })),
    /** A trip so much later than the rest that it closes all their windows. */
    lastTrip: () => tripAt(newestTripMs + 600_000, randomOf(seed, 'last trip')),
  }
}
