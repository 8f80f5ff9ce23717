with by_currency as (
  select
    user_id,
    currency,
    count(*) as orders,
    count(*) filter (where is_fraud) as fraud_orders,
    sum(earned_amount) as spend,
    min(ordered_at) as first_order_at,
    max(ordered_at) as last_order_at
  from {{ ref('int_order_outcomes') }}
  where not is_guest
  group by user_id, currency
),

totals as (
  select
    user_id,
    sum(orders)::bigint as total_orders,
    sum(fraud_orders)::bigint as fraud_orders,
    jsonb_object_agg(currency, spend::text) as spend_by_currency,
    min(first_order_at) as first_order_at,
    max(last_order_at) as last_order_at
  from by_currency
  group by user_id
),

latest as (
  select distinct on (user_id) user_id, shipping_country, risk_tier
  from {{ ref('stg_orders') }}
  where user_id is not null
  order by user_id, ordered_at desc, order_id desc
)

select totals.*, latest.shipping_country, coalesce(latest.risk_tier, 'unknown') as risk_tier
from totals join latest using (user_id)
