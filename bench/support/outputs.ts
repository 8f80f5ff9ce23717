import assert from 'node:assert/strict'
import { FEATURES } from '@weir/features'
import type { Destination } from './workers.ts'

const DIMENSIONS = 'event_date, currency, shipping_country, payment_method, amount_tier'
const REVENUE = `total_orders, gmv, void_amount, refund_amount, chargeback_amount, net_revenue, fraud_amount,
  fraud_orders, failed_payments, unique_customers, avg_order_value, median_order_value, p95_order_value`

/** Every key, count and amount. Rates and means are left out, since Weir and Spark round them at different steps. */
const GOLD = {
  revenue_daily: `${DIMENSIONS}, ${REVENUE}`,
  revenue_hourly: `${DIMENSIONS}, hour, ${REVENUE}`,
  fraud_summary: `${DIMENSIONS}, total_orders, fraud_orders, fraud_gmv, total_gmv, geo_mismatch_count, vpn_orders,
    total_refunds, total_refund_amount, fraud_refunds`,
  user_fraud_scores: 'user_id, orders_30d, fraud_count_30d, vpn_sessions_30d, geo_mismatches_30d',
}

/** `entry_id` is left out, since Weir and Spark format it differently. */
const ENTRY = `entry_type, refund_id, order_id, booked_ts, amount::decimal(18,4), kind, is_fraud, is_void, ${DIMENSIONS}`

async function summarise({ lake }: Destination, table: string, select: string): Promise<unknown> {
  const snapshot = await (await lake.open(table))?.snapshot()
  assert.ok(snapshot, `${table} is missing`)
  return lake.duck.all(`select count(*) as rows, ${select} from ${await snapshot.scan()}`)
}

/** Weir and Spark format numbers and times differently in JSON, so the payload is compared by value. */
export function bronzeOutput(to: Destination): Promise<unknown> {
  const values = `_kafka_partition, _kafka_offset, _ingested_at, payload->>'order_id', payload->>'user_id',
    (payload->>'total_amount')::decimal(18,4), (payload->>'created_ts')::timestamptz`
  return summarise(to, 'bronze/orders', `sum(hash(${values}))::text as hash`)
}

/** Digests of each feature, at float32 precision, and of the refund entries in the lake. */
export async function silverOutput(to: Destination): Promise<unknown> {
  const features = [...FEATURES, 'label', 'is_void'].map(
    (name) => `sum(hash(order_id, ${name}::float))::text as ${name}`,
  )
  return [
    await summarise(to, 'silver/orders_enriched', features.join()),
    await summarise(to, 'silver/refund_entries_enriched', `sum(hash(${ENTRY}))::text as hash`),
  ]
}

/** Digests of bronze and silver in the lake, and of each gold table in Postgres. */
export async function pipelineOutput(to: Destination): Promise<unknown> {
  const gold = Object.entries(GOLD).map(async ([table, columns]) => {
    const sql = `select count(*) as rows, sum(hashtextextended((${columns})::text, 0)) as ${table} from gold.${table}`
    return (await to.database.query(sql)).rows
  })
  return [await bronzeOutput(to), await silverOutput(to), await Promise.all(gold)]
}

/** Gives a check that each output equals the first. */
export function allAlike(): (output: unknown) => void {
  let first: unknown
  return (output) => {
    first ??= output
    assert.deepEqual(output, first)
  }
}
