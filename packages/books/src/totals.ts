import { type Money, moneyToUnits, unitsToMoney } from '@weir/contracts'
import type { Rates } from './rates.ts'

type Amount = 'gmv' | 'net_revenue' | 'fraud_amount'

/** One currency's figures of one date. */
export type CurrencyTotals = { currency: string; total_orders: number } & Record<Amount, Money>

export interface ConvertedTotals extends CurrencyTotals {
  event_date: string
  unconverted_orders: number
  /** Sorted, and joined by commas. */
  unconverted_currencies: string | null
}

/** A date's figures in the reporting currency. Each currency's sums are converted, and one with no rate is left out. */
export function convertTotals(date: string, totals: readonly CurrencyTotals[], rates: Rates): ConvertedTotals {
  const hasRate = ({ currency }: CurrencyTotals): boolean => rates.convert(0n, currency, date) !== null
  const [converted, leftOut] = [totals.filter(hasRate), totals.filter((own) => !hasRate(own))]
  const ordersOf = (some: readonly CurrencyTotals[]): number => some.reduce((sum, own) => sum + own.total_orders, 0)
  const sumOf = (name: Amount): Money =>
    unitsToMoney(
      converted.reduce((sum, own) => sum + (rates.convert(moneyToUnits(own[name]), own.currency, date) as bigint), 0n),
    )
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
