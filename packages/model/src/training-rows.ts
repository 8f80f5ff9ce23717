import type { Micros } from '@weir/contracts'
import type { Lake, Snapshot } from '@weir/delta'
import { FEATURES, type Features } from '@weir/features'
import type { Dataset } from './dataset.ts'
import { rowOf } from './model.ts'
import { addDays, type DateSpan, ordersOf } from './stored-orders.ts'

/** About 320 MB of rows. Of more orders than this, an even sample is taken. */
const ROWS_MAX = 2_000_000
/** A decision is looked for from this many days before its order's date. */
const DECISION_LEAD_DAYS = 1

type LabelledOrder = Features & { label: number; served: string | null }

/** A relation with the features of each order's last decision that was made with history, as JSON text. */
async function servedFeatures(lake: Lake, from: string): Promise<string> {
  const decisions = await (await lake.open('bronze/decisions'))?.snapshot()
  if (!decisions) return '(select null::text as order_id, null::text as served where false)'
  const scan = await decisions.scan({ range: { column: 'event_date', min: addDays(from, -DECISION_LEAD_DAYS) } })
  return `(
    select try(payload ->> 'order_id') as order_id, arg_max(payload ->> 'features', (_ingested_at, _kafka_offset)) as served
    from (from ${scan} where try(json_type(payload, 'features')) = 'OBJECT'
      and try(payload ->> 'degraded') is distinct from 'true') group by 1)`
}

/** A feature that the decision lacks, because it was added to Weir since, keeps silver's value. */
function asServed(order: LabelledOrder, served: Record<string, unknown>): Features {
  for (const name of FEATURES) {
    const value = served[name]
    if (value === null || (typeof value === 'number' && Number.isFinite(Math.fround(value)))) order[name] = value
  }
  return order
}

/** The orders of these dates that were placed by `settledBy`, oldest first, with features as served where logged. */
export async function readTrainingRows(
  lake: Lake,
  silver: Snapshot,
  span: DateSpan & { settledBy: Micros },
): Promise<Dataset & { servedRows: number }> {
  const settled = `(from ${await ordersOf(silver, span)} where epoch_us(created_ts) <= ${span.settledBy})`
  const [{ total } = { total: 0 }] = await lake.duck.all<{ total: number }>(`select count(*) as total from ${settled}`)
  const length = Math.min(total, ROWS_MAX)
  const sample = total > ROWS_MAX ? `(from ${settled} order by hash(order_id) limit ${ROWS_MAX})` : settled
  const read = { rows: new Float32Array(length * FEATURES.length), labels: new Uint8Array(length), servedRows: 0 }
  let at = 0
  for await (const batch of lake.duck.stream<LabelledOrder>(
    `select ${FEATURES}, label, served from ${sample} left join ${await servedFeatures(lake, span.from)} using (order_id)
     order by created_ts, order_id`,
  )) {
    for (const order of batch) {
      if (order.served !== null) read.servedRows++
      read.rows.set(
        rowOf(order.served === null ? order : asServed(order, JSON.parse(order.served))),
        at * FEATURES.length,
      )
      read.labels[at++] = order.label
    }
  }
  return read
}
