import { type ConvertedTotals, type CurrencyTotals, convertTotals, type Rate, Rates, rateDates } from '@weir/books'
import type { TableColumn } from '@weir/delta'
import { byEventDate, FX_RATES } from '@weir/tables'
import { type GoldTable, MONEY } from './gold-table.ts'
import type { Pass } from './pass.ts'
import { storeRows, type Write } from './store-rows.ts'

const COLUMNS: readonly (TableColumn & { name: keyof ConvertedTotals })[] = [
  { name: 'event_date', type: 'date' },
  { name: 'currency', type: 'string' },
  { name: 'total_orders', type: 'long' },
  { name: 'gmv', type: MONEY },
  { name: 'net_revenue', type: MONEY },
  { name: 'fraud_amount', type: MONEY },
  { name: 'unconverted_orders', type: 'long' },
  { name: 'unconverted_currencies', type: 'string' },
]

export const RATE_COLUMNS: readonly string[] = ['event_date', 'date', 'base', 'quote', 'rate']

/** Its rows are computed in TypeScript, since a rate is a fraction that DuckDB's decimals could not hold exactly. */
export const REVENUE_CONVERTED: GoldTable = {
  name: 'revenue_converted',
  grain: ['event_date'],
  definition: byEventDate([...COLUMNS, { name: '_computed_at', type: 'timestamp' }]),
  select: (source) => `select *, now() as _computed_at from ${source}`,
}

async function loadRates({ lake, view }: Pass, currency: string, dates: readonly string[]): Promise<Rates> {
  const rates = view(FX_RATES)
  // A tenant's own stream named fx_rates has other columns.
  const kinds = new Map(rates.snapshot.columns.map(({ name, type }) => [name, type]))
  if (kinds.get('date') !== 'date' || kinds.get('rate') !== 'double' || !kinds.has('base') || !kinds.has('quote')) {
    return new Rates(currency, [])
  }
  const [min, max] = [rateDates(dates[0] as string, -1).at(-1) as string, dates.at(-1) as string]
  const relation = await rates.rowsAround({ column: 'date', min, max })
  const sql = `select date, base, quote, rate from ${relation} where date between $1::date and $2::date`
  return new Rates(currency, await lake.duck.all<Rate>(sql, [min, max]))
}

/** Computed from the stored `gold.revenue_daily`, so that a held date keeps its last good figures here too. */
async function convertedRows(pass: Pass, dates: readonly string[]): Promise<ConvertedTotals[]> {
  const { currency } = pass.settings
  if (currency === null) return []
  const { rows } = await pass.database.query<CurrencyTotals & { event_date: string }>(
    `select event_date, currency, sum(total_orders)::float8 as total_orders, sum(gmv) as gmv,
       sum(net_revenue) as net_revenue, sum(fraud_amount) as fraud_amount
     from gold.revenue_daily where event_date = any($1) group by 1, 2`,
    [dates],
  )
  const rates = await loadRates(pass, currency, dates)
  return Array.from(
    Map.groupBy(rows, (row) => row.event_date),
    ([date, totals]) => convertTotals(date, totals, rates),
  )
}

/** The dates must be sorted. */
export async function convertDates(pass: Pass, dates: string[], mode: Write['mode']): Promise<void> {
  await pass.lake.withRows(COLUMNS, await convertedRows(pass, dates), (relation) =>
    storeRows(pass, [{ gold: REVENUE_CONVERTED, rows: REVENUE_CONVERTED.select(relation), keys: dates, mode }]),
  )
}
