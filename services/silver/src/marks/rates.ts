/** Drains the marks of exchange rates, which can move orders and their refunds to another tier. */
import { amountTier, rateDates } from '@weir/books'
import { selectRows } from '@weir/runtime'
import type { OrderFact } from '../order-facts.ts'
import { ratesFor } from './booked-orders.ts'
import { Change, type Marks, type Work } from './marks.ts'

const PAGE_ORDERS = 10_000

type Priced = Pick<OrderFact, 'order_id' | 'event_date' | 'total_amount' | 'currency'> & { tiers: string[] }

/** The tiers that are stored for an order: in its row, and in the entries of its refunds. */
const PRICED = `
  select _key as order_id, event_date, total_amount, currency, array(
    select amount_tier from history.derived_orders where _key = orders._key
    union all
    select amount_tier from history.refund_entries where entry_id = any(
      array(select 'booking:' || _key from history.refunds where order_id = orders._key) || ('stated:' || orders._key))
  ) as tiers
  from history.orders where event_date = $1 and currency <> $2`

/** Rates are committed while no other transaction of silver runs, so every tier from older rates is visible here. */
export async function drainRates(
  { connection, marks, settings }: Work,
  taken: readonly Marks['rates'][],
): Promise<void> {
  const currency = settings.currency as string
  const reached = new Set([...new Set(taken.map(([, date]) => date))].flatMap((date) => rateDates(date, 1)))
  const dates = await selectRows<{ date: string }>(
    connection,
    `select date from unnest($1::date[]) date where exists (select from history.orders where event_date = date offset 0)`,
    [[...reached]],
  )
  for (const { date } of dates) {
    await connection.query({ text: `declare priced cursor for ${PRICED}`, values: [date, currency] })
    for (let isFull = true; isFull; ) {
      const orders = await selectRows<Priced>(connection, `fetch ${PAGE_ORDERS} from priced`, [])
      const rates = await ratesFor(connection, currency, orders)
      for (const order of orders) {
        if (order.tiers.some((tier) => tier !== amountTier(order, rates)))
          marks.add('orders', [order.order_id, Change.none])
      }
      isFull = orders.length === PAGE_ORDERS
    }
    await connection.query('close priced')
  }
}
