import { DIMENSIONS } from '@weir/books'
import type { ColumnType } from '@weir/delta'
import type { WallClockSql } from '@weir/tables'
import { type GoldTable, goldTable, type Measure, MONEY } from './gold-table.ts'

const DIMENSION_COLUMNS: Record<string, ColumnType> = Object.fromEntries(
  Object.keys(DIMENSIONS).map((name) => [name, 'string']),
)

/** The columns on which the holistic measures depend, and which place an order in its groups. */
export const HOLISTIC_INPUTS: readonly string[] = ['created_ts', ...Object.keys(DIMENSIONS), 'user_id', 'total_amount']

/** The measures that need a group's values in memory, and so cost the most. Each has its value for a group with no order. */
export const HOLISTIC_MEASURES: Readonly<Record<string, string>> = {
  unique_customers: '0',
  median_order_value: 'null',
  p95_order_value: 'null',
}

/** The columns that `ledgerSql` reads. */
export const ORDER_COLUMNS: readonly string[] = [
  ...HOLISTIC_INPUTS,
  ...['event_date', 'label', 'payment_outcome', 'is_void', 'geo_mismatch_flag', 'vpn_detected'],
]
export const ENTRY_COLUMNS: readonly string[] = [
  ...Object.keys(DIMENSIONS),
  ...['event_date', 'booked_ts', 'amount', 'kind', 'is_void', 'entry_type', 'is_fraud'],
]

/**
 * Orders and refund entries as one list. `amount` is null in an entry, and `refunded` in an order. Silver has applied
 * the rules of the books, so gold only adds up.
 */
export function ledgerSql(orders: string, entries: string, clock: WallClockSql): string {
  const dimensions = Object.keys(DIMENSIONS).map((name) => `coalesce(${name}, 'unknown') as ${name}`)
  const place = (time: string): string => `event_date, hour(${clock(time)})::integer as hour, ${dimensions.join(', ')}`
  return `(
    select ${place('created_ts')}, user_id, total_amount as amount, label = 1 as is_fraud,
      payment_outcome = 'failed' as failed, is_void, geo_mismatch_flag, vpn_detected = 1 as vpn
    from ${orders}
    union all by name
    select ${place('booked_ts')}, amount as refunded, kind, is_void, entry_type <> 'reversal' as is_refund,
      is_fraud as is_fraud_refund
    from ${entries}
  )`
}

const count = (condition: string): Measure => ['long', `count(*) filter (${condition})`]
const total = (column: string, condition = 'true'): string => `coalesce(sum(${column}) filter (${condition}), 0)`
const share = (some: string, whole: string): Measure => ['double', `(${some})::double / nullif(${whole}, 0)::double`]

/** Money in ten-thousandths. This is slow, so it is applied to a group's results and not to its rows. */
const units = (money: string): string => `((${money})::decimal(38,4) * 10000)::hugeint`

/** A quotient of ten-thousandths as money, rounded half up. DuckDB would divide decimals as doubles. */
function quotient(dividend: string, divisor: string): Measure {
  return [MONEY, `((2 * (${dividend}) + ${divisor}) // nullif(2 * ${divisor}, 0))::decimal(34,0) * 0.0001`]
}

/** Interpolated between the two nearest order amounts. */
function percentile(percent: number): Measure {
  const sorted = 'list_sort(list(amount) filter (amount is not null))'
  const rank = `((count(amount) - 1) * ${percent})`
  const at = (position: string): string => units(`${sorted}[${position} // 100 + 1]`)
  return quotient(`${at(rank)} * (100 - ${rank} % 100) + ${at(`(${rank} + 99)`)} * (${rank} % 100)`, '100')
}

const ORDERS: Measure = ['long', 'count(amount)']
const GMV: Measure = [MONEY, total('amount')]
const FRAUD_AMOUNT: Measure = [MONEY, total('amount', 'is_fraud')]
const FRAUD_ORDERS = count('is_fraud')
const FRAUD_RATE = share(FRAUD_ORDERS[1], ORDERS[1])
const FAILED = count('failed')

/** What lies between GMV and net revenue. */
const DEDUCTIONS: Record<string, Measure> = {
  void_amount: [MONEY, total('amount', 'is_void')],
  refund_amount: [MONEY, total('refunded', `kind = 'refund' and not is_void`)],
  chargeback_amount: [MONEY, total('refunded', `kind = 'chargeback' and not is_void`)],
}

const REVENUE: Record<string, Measure> = {
  total_orders: ORDERS,
  gmv: GMV,
  net_revenue: [MONEY, [GMV, ...Object.values(DEDUCTIONS)].map(([, sql]) => sql).join(' - ')],
  fraud_amount: FRAUD_AMOUNT,
  fraud_orders: FRAUD_ORDERS,
  failed_payments: FAILED,
  unique_customers: ['long', 'count(distinct user_id)'],
  fraud_rate: FRAUD_RATE,
  payment_failure_rate: share(FAILED[1], ORDERS[1]),
  avg_order_value: quotient(units('sum(amount)'), 'count(amount)'),
  median_order_value: percentile(50),
  p95_order_value: percentile(95),
  ...DEDUCTIONS,
}

/** The tables by date. Their source is `ledgerSql`. */
export const DATE_TABLES: readonly GoldTable[] = [
  goldTable('revenue_daily', { event_date: 'date', ...DIMENSION_COLUMNS }, REVENUE),
  goldTable('revenue_hourly', { event_date: 'date', hour: 'integer', ...DIMENSION_COLUMNS }, REVENUE),
  goldTable(
    'fraud_summary',
    { event_date: 'date', ...DIMENSION_COLUMNS },
    {
      total_orders: ORDERS,
      fraud_orders: FRAUD_ORDERS,
      fraud_gmv: FRAUD_AMOUNT,
      total_gmv: GMV,
      fraud_rate: FRAUD_RATE,
      fraud_gmv_rate: share(FRAUD_AMOUNT[1], GMV[1]),
      geo_mismatch_count: count('geo_mismatch_flag'),
      vpn_orders: count('vpn'),
      total_refunds: count('is_refund'),
      total_refund_amount: [MONEY, total('refunded')],
      fraud_refunds: count('is_refund and is_fraud_refund'),
    },
  ),
]
