import { type DashboardBuilder, QueryVariableBuilder, VariableRefresh } from '@grafana/grafana-foundation-sdk/dashboard'
import { bars, board, columns, figure, lines, table } from './panels.ts'
import { type Query, sql, WAREHOUSE } from './queries.ts'

/** Gold's dates and hours are those of the business's clock, while Grafana's times are instants. */
const ZONE = '(select timezone from gold.settings)'
const localDate = (macro: string): string => `(${macro}::timestamptz at time zone ${ZONE})::date`
const IN_RANGE = `event_date between ${localDate('$__timeFrom()')}
  and ${localDate('$__timeTo()')}`
/** Every query of unconverted money has this, so different currencies are never added up. */
const CHOSEN = `currency = \${currency:sqlstring}
  and ${IN_RANGE}`
const DAY = `event_date::timestamp at time zone ${ZONE}`
const HOUR = `(event_date + hour * interval '1 hour') at time zone ${ZONE}`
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

const bridge = sql(`select step, sum(amount) as amount from gold.revenue_daily,
  lateral (values (1, 'GMV', gmv), (2, 'void orders', -void_amount), (3, 'refunds', -refund_amount),
    (4, 'chargebacks', -chargeback_amount), (5, 'net revenue', net_revenue)) as steps (place, step, amount)
  where ${CHOSEN} group by place, step order by place`)

const convertedTotal = sql(`with chosen as (select * from gold.revenue_converted where ${IN_RANGE})
  select currency, sum(total_orders) as orders, sum(gmv) as "GMV", sum(net_revenue) as "net revenue",
    sum(fraud_amount) as fraud, sum(unconverted_orders) as "orders left out",
    (select coalesce(string_agg(distinct code, ', ' order by code), 'none')
      from chosen, string_to_table(unconverted_currencies, ',') as code) as "currencies with no rate"
  from chosen group by currency`)

const convertedDaily = sql(`select ${DAY} as time, gmv as "GMV", net_revenue as "net revenue"
  from gold.revenue_converted where ${IN_RANGE} order by 1`)

const NO_TOTAL = 'No orders in this range, or no reporting currency: set "currency" in the file of weir up --config'

/** Only to name the zone on the page. */
const timezone = new QueryVariableBuilder('timezone')
  .label('Days are those of')
  .datasource(WAREHOUSE)
  .refresh(VariableRefresh.OnDashboardLoad)
  .query('select timezone from gold.settings')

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
    bars('From GMV to net revenue', 'locale', bridge).description(
      'Refunds and chargebacks are net of reversals. Those of void orders are left out, since such orders earned nothing.',
    ),
    lines('Revenue a day', 'short', daily('sum(gmv) as "GMV", sum(net_revenue) as "net revenue"')),
    lines(
      'Orders an hour',
      'short',
      sql(`select ${HOUR} as time, sum(total_orders) as orders
        from gold.revenue_hourly where ${CHOSEN} group by 1 order by 1`),
    ),
  ],
  [
    bars('GMV by country', 'short', topTen('shipping_country', 'sum(gmv) as "GMV"')),
    bars('GMV by payment method', 'short', topTen('payment_method', 'sum(gmv) as "GMV"')),
    columns(
      'Refunds and chargebacks a day',
      'short',
      daily('sum(refund_amount) as refunds, sum(chargeback_amount) as chargebacks'),
    ),
  ],
  'All currencies, in the reporting currency',
  [
    table('Converted total', convertedTotal).noValue(NO_TOTAL).description('What had no rate on its day is left out.'),
    lines('Converted revenue a day', 'short', convertedDaily).noValue(NO_TOTAL),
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
  .withVariable(timezone)
