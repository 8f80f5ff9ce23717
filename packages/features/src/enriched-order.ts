import { amountTier, type BookedOrder } from '@weir/books'
import { type Column, type FieldKind, type Row, streamNamed } from '@weir/contracts'
import type { Order } from './facts.ts'
import { FEATURES, type FeatureName, type Features } from './names.ts'
import type { Outcome } from './outcome.ts'
import { DAY, dayOf, HOUR } from './time.ts'

/** A row of `silver.orders_enriched`, with its verdict timeline. */
export type EnrichedOrder = Row &
  Order &
  BookedOrder &
  Outcome &
  Omit<Features, 'total_amount'> & {
    event_date: string
    device_type: string | null
    device_os: string | null
    bot_score: number | null
    geo_mismatch_flag: boolean
  }

const FRACTIONAL = /_vs_|_rate|_score|_latest_verdict/

function featureKind(name: FeatureName): FieldKind {
  return FRACTIONAL.test(name) ? 'double' : 'integer'
}

export const ENRICHED_COLUMNS: readonly Column[] = [
  ...(streamNamed('orders')?.columns ?? []),
  { name: 'event_date', kind: 'date' },
  { name: 'amount_tier', kind: 'text' },
  { name: 'payment_outcome', kind: 'text' },
  { name: 'is_void', kind: 'boolean' },
  { name: 'device_type', kind: 'text' },
  { name: 'device_os', kind: 'text' },
  { name: 'bot_score', kind: 'double' },
  { name: 'geo_mismatch_flag', kind: 'boolean' },
  { name: 'label', kind: 'integer' },
  ...FEATURES.filter((name) => name !== 'total_amount').map((name) => ({ name, kind: featureKind(name) })),
]

/** Copied for each new row, so that all rows have one shape and stay fast objects. */
const BLANK: Row = JSON.parse(
  JSON.stringify(Object.fromEntries([...ENRICHED_COLUMNS.map(({ name }) => name), '_verdicts'].map((n) => [n, null]))),
)

/** An order with the columns that follow from its own fields, and null in all others. */
export function blankEnriched(fields: Row, eventDate: string): EnrichedOrder {
  const order = Object.assign({ ...BLANK }, fields) as EnrichedOrder
  const day = dayOf(order.created_ts)
  order.event_date = eventDate
  order.amount_tier = amountTier(order)
  order.hour_of_day = Math.floor((order.created_ts - day * DAY) / HOUR)
  // The epoch fell on a Thursday.
  order.day_of_week = (((day + 3) % 7) + 7) % 7
  order.is_weekend = Number(order.day_of_week >= 5)
  return order
}

/** The model's view of an order. */
export function featuresOf(order: EnrichedOrder): Features {
  const features = Object.fromEntries(FEATURES.map((name) => [name, order[name]])) as Features
  features.total_amount = Number(order.total_amount)
  return features
}
