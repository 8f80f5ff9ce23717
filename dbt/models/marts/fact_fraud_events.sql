{{ config(indexes=[{'columns': ['event_date']}]) }}

select
  order_id, user_id, merchant_id, ordered_at, event_date,
  total_amount as fraud_amount, currency, amount_tier, payment_method, shipping_country,
  is_void as is_stopped,
  has_geo_mismatch, has_hidden_address, is_bot, payment_risk_score, velocity_24h, account_age_days
from {{ ref('int_order_outcomes') }}
where is_fraud
