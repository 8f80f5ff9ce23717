import { compare, keyBy } from '../faults/compare.ts'
import { DIMENSIONS } from './oracle/gold.ts'

const GRAIN = keyBy('event_date', 'hour', ...DIMENSIONS)
const KEYS = {
  'silver.orders_enriched': keyBy('order_id'),
  'silver.refund_entries_enriched': keyBy('entry_type', 'refund_id', 'order_id'),
  'gold.revenue_daily': GRAIN,
  'gold.revenue_hourly': GRAIN,
  'gold.fraud_summary': GRAIN,
  'gold.revenue_converted': keyBy('event_date'),
  'gold.user_fraud_scores': keyBy('user_id'),
}
/** User scores are rounded to six places. */
const SLACK = { 'gold.user_fraud_scores': 2e-6 }

export const COMPARED_TABLES = Object.keys(KEYS)

/** Compares the oracle's tables with the rows that `stores.lake(table)` and `stores.postgres(table)` give. */
export async function compareTables(expected, stores) {
  const results = []
  for (const [table, rows] of Object.entries(expected)) {
    results.push(compare(table, await stores.lake(table), rows, KEYS[table], SLACK[table]))
    results.push(compare(`${table} in Postgres`, await stores.postgres(table), rows, KEYS[table], SLACK[table]))
  }
  return results
}

/** The stores of `startPipeline`. Both give money as text, so every digit counts. */
export function storesOf(pipeline) {
  const plain = (rows) => JSON.parse(JSON.stringify(rows))
  return {
    lake: async (table) => plain(await pipeline.query(`from ${table}`)),
    postgres: async (table) => plain((await pipeline.database.query(`table ${table}`)).rows),
  }
}

/** The tables of a pipeline that differ from the oracle's, each with a few examples. */
export async function differences(pipeline, expected) {
  return (await compareTables(expected, storesOf(pipeline))).filter(({ examples }) => examples.length > 0)
}
