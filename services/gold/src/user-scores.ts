import { type GoldTable, goldTable } from './gold-table.ts'

/** The columns of an order that the scores read. */
export const SCORED_COLUMNS: readonly string[] = [
  ...['event_date', 'created_ts', 'user_id', 'order_id', 'session_id', 'label', 'vpn_detected', 'geo_mismatch_flag'],
  ...['payment_risk_score', 'velocity_24h', 'amount_vs_user_avg'],
]

/** Summed as decimals, because a sum of doubles depends on the order of the rows. */
const mean = (column: string): string => `round(avg(try_cast(${column} as decimal(30,9))), 6)`
const capped = (sql: string): string => `least(1, greatest(0, coalesce(${sql}, 0)))`

const FRAUD_RATE = 'sum(label)::double / count(*)'
const VPN_SESSIONS = 'count(distinct coalesce(session_id, order_id)) filter (vpn_detected = 1)'
const MISMATCHES = 'count(*) filter (geo_mismatch_flag)'

/** A rule of thumb for sorting users, from 0 to 1. Each signal is scaled to that range, and the weights sum to 1. */
const COMPOSITE = `round(0.5 * ${FRAUD_RATE}
  + 0.2 * ${capped(mean('payment_risk_score'))}
  + 0.1 * ${capped(`${mean('velocity_24h')} / 10`)}
  + 0.1 * ${VPN_SESSIONS} / count(*)
  + 0.1 * ${MISMATCHES} / count(*), 6)`

export const USER_SCORES: GoldTable = goldTable(
  'user_fraud_scores',
  { user_id: 'string' },
  {
    orders_30d: ['long', 'count(*)'],
    fraud_count_30d: ['long', 'count(*) filter (label = 1)'],
    avg_risk_score: ['double', mean('payment_risk_score')],
    avg_velocity_24h: ['double', mean('velocity_24h')],
    vpn_sessions_30d: ['long', VPN_SESSIONS],
    geo_mismatches_30d: ['long', MISMATCHES],
    avg_amount_deviation: ['double', mean('amount_vs_user_avg')],
    user_fraud_rate: ['double', FRAUD_RATE],
    composite_risk_score: ['double', COMPOSITE],
    risk_label: [
      'string',
      `case when ${COMPOSITE} >= 0.5 then 'high' when ${COMPOSITE} >= 0.25 then 'medium' else 'low' end`,
    ],
  },
  // A changed score rewrites the file that holds it, so files stay small.
  { 'parquet.targetFileRows': '8192' },
)
