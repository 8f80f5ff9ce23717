import { type Money, moneyToUnits, unitsToMoney } from '@weir/contracts'
import type { Rates } from './rates.ts'

/** Only a nonsensical rate gives this much. Below it, the sum of all currencies fits gold's 38 digits. */
const UNITS_MAX = 10n ** 33n

type Amount = 'gmv' | 'net_revenue' | 'fraud_amount'

/** One currency's figures of one date. */
export type CurrencyTotals = { currency: string; total_orders: number } & Record<Amount, Money>

export interface ConvertedTotals extends CurrencyTotals {
  event_date: string
  unconverted_orders: number
  /** Sorted, and joined by commas. */
  unconverted_currencies: string | null
}

/** One currency's amounts in ten-thousandths of the reporting currency, or null if it has no usable rate. */
function convertedUnits(date: string, own: CurrencyTotals, rates: Rates): Record<Amount, bigint> | null {
  const converted = { gmv: 0n, net_revenue: 0n, fraud_amount: 0n }
  for (const name of Object.keys(converted) as Amount[]) {
    const units = moneyToUnits(own[name])
    const result = units === 0n ? 0n : rates.convert(units, own.currency, date)
    if (result === null || result >= UNITS_MAX || result <= -UNITS_MAX) return null
    converted[name] = result
  }
  return converted
}

/** A date's figures in the reporting currency. Each currency's sums are converted, and one with no rate is left out. */
export function convertTotals(date: string, totals: readonly CurrencyTotals[], rates: Rates): ConvertedTotals {
  const all = totals.map((own) => ({ ...own, units: convertedUnits(date, own, rates) }))
  const [converted, leftOut] = [all.filter(({ units }) => units), all.filter(({ units }) => !units)]
  const ordersOf = (some: readonly CurrencyTotals[]): number => some.reduce((sum, own) => sum + own.total_orders, 0)
  const sumOf = (name: Amount): Money => unitsToMoney(all.reduce((sum, { units }) => sum + (units?.[name] ?? 0n), 0n))
  const missing = leftOut.map(({ currency }) => currency).sort()
  return {
    event_date: date,
    currency: rates.currency,
    total_orders: ordersOf(converted),
    gmv: sumOf('gmv'),
    net_revenue: sumOf('net_revenue'),
    fraud_amount: sumOf('fraud_amount'),
    unconverted_orders: ordersOf(leftOut),
    unconverted_currencies: missing.length === 0 ? null : missing.join(','),
  }
}
