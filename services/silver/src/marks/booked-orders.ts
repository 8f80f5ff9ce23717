import { amountTier, type Rate, Rates, rateDates } from '@weir/books'
import { blankEnriched, type EnrichedOrder, loadEventsOfOrders, outcomeWithVerdicts } from '@weir/features'
import { type Connection, selectRows } from '@weir/runtime'
import { loadOrderFacts, type OrderFact } from '../order-facts.ts'
import type { Work } from './marks.ts'

/** The stored rates that can convert these orders to the reporting currency. */
export async function ratesFor(
  connection: Connection,
  currency: string,
  orders: readonly Pick<OrderFact, 'event_date' | 'currency'>[],
): Promise<Rates> {
  const foreign = orders.filter((order) => order.currency !== currency)
  if (foreign.length === 0) return new Rates(currency, [])
  const dates = [...new Set(foreign.map((order) => order.event_date))].flatMap((date) => rateDates(date, -1))
  const rates = await selectRows<Rate>(
    connection,
    `select date, base, quote, rate from history.fx_rates
     where date = any($1::date[]) and (base = any($2::text[]) or quote = any($2::text[]))`,
    [[...new Set(dates)], [currency, ...new Set(foreign.map((order) => order.currency))]],
  )
  return new Rates(currency, rates)
}

/** These orders with every column that needs no history: their outcome, their tier and their own features. */
export async function booked({ connection, settings }: Work, facts: readonly OrderFact[]): Promise<EnrichedOrder[]> {
  const paymentsOf = await loadEventsOfOrders(
    connection,
    'payments',
    facts.map((fact) => fact.order_id),
  )
  const rates = settings.currency === null ? null : await ratesFor(connection, settings.currency, facts)
  return facts.map((fact) => {
    const order = blankEnriched(fact, fact.event_date)
    if (rates) order.amount_tier = amountTier(order, rates)
    return Object.assign(order, outcomeWithVerdicts(order, paymentsOf(order.order_id), fact._verdicts, settings))
  })
}

export async function loadBookedOrders(work: Work, ids: readonly string[]): Promise<Map<string | null, EnrichedOrder>> {
  const orders = await booked(work, await loadOrderFacts(work.connection, ids))
  return new Map(orders.map((order) => [order.order_id, order]))
}
