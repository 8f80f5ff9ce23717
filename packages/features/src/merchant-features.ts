import type { EnrichedOrder } from './enriched-order.ts'
import { FRAUDS, GOODS, type MerchantDays, ORDERS } from './merchant-days.ts'
import { dayOf, WINDOW_DAYS } from './time.ts'

const WEEK_DAYS = 7

function share(frauds: number, goods: number): number | null {
  return frauds + goods === 0 ? null : frauds / (frauds + goods)
}

/**
 * Fills in the merchant's volume and verdicts over the 30 whole UTC days before the order's own. Leaving out the
 * day in progress is what lets a new order change no other order of its day.
 */
export function addMerchantFeatures(order: EnrichedOrder, days: MerchantDays): void {
  const today = dayOf(order.created_ts)
  let orders = 0
  let frauds = 0
  let goods = 0
  let latestVerdict: number | null = null
  let sinceFirstFraud: number | null = null
  let sinceFraud: number | null = null
  let sinceGood: number | null = null
  for (let ago = 1; ago <= WINDOW_DAYS; ago++) {
    const dayFrauds = days.count(today - ago, FRAUDS)
    const dayGoods = days.count(today - ago, GOODS)
    orders += days.count(today - ago, ORDERS)
    frauds += dayFrauds
    goods += dayGoods
    latestVerdict ??= share(dayFrauds, dayGoods)
    if (dayFrauds > 0) {
      sinceFraud ??= ago
      sinceFirstFraud = ago
    }
    if (dayGoods > 0) sinceGood ??= ago
    if (ago === 1) order.merchant_orders_1d = orders
    if (ago === WEEK_DAYS) {
      order.merchant_orders_7d = orders
      order.merchant_fraud_rate_7d = share(frauds, goods)
    }
  }
  order.merchant_orders_30d = orders
  order.merchant_frauds_30d = frauds
  order.merchant_fraud_rate_30d = share(frauds, goods)
  order.merchant_latest_verdict = latestVerdict
  order.merchant_days_since_first_fraud = sinceFirstFraud
  order.merchant_days_since_fraud = sinceFraud
  order.merchant_days_since_good = sinceGood
}
