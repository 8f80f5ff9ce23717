import type { Connection } from '@weir/runtime'
import type { NamedFigures, Revenue } from './api.ts'

export const SPANS = ['48h', '7d', '30d', '90d', 'all'] as const
const BREAKDOWN_ROWS_MAX = 8
/** A longer span is drawn by the month. */
const DAILY_POINTS_MAX = 400
const DAY_MS = 86_400_000

const FIGURES = `coalesce(sum(total_orders), 0)::float8 as orders, coalesce(sum(gmv), 0)::text as gmv,
  coalesce(sum(net_revenue), 0)::text as net_revenue, coalesce(sum(fraud_orders), 0)::float8 as fraud_orders,
  coalesce(sum(fraud_amount), 0)::text as fraud_amount, coalesce(sum(failed_payments), 0)::float8 as failed_payments`

const DAILY = '(select *, event_date::timestamp as at from gold.revenue_daily)'
const HOURLY = "(select *, event_date + hour * interval '1 hour' as at from gold.revenue_hourly)"
const NAME_FORMATS = { hour: 'YYYY-MM-DD HH24:00', day: 'YYYY-MM-DD', month: 'YYYY-MM' }

type Span = (typeof SPANS)[number]

/** A span ends with the newest figures that are not in the future, so that imported history shows too. */
async function boundsOf(connection: Connection, currency: string, span: Span): Promise<{ from: Date; to: Date }> {
  const isHourly = span === '48h'
  const { rows } = await connection.query(
    `with dates as (
       select min(event_date) as first, coalesce(max(event_date) filter (where event_date <= current_date), max(event_date)) as last
       from gold.revenue_daily where currency = $1)
     select first::timestamptz, last::timestamptz,
       (select max(hour) from gold.revenue_hourly where event_date = last and currency = $1) as hour from dates`,
    [currency],
  )
  const { first, last, hour } = rows[0] as { first: Date; last: Date; hour: number | null }
  const stepMs = isHourly ? DAY_MS / 24 : DAY_MS
  const toMs = last.getTime() + (isHourly ? (hour ?? 23) * stepMs : 0)
  const fromMs = span === 'all' ? first.getTime() : toMs - (Number.parseInt(span, 10) - 1) * stepMs
  return { from: new Date(Math.max(fromMs, first.getTime())), to: new Date(toMs) }
}

/** Gold's figures in one currency, since currencies are never added up. Null before there are any. */
export async function readRevenue(
  connection: Connection,
  wanted: { currency?: string; span: Span },
): Promise<Revenue | null> {
  const found = await connection.query(
    'select currency from gold.revenue_daily group by 1 order by sum(total_orders) desc, 1',
  )
  const currencies: string[] = found.rows.map((row) => row.currency)
  const currency = currencies.find((code) => code === wanted.currency) ?? currencies[0]
  if (currency === undefined) return null

  const { from, to } = await boundsOf(connection, currency, wanted.span)
  const isLong = to.getTime() - from.getTime() > DAILY_POINTS_MAX * DAY_MS
  const step = wanted.span === '48h' ? 'hour' : isLong ? 'month' : 'day'
  const select = async (sql: string): Promise<NamedFigures[]> => {
    const booked = `select * from ${step === 'hour' ? HOURLY : DAILY} gold where currency = $1
      and at between $2::timestamp and $3::timestamp and event_date between $2::date and $3::date`
    const values = [currency, from.toISOString(), to.toISOString()]
    return (await connection.query(`with booked as (${booked}) ${sql}`, values)).rows
  }
  const breakdown = (column: string): Promise<NamedFigures[]> =>
    select(`select ${column} as name, ${FIGURES} from booked group by 1
      order by sum(gmv) desc, 1 limit ${BREAKDOWN_ROWS_MAX}`)

  const [total] = await select(`select ${FIGURES} from booked`)
  const series = await select(`select to_char(start, '${NAME_FORMATS[step]}') as name, ${FIGURES}
    from generate_series(date_trunc('${step}', $2::timestamp), $3::timestamp, '1 ${step}') start
    left join booked on date_trunc('${step}', at) = start group by start order by start`)
  const countries = await breakdown('shipping_country')
  const methods = await breakdown('payment_method')
  return { currencies, currency, step, total: total as NamedFigures, series, countries, methods }
}
