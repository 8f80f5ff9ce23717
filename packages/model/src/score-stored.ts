import type { Lake } from '@weir/delta'
import { FEATURES, type Features } from '@weir/features'
import type { EventLog } from '@weir/log'
import { type Model, type Prediction, type Reason, rowOf } from './model.ts'
import { ModelRegistry } from './registry.ts'
import { checkSpan, type DateSpan, datesOf, enrichedOrders, ordersOf } from './stored-orders.ts'

export const SCORES_TOPIC = 'fraud_scores'

/** The riskiest orders are sought among this many of the newest, on the last two dates that have any. */
const RECENT_ORDERS_MAX = 20_000
const RECENT_DATES = 2

export interface ScoredOrder extends Prediction {
  order_id: string
  /** ISO 8601. */
  created_ts: string
}

interface OrderDetails {
  order_id: string
  created_ts: string
  user_id: string | null
  merchant_id: string | null
  /** Exact decimal text. */
  amount: string
  currency: string
  label: number
}

export type RiskyOrder = OrderDetails & Prediction & { reasons: Reason[] }

/** Scores the stored orders of these dates, oldest first, a batch at a time. */
export async function* scoreStoredOrders(lake: Lake, model: Model, span: DateSpan): AsyncGenerator<ScoredOrder[]> {
  checkSpan(span)
  const silver = await enrichedOrders(lake)
  if (!silver) return
  const batches = lake.duck.stream<Features & Pick<ScoredOrder, 'order_id' | 'created_ts'>>(
    `select order_id, created_ts, ${FEATURES} from ${await ordersOf(silver, span)} order by created_ts, order_id`,
  )
  for await (const batch of batches) {
    yield batch.map((order) => ({
      order_id: order.order_id,
      created_ts: order.created_ts,
      ...model.predict(rowOf(order)),
    }))
  }
}

/**
 * Sends the `latest` model's score of each stored order of these dates to `SCORES_TOPIC`, as JSON keyed by order.
 * `orderIds` narrows that to the orders it names.
 */
export async function publishScores(
  { lake, log, signal }: { lake: Lake; log: EventLog; signal?: AbortSignal | undefined },
  { orderIds, ...span }: DateSpan & { orderIds?: readonly string[] },
): Promise<{ count: number; version: string }> {
  const model = await new ModelRegistry(lake.store).load('latest')
  const { version } = model.metadata
  const stamp = { model_version: version, scored_at: new Date().toISOString() }
  const wanted = orderIds && new Set(orderIds)
  let count = 0
  for await (const batch of scoreStoredOrders(lake, model, span)) {
    signal?.throwIfAborted()
    const orders = wanted ? batch.filter((order) => wanted.has(order.order_id)) : batch
    await log.append(
      orders.map((order) => ({
        topic: SCORES_TOPIC,
        key: order.order_id,
        value: Buffer.from(JSON.stringify({ ...order, ...stamp })),
      })),
    )
    count += orders.length
  }
  return { count, version }
}

/** The recent orders that the model finds riskiest, highest first. Orders dated in the future are left out. */
export async function riskiestOrders(lake: Lake, model: Model, limit: number): Promise<RiskyOrder[]> {
  const silver = await enrichedOrders(lake)
  const to = new Date().toISOString().slice(0, 10)
  const [from] = silver
    ? datesOf(silver)
        .filter((date) => date <= to)
        .slice(-RECENT_DATES)
    : []
  if (!silver || from === undefined) return []
  let riskiest: { order: OrderDetails & Features; prediction: Prediction }[] = []
  for await (const batch of lake.duck.stream<OrderDetails & Features>(
    `select order_id, created_ts, user_id, merchant_id, total_amount as amount, currency, label, ${FEATURES}
     from ${await ordersOf(silver, { from, to })} order by created_ts desc, order_id limit ${RECENT_ORDERS_MAX}`,
  )) {
    riskiest = riskiest
      .concat(batch.map((order) => ({ order, prediction: model.predict(rowOf(order)) })))
      .sort((a, b) => b.prediction.fraud_probability - a.prediction.fraud_probability)
      .slice(0, limit)
  }
  return riskiest.map(({ order, prediction }) => {
    const { order_id, created_ts, user_id, merchant_id, amount, currency, label } = order
    const reasons = model.reasons({ ...order, total_amount: Number(amount) })
    return { order_id, created_ts, user_id, merchant_id, amount, currency, label, ...prediction, reasons }
  })
}
