import { at, DAY, dateIn, HOUR } from './clock.ts'
import { distinct, divide, mean, money, units } from './numbers.ts'
import { converted, rateFinder } from './rates.ts'
import { COMMERCE, indexBy, outcomeRank, standingEvents, statusOf } from './standing.ts'

const LABEL_DELAY = 7 * DAY
export const VOID_STATUSES = `cancelled canceled failed void voided denied declined rejected expired abandoned draft
  auto_draft checkout_draft trash deleted`.split(/\s+/)
/** The countries that the tests spell in several ways. */
const SPELLINGS = [
  ['us', 'usa', 'united states'],
  ['gb', 'gbr', 'united kingdom'],
  ['fr', 'fra', 'france'],
]

const bit = (value) => (value == null ? null : Number(value))
const latest = (events) => events.reduce((best, event) => (!best || at(event) >= at(best) ? event : best), undefined)
const countryOf = (text) => SPELLINGS.find((names) => names.includes(text?.toLowerCase()))?.[0] ?? text

function percentile(values, share) {
  if (values.length === 0) return null
  const sorted = values.toSorted((a, b) => a - b)
  const rank = (sorted.length - 1) * share
  return sorted[Math.floor(rank)] + (sorted[Math.ceil(rank)] - sorted[Math.floor(rank)]) * (rank % 1)
}

function tierOf(amount) {
  if (amount < units(50)) return 'low'
  if (amount < units(200)) return 'medium'
  return amount < units(1000) ? 'high' : 'very_high'
}

function accountAge(records, time) {
  const stating = records.filter((record) => record.signup_ts).sort((a, b) => at(a) - at(b))
  const record = stating.findLast((one) => at(one) <= time) ?? stating[0]
  if (!record) return null
  const age = time - Date.parse(record.signup_ts)
  return age <= -DAY ? null : Math.max(0, Math.floor(age / DAY))
}

