/**
 * What silver and gold should hold, worked out the slow and obvious way from events as users send them.
 * It shares no code with the product. Events are `{ stream, event }` in log order, each with an ISO `created_ts`.
 */
const HOUR = 3_600_000
const DAY = 24 * HOUR
const LABEL_DELAY = 7 * DAY
const IDS = { orders: 'order_id', payments: 'payment_id', refunds: 'refund_id' }

const at = (event) => Date.parse(event.created_ts)
const bit = (value) => (value == null ? null : Number(value))
const divide = (a, b) => (a == null || !b ? null : a / b)
const mean = (values) => (values.length ? values.reduce((a, b) => a + b, 0) / values.length : null)
const latest = (events) => events.reduce((best, event) => (!best || at(event) >= at(best) ? event : best), undefined)
const distinct = (values) => new Set(values.filter((value) => value != null)).size
const units = (amount) => BigInt(Number(amount).toFixed(4).replace('.', ''))

export function money(value) {
  const digits = (value < 0n ? -value : value).toString().padStart(5, '0')
  return `${value < 0n ? '-' : ''}${digits.slice(0, -4)}.${digits.slice(-4)}`
}

function percentile(values, share) {
  if (values.length === 0) return null
  const sorted = values.toSorted((a, b) => a - b)
  const rank = (sorted.length - 1) * share
  return sorted[Math.floor(rank)] + (sorted[Math.ceil(rank)] - sorted[Math.floor(rank)]) * (rank % 1)
}

export function standingEvents(events, stream) {
  const standing = new Map()
  const version = (event) => (event.updated_ts ? Date.parse(event.updated_ts) : -Infinity)
  for (const { event } of events.filter((sent) => sent.stream === stream)) {
    const key = event[IDS[stream]] ?? JSON.stringify(event)
    if (!standing.has(key) || version(event) >= version(standing.get(key))) standing.set(key, event)
  }
  return [...standing.values()]
}

function tierOf(amount) {
  if (amount < 50) return 'low'
  if (amount < 200) return 'medium'
  return amount < 1000 ? 'high' : 'very_high'
}

export function expectedOrders(events) {
  const [orders, payments, users, devices, places, refunds, labels] = [
    'orders',
    'payments',
    'users',
    'devices',
    'geo_events',
    'refunds',
    'labels',
  ].map((stream) => standingEvents(events, stream))
  const index = (list, key) => {
    const groups = Map.groupBy(list, key)
    return (value) => (value == null ? [] : (groups.get(value) ?? []))
  }
  const byOrder = (list) => index(list, (event) => event.order_id)
  const byUser = (list) => index(list, (event) => event.user_id)
  const [orderNamed, paymentsOf, labelsOf, refundsOf] = [orders, payments, labels, refunds].map(byOrder)
  const [ordersBy, recordsBy, devicesBy, placesBy] = [orders, users, devices, places].map(byUser)
  const refundsBy = index(refunds, (refund) => refund.user_id ?? orderNamed(refund.order_id)[0]?.user_id)
  const ordersAt = index(orders, (order) => order.merchant_id)
  const sightingsOf = index(devices, (event) => event.device_id)

  const statedVerdicts = (order) =>
    [
      ...labelsOf(order.order_id),
      ...refundsOf(order.order_id)
        .filter((refund) => refund.kind === 'chargeback' || refund.is_fraud)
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
    const record = latest(soFar(recordsBy(order.user_id)))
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
      account_age_days: record?.signup_ts ? Math.floor((t - Date.parse(record.signup_ts)) / DAY) : null,
      risk_tier_encoded: { low: 0, medium: 1, high: 2 }[record?.risk_tier] ?? null,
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
    const countries = distinct([order.shipping_country, order.billing_country, place?.country])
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
      const attempts = paymentsOf(order.order_id).toSorted((a, b) => at(a) - at(b))
      const midnight = Math.floor(at(order) / DAY) * DAY
      const merchantOrders = (days) =>
        order.merchant_id == null
          ? null
          : ordersAt(order.merchant_id).filter((other) => at(other) < midnight && at(other) >= midnight - days * DAY)
              .length
      return {
        order_id: order.order_id,
        user_id: order.user_id ?? null,
        event_date: time.toISOString().slice(0, 10),
        total_amount: money(units(order.total_amount)),
        currency: order.currency,
        order_status: order.order_status ?? null,
        shipping_country: order.shipping_country ?? null,
        payment_method: order.payment_method ?? null,
        amount_tier: tierOf(Number(order.total_amount)),
        payment_outcome: attempts.at(-1)?.payment_outcome ?? null,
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

/**
 * The rows of `gold.revenue_daily` and `gold.fraud_summary`, joined and sorted by their grain.
 * With `byHour`, the orders bring their hour in `event_date`, as in `2024-03-01T07`.
 */
export function expectedDays(events, orders = expectedOrders(events), byHour = false) {
  const named = new Map(orders.map((order) => [order.order_id, order]))
  const grain = (date, currency, order) =>
    JSON.stringify([
      date,
      order?.shipping_country ?? 'unknown',
      currency,
      order?.payment_method ?? 'unknown',
      order?.amount_tier ?? 'unknown',
    ])
  const sold = Map.groupBy(orders, (order) => grain(order.event_date, order.currency, order))
  const refunded = Map.groupBy(standingEvents(events, 'refunds'), (refund) =>
    grain(new Date(at(refund)).toISOString().slice(0, byHour ? 13 : 10), refund.currency, named.get(refund.order_id)),
  )
  const sum = (list) => list.reduce((total, row) => total + units(row.total_amount ?? row.amount), 0n)
  return [...new Set([...sold.keys(), ...refunded.keys()])].sort().map((key) => {
    const [own, refunds] = [sold.get(key) ?? [], refunded.get(key) ?? []]
    const frauds = own.filter((order) => order.label === 1)
    const earned = own.filter((order) => order.order_status !== 'cancelled' && order.payment_outcome !== 'failed')
    return {
      grain: key,
      total_orders: own.length,
      gmv: money(sum(own)),
      net_revenue: money(sum(earned) - sum(refunds)),
      fraud_amount: money(sum(frauds)),
      fraud_orders: frauds.length,
      failed_payments: own.filter((order) => order.payment_outcome === 'failed').length,
      unique_customers: distinct(own.map((order) => order.user_id)),
      geo_mismatch_count: own.filter((order) => order.geo_mismatch_flag).length,
      vpn_orders: own.filter((order) => order.vpn_detected === 1).length,
      total_refunds: refunds.length,
      total_refund_amount: money(sum(refunds)),
      fraud_refunds: refunds.filter((refund) => refund.is_fraud).length,
    }
  })
}

/** The columns of `actual` that `expected` has, with fractions that agree to nine digits made equal. */
export function comparable(actual, expected) {
  return actual.map((row, index) =>
    Object.fromEntries(
      Object.entries(expected[index] ?? row).map(([name, wanted]) => {
        const close =
          typeof wanted === 'number' &&
          typeof row[name] === 'number' &&
          Math.abs(row[name] - wanted) <= 1e-9 * Math.abs(wanted)
        return [name, close ? wanted : row[name]]
      }),
    ),
  )
}
