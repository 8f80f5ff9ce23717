with orders as (
  select
    event_date, currency,
    count(*) as total_orders, sum(total_amount) as gmv, sum(void_amount) as void_amount, sum(earned_amount) as earned
  from {{ ref('fact_orders') }}
  group by event_date, currency
),

refunds as (
  select
    event_date, currency,
    sum(deducted_amount) filter (where kind = 'refund') as refund_amount,
    sum(deducted_amount) filter (where kind = 'chargeback') as chargeback_amount,
    sum(deducted_amount) as deducted
  from {{ ref('fact_refunds') }}
  group by event_date, currency
)

select
  event_date,
  currency,
  coalesce(total_orders, 0) as total_orders,
  coalesce(gmv, 0)::numeric(38, 4) as gmv,
  coalesce(void_amount, 0)::numeric(38, 4) as void_amount,
  coalesce(refund_amount, 0)::numeric(38, 4) as refund_amount,
  coalesce(chargeback_amount, 0)::numeric(38, 4) as chargeback_amount,
  -- Not taken from the columns above, so that the test of the bridge compares two ways to one figure.
  (coalesce(earned, 0) - coalesce(deducted, 0))::numeric(38, 4) as net_revenue
from orders full join refunds using (event_date, currency)
