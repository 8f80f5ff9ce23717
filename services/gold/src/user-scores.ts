import { dateIn, type Micros } from '@weir/contracts'
import { WINDOW } from '@weir/features'
import { ORDERS, passingRowsSql } from '@weir/quality'
import { datesOf, wallClockSql } from '@weir/tables'
import { type GoldTable, goldTable } from './gold-table.ts'
import type { Pass, PassResult } from './pass.ts'
import { replaceRows } from './replace-rows.ts'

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
)

/** The times of the newest order up to `now` and of the first after it. */
async function ordersAround(
  { lake, orders: { snapshot: orders }, settings }: Pass,
  now: Micros,
): Promise<{ newest: Micros | null; next: Micros | null }> {
  const today = dateIn(settings.timezone, now)
  const dates = datesOf(orders)
  const near = [dates.findLast((date) => date < today), today, dates.find((date) => date > today)]
  const [row] = await lake.duck.all(
    `select max(time) filter (time <= ${now})::double as newest, min(time) filter (time > ${now})::double as next
     from (select epoch_us(created_ts) as time from ${await orders.scan({ partitions: { event_date: near.filter((date) => date !== undefined) } })})`,
  )
  return row as { newest: Micros | null; next: Micros | null }
}

/** Scores every user over the 30 days up to the newest order that is not in the future. */
export async function scoreUsers(pass: Pass): Promise<PassResult> {
  const { orders } = pass
  const { timezone } = pass.settings
  if (!pass.expired && pass.ranges.length === 0 && (await pass.changedDates(orders))?.length === 0) return 'unchanged'
  const { newest, next } = await ordersAround(pass, Date.now() * 1000)
  const end = newest ?? 0
  const [min, max] = [dateIn(timezone, end - WINDOW), dateIn(timezone, end)]
  const relation = await orders.snapshot.scan({ range: { column: 'event_date', min, max } })
  const clock = wallClockSql(
    timezone,
    datesOf(orders.snapshot).filter((date) => date >= min && date <= max),
  )
  // These scores span dates, so a held date cannot keep its old share of them. Its failing rows are left out instead.
  const source = `(from ${relation} where user_id is not null and ${passingRowsSql(pass.expectations, ORDERS, clock)}
    and epoch_us(created_ts) between ${end - WINDOW + 1} and ${end})`
  await replaceRows(pass, [USER_SCORES], source, null)
  return { expiresAtMs: next === null ? null : Math.ceil(next / 1000) }
}
