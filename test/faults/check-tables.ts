import { expectedDays, expectedOrders, money, standingEvents } from '../support/oracle.ts'
import { compare, keyBy } from './compare.ts'
import { STREAM_NAMES } from './events.ts'

const DIMENSIONS = ['shipping_country', 'currency', 'payment_method', 'amount_tier']
const MONTH_MS = 30 * 86_400_000
/** User scores are rounded to six places. */
const SCORE_SLACK = 2e-6

const units = (text) => BigInt(text.replace('.', ''))
const ratio = (part, whole) => (Number(whole) === 0 ? null : Number(part) / Number(whole))
const halfUp = (dividend, divisor) => money((2n * dividend + divisor) / (2n * divisor))
const known = (rows, column) => rows.flatMap((row) => row[column] ?? [])
const mean = (values) =>
  ratio(
    values.reduce((sum, value) => sum + value, 0),
    values.length,
  )
const only = (row, names) => Object.fromEntries(names.map((name) => [name, row[name] ?? null]))

function percentile(sorted, percent) {
  const rank = (sorted.length - 1) * percent
  const [low, high] = [sorted[Math.floor(rank / 100)], sorted[Math.ceil(rank / 100)]]
  return halfUp(low * 100n + (high - low) * BigInt(rank % 100), 100n)
}

/** Revenue and fraud rows by date, or by date and hour. */
function expectedPeriods(events, orders, byHour) {
  const periodOf = (order) =>
    byHour ? `${order.event_date}T${String(order.hour_of_day).padStart(2, '0')}` : order.event_date
  const sold = Map.groupBy(orders, (order) =>
    JSON.stringify([periodOf(order), ...DIMENSIONS.map((name) => order[name] ?? 'unknown')]),
  )
  const dated = orders.map((order) => ({ ...order, event_date: periodOf(order) }))
  return expectedDays(events, dated, byHour).map(({ grain, ...totals }) => {
    const [period, ...values] = JSON.parse(grain)
    const place = {
      event_date: period.slice(0, 10),
      ...Object.fromEntries(DIMENSIONS.map((name, at) => [name, values[at]])),
    }
    const amounts = (sold.get(grain) ?? []).map((order) => units(order.total_amount)).sort((a, b) => Number(a - b))
    const { geo_mismatch_count, vpn_orders, total_refunds, total_refund_amount, fraud_refunds, ...revenue } = totals
    const { total_orders, fraud_orders, gmv, fraud_amount } = revenue
    const shared = { ...place, total_orders, fraud_orders, fraud_rate: ratio(fraud_orders, total_orders) }
    return {
      revenue: {
        ...shared,
        ...revenue,
        hour: byHour ? Number(period.slice(11)) : undefined,
        payment_failure_rate: ratio(revenue.failed_payments, total_orders),
        avg_order_value: total_orders ? halfUp(units(gmv), BigInt(total_orders)) : null,
        median_order_value: total_orders ? percentile(amounts, 50) : null,
        p95_order_value: total_orders ? percentile(amounts, 95) : null,
      },
      fraud: {
        ...shared,
        ...{ geo_mismatch_count, vpn_orders, total_refunds, total_refund_amount, fraud_refunds },
        ...{ total_gmv: gmv, fraud_gmv: fraud_amount, fraud_gmv_rate: ratio(fraud_amount, gmv) },
      },
    }
  })
}

function expectedUsers(events, orders) {
  const sent = new Map(standingEvents(events, 'orders').map((order) => [order.order_id, order]))
  const timeOf = (order) => Date.parse(sent.get(order.order_id).created_ts)
  const newest = orders.reduce((time, order) => Math.max(time, timeOf(order)), 0)
  const recent = orders.filter((order) => order.user_id !== null && timeOf(order) > newest - MONTH_MS)
  return Array.from(
    Map.groupBy(recent, (order) => order.user_id),
    ([user_id, own]) => {
      const frauds = own.filter((order) => order.label === 1).length
      const [risk, velocity] = ['payment_risk_score', 'velocity_24h'].map((column) => mean(known(own, column)))
      const vpn = new Set(
        own.filter((order) => order.vpn_detected === 1).map((order) => sent.get(order.order_id).session_id),
      ).size
      const mismatches = own.filter((order) => order.geo_mismatch_flag).length
      const shares = (0.5 * frauds + 0.1 * vpn + 0.1 * mismatches) / own.length
      const score = Number((shares + 0.2 * (risk ?? 0) + 0.1 * Math.min(1, velocity / 10)).toFixed(6))
      return {
        user_id,
        orders_30d: own.length,
        fraud_count_30d: frauds,
        avg_risk_score: risk,
        avg_velocity_24h: velocity,
        vpn_sessions_30d: vpn,
        geo_mismatches_30d: mismatches,
        avg_amount_deviation: mean(known(own, 'amount_vs_user_avg')),
        user_fraud_rate: frauds / own.length,
        composite_risk_score: score,
        risk_label: ['low', 'medium', 'high'][Number(score >= 0.25) + Number(score >= 0.5)],
      }
    },
  )
}

const SILVER_KEYS = {
  orders: ['order_id'],
  clickstream: ['event'],
  taxi_trips: ['trip_id'],
}

export const LAKE_TABLES = [
  ...STREAM_NAMES.flatMap((stream) => [`bronze.${stream}`, `silver.${stream}`]),
  ...['bronze.dead_letters', 'silver.orders_enriched', 'silver.refunds_enriched'],
  ...['revenue_daily', 'revenue_hourly', 'fraud_summary', 'user_fraud_scores'].map((name) => `gold.${name}`),
]

/** Checks silver and gold, in the lake and in Postgres, against the distinct events that the log holds. */
export async function checkTables(events, stores) {
  const results = []
  for (const stream of STREAM_NAMES) {
    const standing = standingEvents(events, stream)
    const columns = [...new Set(standing.flatMap(Object.keys))].filter((name) => name !== 'n')
    const key = keyBy(...(SILVER_KEYS[stream] ?? ['created_ts']))
    const expected = standing.map((event) => only({ ...event, event: JSON.stringify(event.event) }, columns))
    results.push(compare(`silver.${stream}`, await stores.lake(`silver.${stream}`, columns.join()), expected, key))
  }

  const orders = expectedOrders(events)
  const named = new Map(orders.map((order) => [order.order_id, order]))
  const refunds = standingEvents(events, 'refunds').map(({ n, ...refund }) => ({
    ...only(named.get(refund.order_id) ?? {}, DIMENSIONS),
    ...refund,
  }))
  results.push(
    compare('silver.refunds_enriched', await stores.lake('silver.refunds_enriched'), refunds, keyBy('refund_id')),
  )

  const [days, hours] = [false, true].map((byHour) => expectedPeriods(events, orders, byHour))
  const grain = keyBy('event_date', 'hour', ...DIMENSIONS)
  for (const [table, expected, key, slack] of [
    ['silver.orders_enriched', orders, keyBy('order_id')],
    ['gold.revenue_daily', days.map(({ revenue }) => revenue), grain],
    ['gold.revenue_hourly', hours.map(({ revenue }) => revenue), grain],
    ['gold.fraud_summary', days.map(({ fraud }) => fraud), grain],
    ['gold.user_fraud_scores', expectedUsers(events, orders), keyBy('user_id'), SCORE_SLACK],
  ]) {
    results.push(compare(table, await stores.lake(table), expected, key, slack))
    results.push(compare(`${table} in Postgres`, await stores.postgres(table), expected, key, slack))
  }
  return results
}
