/** Drains the marks of orders: their verdicts and the refunds that they state. The rest is passed on to their owners. */
import { statedEntry, statedEntryId, statesRefund } from '@weir/books'
import {
  type EnrichedOrder,
  encodeVerdicts,
  firstDifference,
  loadEventsOfOrders,
  verdictTimeline,
  WINDOW,
} from '@weir/features'
import { IN_KEYS, selectByKeys, selectRows } from '@weir/runtime'
import { loadBookedOrders } from './booked-orders.ts'
import { Change, type Marks, Need, ownerOf, type Work } from './marks.ts'
import { replaceEntries, type StoredRefund } from './refund-entries.ts'

const COLUMNS = [
  'user_id',
  'merchant_id',
  'created_ts',
  'is_fraud',
  '_verdicts',
  'total_amount',
  'order_status',
  'refunded_amount',
] as const

type MarkedOrder = Pick<EnrichedOrder, 'order_id' | (typeof COLUMNS)[number]>

/**
 * A batch may have replaced an order since it was read. If it now counts otherwise for a merchant, it is left as it is and
 * marked again. Else it is updated, under whichever user it has now.
 */
async function storeVerdicts({ connection, marks }: Work, changed: Map<MarkedOrder, string>): Promise<void> {
  if (changed.size === 0) return
  const orders = [...changed.keys()]
  const updated = await selectRows<{ position: number; user_id: string | null }>(
    connection,
    `update history.orders stored set _verdicts = v.verdicts
     from unnest($1::text[], $2::text[], $3::bigint[], $4::text[], $5::text[])
       with ordinality v(_key, merchant_id, created_ts, _verdicts, verdicts, position)
     where stored._key = v._key and stored._key ${IN_KEYS} and stored.merchant_id is not distinct from v.merchant_id
       and (stored.created_ts - v.created_ts, stored._verdicts) = (0, v._verdicts)
     returning position - 1 as position, stored.user_id`,
    [
      ...(['order_id', 'merchant_id', 'created_ts', '_verdicts'] as const).map((name) => orders.map((o) => o[name])),
      [...changed.values()],
    ],
  )
  for (const { position, user_id } of updated) {
    const order = orders[position] as MarkedOrder
    const _verdicts = changed.get(order) as string
    marks.countForMerchant(order, -1)
    marks.countForMerchant({ ...order, _verdicts }, 1)
    const { created_ts } = order
    marks.addRange(user_id, created_ts + firstDifference(order._verdicts, _verdicts), created_ts + WINDOW)
    changed.delete(order)
  }
  for (const { order_id } of changed.keys()) marks.add('orders', [order_id, Change.none])
}

export async function drainOrders(work: Work, taken: readonly Marks['orders'][]): Promise<void> {
  const { connection, marks, labelDelay, settings } = work
  const ids = [...new Set(taken.map(([id]) => id))]
  const [added, replaced] = [new Set<string>(), new Set<string>()]
  for (const [id, change, formerOwner] of taken) {
    if (change !== Change.none) (change === Change.added ? added : replaced).add(id)
    // The former owner may be writing the row from the old fields right now. It removes the row, or hands it over.
    if (formerOwner !== undefined) marks.add('users', [formerOwner, id, Need.rewrite])
  }
  const sql = `select _key as order_id, ${COLUMNS} from history.orders where _key ${IN_KEYS}`
  const orders = await selectByKeys<MarkedOrder>(connection, sql, ids)
  const labelsOf = await loadEventsOfOrders(connection, 'labels', ids)
  const refundsOf = await loadEventsOfOrders(connection, 'refunds', ids)
  for (const id of ids) for (const { _key } of refundsOf(id)) marks.add('refunds', [_key])

  const changedVerdicts = new Map<MarkedOrder, string>()
  for (const order of orders) {
    const { order_id: id, user_id, created_ts } = order
    const verdicts = encodeVerdicts(verdictTimeline(order, labelsOf(id), refundsOf(id), labelDelay))
    if (verdicts !== order._verdicts) changedVerdicts.set(order, verdicts)
    marks.add('users', [ownerOf(order), id, replaced.has(id) ? Need.rewrite : Need.books])
    if (added.has(id)) marks.addRange(user_id, created_ts, created_ts + WINDOW)
  }
  await storeVerdicts(work, changedVerdicts)

  const stating = orders.filter((order) => statesRefund(order as EnrichedOrder)).map((order) => order.order_id)
  const entries = [...(await loadBookedOrders(work, stating)).values()].flatMap(
    (order) => statedEntry(order, refundsOf(order.order_id) as StoredRefund[], settings.timezone) ?? [],
  )
  await replaceEntries(work, [...stating, ...replaced].map(statedEntryId), entries)
}
