import { type DashboardBuilder, QueryVariableBuilder, VariableRefresh } from '@grafana/grafana-foundation-sdk/dashboard'
import { bars, board, columns, figure, lines, table } from './panels.ts'
import { type Query, sql, WAREHOUSE } from './queries.ts'

const utcDate = (macro: string): string => `(${macro}::timestamptz at time zone 'UTC')::date`
/** Every query of money has this, so different currencies are never added up. */
const CHOSEN = `currency = \${currency:sqlstring}
  and event_date between ${utcDate('$__timeFrom()')} and ${utcDate('$__timeTo()')}`
const DAY = `event_date::timestamp at time zone 'UTC'`
const FRAUD_RATE = 'sum(fraud_orders) / nullif(sum(total_orders), 0)'

function overall(measure: string): Query {
  return sql(`select ${measure} as value from gold.revenue_daily where ${CHOSEN}`)
}

function daily(measures: string, from = 'revenue_daily'): Query {
  return sql(`select ${DAY} as time, ${measures} from gold.${from} where ${CHOSEN} group by 1 order by 1`)
}

function topTen(dimension: string, measure: string): Query {
  return sql(`select ${dimension}, ${measure} from gold.revenue_daily where ${CHOSEN}
    group by 1 order by 2 desc nulls last limit 10`)
}

const currency = new QueryVariableBuilder('currency')
  .label('Currency')
  .datasource(WAREHOUSE)
  .refresh(VariableRefresh.OnDashboardLoad)
  .query('select currency from gold.revenue_daily group by 1 order by sum(total_orders) desc, 1')

export const revenue: DashboardBuilder = board('revenue', 'Revenue and fraud', '30d', [
  [
    figure('Orders', 'locale', overall('sum(total_orders)')),
    figure('GMV in $currency', 'locale', overall('sum(gmv)')),
    figure('Net revenue in $currency', 'locale', overall('sum(net_revenue)')),
    figure('Fraud in $currency', 'locale', overall('sum(fraud_amount)')),
    figure('Fraud rate', 'percentunit', overall(FRAUD_RATE)),
    figure('Failed payments', 'percentunit', overall('sum(failed_payments) / nullif(sum(total_orders), 0)')),
  ],
  'Revenue',
  [
    lines('Revenue a day', 'short', daily('sum(gmv) as "GMV", sum(net_revenue) as "net revenue"')),
    lines(
      'Orders an hour',
      'short',
      sql(`select ${DAY} + hour * interval '1 hour' as time, sum(total_orders) as orders
        from gold.revenue_hourly where ${CHOSEN} group by 1 order by 1`),
    ),
  ],
  [
    bars('GMV by country', 'short', topTen('shipping_country', 'sum(gmv) as "GMV"')),
    bars('GMV by payment method', 'short', topTen('payment_method', 'sum(gmv) as "GMV"')),
    columns('Refunds and chargebacks a day', 'short', daily('sum(total_refund_amount) as amount', 'fraud_summary')),
  ],
  'Fraud',
  [
    lines('Fraud rate a day', 'percentunit', daily(`${FRAUD_RATE} as "of orders"`)).description(
      'Verdicts come days after their orders, so the newest dates read low.',
    ),
    lines(
      'Warning signs a day',
      'short',
      daily('sum(geo_mismatch_count) as "countries differ", sum(vpn_orders) as "over a VPN"', 'fraud_summary'),
    ),
    bars('Fraud rate by amount', 'percentunit', topTen('amount_tier', `${FRAUD_RATE} as "fraud rate"`)),
  ],
  [
    table(
      'Riskiest users, in any currency',
      sql(`select user_id, risk_label, composite_risk_score, orders_30d, fraud_count_30d, geo_mismatches_30d
        from gold.user_fraud_scores order by composite_risk_score desc, user_id limit 50`),
    ),
  ],
])
  .refresh('1m')
  .withVariable(currency)
