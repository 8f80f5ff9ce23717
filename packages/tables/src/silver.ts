export const ORDERS_ENRICHED = 'silver/orders_enriched'

/** Each refund with the dimensions of its order, so that gold can book a date without searching all orders. */
export const REFUNDS_ENRICHED = 'silver/refunds_enriched'

/** The id under which a silver table's commits hold the number of the last outbox entry that they contain. */
export const OUTBOX_APP_ID = 'weir-silver'
