import type { Lake } from '@weir/delta'
import { FEATURES, type Features } from '@weir/features'
import { datesOf } from '@weir/tables'
import { type Model, type Prediction, type Reason, rowOf } from './model.ts'
import { enrichedOrders, ordersOf } from './stored-orders.ts'

/** The riskiest orders are sought among this many of the newest, on the last two dates that have any. */
const RECENT_ORDERS_MAX = 20_000
const RECENT_DATES = 2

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

type RiskyOrder = OrderDetails & Prediction & { reasons: Reason[] }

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
