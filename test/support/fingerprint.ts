/** A query whose one row changes with any row of the main derived tables. */
export const FINGERPRINT = `select
  (select sum(hash(t))::text from silver.orders_enriched t) as enriched,
  (select sum(hash(t))::text from silver.refunds t) as refunds,
  (select sum(hash(t))::text from silver.devices t) as devices,
  (select sum(hash(t))::text from (select * exclude (_computed_at) from gold.revenue_hourly) t) as hourly,
  (select sum(hash(t))::text from (select * exclude (_computed_at) from gold.user_fraud_scores) t) as users`
