import { type Money, moneyToUnits } from '@weir/contracts'
import type { Rates } from './rates.ts'

/** The lower bound of each tier, in ten-thousandths. */
const TIERS: readonly [string, bigint][] = [
  ['very_high', 1000_0000n],
  ['high', 200_0000n],
  ['medium', 50_0000n],
  ['low', 0n],
]

/** By the amount in the reporting currency where there is a rate, else in the order's own. */
export function amountTier(
  order: { total_amount: Money; currency: string; event_date: string },
  rates?: Rates,
): string {
  const own = moneyToUnits(order.total_amount)
  const units = rates?.convert(own, order.currency, order.event_date) ?? own
  return TIERS.find(([, lowest]) => units >= lowest)?.[0] ?? 'unknown'
}