/** The rows of `silver.orders_enriched`, sorted by id. */
export function expectedOrders(events, settings = {}) {
  const { timezone, voidStatuses = [], guestIds = [] } = settings
  const [orders, payments, users, devices, places, refunds, labels] = COMMERCE.map((stream) =>
    standingEvents(events, stream, settings),
  )
  const rateOf = rateFinder(events, settings)
  const earningNothing = [...VOID_STATUSES, ...voidStatuses.map(statusOf)]
  const byOrder = (list) => indexBy(list, (event) => event.order_id)
  const byUser = (list) => indexBy(list, (event) => event.user_id)
  const [orderNamed, paymentsOf, labelsOf, refundsOf] = [orders, payments, labels, refunds].map(byOrder)
  const [ordersBy, recordsBy, devicesBy, placesBy] = [orders, users, devices, places].map(byUser)
  const refundsBy = indexBy(refunds, (refund) => refund.user_id ?? orderNamed(refund.order_id)[0]?.user_id)
  const ordersAt = indexBy(orders, (order) => order.merchant_id)
  const sightingsOf = indexBy(
    devices.filter((event) => !guestIds.includes(event.user_id)),
    (event) => event.device_id,
  )

  const statedVerdicts = (order) =>
    [
      ...labelsOf(order.order_id),
      ...refundsOf(order.order_id)
        .filter((refund) => refund.is_fraud ?? refund.kind === 'chargeback')
        .map((refund) => ({ ...refund, is_fraud: true })),
    ].sort((a, b) => at(a) - at(b) || a.is_fraud - b.is_fraud)
  /** True, false, or null while nothing is known. */
  const verdictAt = (order, time) => {
    if (time <= at(order)) return null
    const stated = statedVerdicts(order).findLast((verdict) => at(verdict) <= time)
    if (stated) return stated.is_fraud
    return time >= at(order) + LABEL_DELAY ? order.is_fraud === true : null
  }

  function userFeatures(order) {
    const t = at(order)
    const soFar = (list) => list.filter((event) => at(event) <= t)
    const within = (list, length) => soFar(list).filter((event) => at(event) > t - length)
    const earlier = ordersBy(order.user_id).filter(
      (other) => at(other) < t || (at(other) === t && other.order_id < order.order_id),
    )
    const amounts = (list) =>
      list.filter((other) => other.currency === order.currency).map((other) => Number(other.total_amount))
    const month = within(earlier, 30 * DAY)
    const good = amounts(month.filter((other) => verdictAt(other, t) === false))
    const recent = amounts(within(earlier, 7 * DAY))
    const records = recordsBy(order.user_id)
    const tier = latest(soFar(records).filter((record) => record.risk_tier))?.risk_tier
    const own = soFar(refundsBy(order.user_id))
    const plain = own.filter((refund) => refund.kind !== 'chargeback')
    const seen = devicesBy(order.user_id)
    const device =
      latest(soFar(seen).filter((event) => order.session_id != null && event.session_id === order.session_id)) ??
      latest(within(seen, DAY))
    const place = latest(within(placesBy(order.user_id), DAY))
    const amount = Number(order.total_amount)
    const features = {
      velocity_1h: within(earlier, HOUR).length,
      velocity_24h: within(earlier, DAY).length,
      velocity_7d: within(earlier, 7 * DAY).length,
      amount_vs_user_avg: divide(amount, mean(amounts(month))),
      amount_vs_user_p95: divide(amount, percentile(amounts(month), 0.95)),
      account_age_days: accountAge(records, t),
      risk_tier_encoded: { low: 0, medium: 1, high: 2 }[tier] ?? null,
      chargeback_count: own.length - plain.length,
      chargeback_rate: divide(own.length - plain.length, earlier.length),
      refund_count_30d: within(plain, 30 * DAY).length,
      fraud_refund_count: plain.filter((refund) => refund.is_fraud).length,
      vpn_detected: bit(device?.vpn_detected),
      proxy_detected: bit(device?.proxy_detected),
      tor_detected: bit(device?.tor_detected),
      bot_detected: bit(device?.bot_detected),
      device_type: device?.device_type ?? null,
      bot_score: device?.bot_score ?? null,
      device_count_30d: distinct(within(seen, 30 * DAY).map((event) => event.device_id)),
      is_high_risk_country: bit(place?.is_high_risk_country),
      country_risk_score: place?.country_risk_score ?? null,
      amount_vs_good_avg: divide(amount, mean(good)),
      amount_vs_good_max: divide(amount, good.length ? Math.max(...good) : null),
      recent_max_vs_good_avg: divide(recent.length ? Math.max(...recent) : null, mean(good)),
      user_frauds_30d: month.filter((other) => verdictAt(other, t) === true).length,
    }
    const countries = distinct([order.shipping_country, order.billing_country, place?.country].map(countryOf))
    if (order.user_id == null) for (const name of Object.keys(features)) features[name] = null
    return {
      ...features,
      geo_mismatch: countries === 0 ? null : Number(countries > 1),
      geo_mismatch_flag: countries > 1,
    }
  }

  return orders
    .map((order) => {
      const time = new Date(at(order))
      const attempts = paymentsOf(order.order_id).toSorted((a, b) => at(a) - at(b) || outcomeRank(a) - outcomeRank(b))
      const paid = attempts.find((payment) => payment.payment_outcome === 'succeeded')
      const outcome = (paid ?? attempts.at(-1))?.payment_outcome ?? null
      const date = dateIn(order.created_ts, timezone)
      const [amount, rate] = [units(order.total_amount), rateOf(order.currency, date)]
      const midnight = Math.floor(at(order) / DAY) * DAY
      const merchantOrders = (days) =>
        order.merchant_id == null
          ? null
          : ordersAt(order.merchant_id).filter((other) => at(other) < midnight && at(other) >= midnight - days * DAY)
              .length
      return {
        order_id: order.order_id,
        user_id: order.user_id ?? null,
        session_id: order.session_id ?? null,
        created_ts: order.created_ts,
        updated_ts: order.updated_ts ?? null,
        event_date: date,
        total_amount: money(amount),
        refunded_amount: order.refunded_amount == null ? null : money(units(order.refunded_amount)),
        refunded_ts: order.refunded_ts ?? null,
        currency: order.currency,
        order_status: order.order_status ?? null,
        shipping_country: order.shipping_country ?? null,
        billing_country: order.billing_country ?? null,
        payment_method: order.payment_method ?? null,
        amount_tier: tierOf(rate ? converted(amount, rate) : amount),
        payment_outcome: outcome,
        is_void: outcome === 'failed' || earningNothing.includes(statusOf(order.order_status)),
        payment_risk_score: attempts[0]?.payment_risk_score ?? null,
        is_3ds_authenticated: bit(attempts[0]?.is_3ds_authenticated),
        label: Number(verdictAt(order, Infinity)),
        hour_of_day: time.getUTCHours(),
        day_of_week: (time.getUTCDay() + 6) % 7,
        is_weekend: Number([0, 6].includes(time.getUTCDay())),
        ...userFeatures(order),
        merchant_orders_1d: merchantOrders(1),
        merchant_orders_7d: merchantOrders(7),
        merchant_orders_30d: merchantOrders(30),
        device_user_count:
          order.device_id == null
            ? null
            : distinct(
                sightingsOf(order.device_id)
                  .filter((event) => at(event) <= at(order))
                  .map((event) => event.user_id),
              ),
      }
    })
    .sort((a, b) => (a.order_id < b.order_id ? -1 : 1))
}
