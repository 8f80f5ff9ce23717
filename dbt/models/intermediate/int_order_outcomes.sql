with flagged as (
  select
    *,
    user_id is null as is_guest,
    coalesce(order_status in ('cancelled', 'canceled'), false) as is_cancelled,
    coalesce(payment_outcome = 'failed', false) as is_payment_failed
  from {{ ref('stg_orders') }}
)

select *, (case when is_cancelled or is_payment_failed then 0 else total_amount end)::numeric(18, 4) as earned_amount
from flagged
