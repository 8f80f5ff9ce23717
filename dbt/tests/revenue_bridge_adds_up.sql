select * from {{ ref('fact_revenue_daily') }}
where net_revenue is distinct from gmv - void_amount - refund_amount - chargeback_amount
