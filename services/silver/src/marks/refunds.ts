/** Drains the marks of refunds: whose features each counts in, and its entries in the books. */
import { dimensionsOf, entriesOfRefund, entryIdsOfRefund } from '@weir/books'
import { dateIn } from '@weir/contracts'
import { type EnrichedOrder, FOREVER } from '@weir/features'
import { IN_KEYS, selectByKeys, selectRows } from '@weir/runtime'
import { cellWriter } from '../csv.ts'
import { REFUNDS_TABLE } from '../lake-tables.ts'
import { loadBookedOrders } from './booked-orders.ts'
import type { Marks, Work } from './marks.ts'
import { replaceEntries, type StoredRefund } from './refund-entries.ts'

const writeRefund = cellWriter(REFUNDS_TABLE.columns.map(({ name }) => name))

type Orders = ReadonlyMap<string | null, EnrichedOrder>

async function storeOwners(
  { connection, marks }: Work,
  refunds: readonly StoredRefund[],
  orders: Orders,
): Promise<void> {
  const owners = new Map<string, string | null>()
  for (const refund of refunds) {
    const owner = refund.user_id ?? orders.get(refund.order_id)?.user_id ?? null
    if (owner === refund._owner) continue
    owners.set(refund._key, owner)
    marks.addRange(refund._owner, refund.created_ts, FOREVER)
  }
  if (owners.size === 0) return
  // The time is that of the row as it is updated, since a batch may have replaced the refund after it was read.
  const updated = await selectRows<Pick<StoredRefund, '_owner' | 'created_ts'>>(
    connection,
    `update history.refunds stored set _owner = owners._owner from unnest($1::text[], $2::text[]) owners(_key, _owner)
     where stored._key = owners._key and stored._key ${IN_KEYS} returning stored._owner, created_ts`,
    [[...owners.keys()], [...owners.values()]],
  )
  for (const { _owner, created_ts } of updated) marks.addRange(_owner, created_ts, FOREVER)
}

export async function drainRefunds(work: Work, taken: readonly Marks['refunds'][]): Promise<void> {
  const { connection, outbox } = work
  const { timezone } = work.settings
  const ids = [...new Set(taken.map(([id]) => id))]
  const refunds = await selectByKeys<StoredRefund>(
    connection,
    `select * from history.refunds where _key ${IN_KEYS}`,
    ids,
  )
  const orders = await loadBookedOrders(
    work,
    refunds.flatMap(({ order_id }) => order_id ?? []),
  )
  await storeOwners(work, refunds, orders)
  const entries = refunds.flatMap((refund) => entriesOfRefund(refund, orders.get(refund.order_id), timezone))
  const stored = await replaceEntries(work, ids.flatMap(entryIdsOfRefund), entries)

  // A refund's row in the lake has the time of its booking entry.
  const bookings = stored.filter((entry) => entry.entry_type === 'booking')
  const times = new Map(bookings.map((entry) => [entry.refund_id as string, entry.booked_ts]))
  const rows = outbox.rowsOf(REFUNDS_TABLE)
  for (const refund of refunds) {
    const [refund_id, event_date] = [refund._key, dateIn(timezone, refund.created_ts)]
    writeRefund(rows.begin(event_date), {
      ...refund,
      refund_id,
      event_date,
      ...dimensionsOf(orders.get(refund.order_id)),
    })
    rows.end(refund_id, times.get(refund_id))
    times.delete(refund_id)
  }
  for (const [id, time] of times) rows.remove(id, time)
}
