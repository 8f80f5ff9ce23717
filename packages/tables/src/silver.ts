export const ORDERS_ENRICHED = 'silver/orders_enriched'

/** Each refund event with the dimensions of its order. */
export const REFUNDS_ENRICHED = 'silver/refunds_enriched'

/**
 * Each movement of money back, with its order's dimensions, so that gold can book a date without searching all orders.
 * No tenant's stream can have a name that ends in `_enriched`.
 */
export const REFUND_ENTRIES = 'silver/refund_entries_enriched'

export const FX_RATES = 'silver/fx_rates'

/** The tables whose rows on a date decide gold's figures for it. */
export const BOOKED_TABLES: readonly string[] = [ORDERS_ENRICHED, REFUNDS_ENRICHED, REFUND_ENTRIES]

/** The id under which a silver table's commits hold the number of the last outbox entry that they contain. */
export const OUTBOX_APP_ID = 'weir-silver'
