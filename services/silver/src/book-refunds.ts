import { dateOf, type Micros } from '@weir/contracts'
import { type EnrichedOrder, IN_KEYS, type Refund, type Ripples } from '@weir/features'
import type { Connection } from '@weir/runtime'
import { cellWriter } from './csv.ts'
import { REFUNDS_TABLE } from './lake-tables.ts'
import { type NewEntries, OutboxRows } from './outbox-entries.ts'

const writeRefund = cellWriter(REFUNDS_TABLE.columns.map(({ name }) => name))

/** `_owner` is the user whose features it counts in: the one that it names, else its order's. */
export type StoredRefund = Refund & { _owner: string | null }

export interface Booking {
  refund: StoredRefund
  order: EnrichedOrder | undefined
  replaces: Micros | undefined
}

/** Gives each refund its owner and its order's dimensions. */
export async function bookRefunds(
  connection: Connection,
  outbox: NewEntries,
  bookings: readonly Booking[],
  ripples: Ripples,
): Promise<void> {
  const owners = new Map<string, string | null>()
  const rows = new OutboxRows()
  for (const { refund, order, replaces } of bookings) {
    const owner = refund.user_id ?? order?.user_id ?? null
    if (owner !== refund._owner) {
      owners.set(refund._key, owner)
      ripples.accountChanged(refund._owner, refund.created_ts)
      ripples.accountChanged(owner, refund.created_ts)
    }
    const row = {
      ...refund,
      refund_id: refund._key,
      event_date: dateOf(refund.created_ts),
      shipping_country: order?.shipping_country,
      payment_method: order?.payment_method,
      amount_tier: order?.amount_tier,
    }
    writeRefund(rows.csv, row)
    rows.endRow(replaces, row.event_date)
  }
  if (owners.size > 0) {
    await connection.query(
      `update history.refunds stored set _owner = owners._owner from unnest($1::text[], $2::text[]) owners(_key, _owner)
       where stored._key = owners._key and stored._key ${IN_KEYS}`,
      [[...owners.keys()], [...owners.values()]],
    )
  }
  outbox.add(REFUNDS_TABLE, rows)
}
