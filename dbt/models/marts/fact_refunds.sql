{{ config(indexes=[{'columns': ['event_date']}, {'columns': ['order_id']}]) }}

select
  entry_id, entry_type, refund_id, order_id, booked_at, event_date,
  kind, amount, (case when is_void then 0 else amount end)::numeric(18, 4) as deducted_amount, currency,
  shipping_country, payment_method, amount_tier,
  is_void, is_fraud, silver_change
from {{ ref('stg_refund_entries') }}
