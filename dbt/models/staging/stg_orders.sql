-- depends_on: {{ ref('stg_date_status') }}
{{ refuse_refresh_while_held() }}
{{ config(
  materialized='incremental',
  incremental_strategy='replace_dates',
  unique_key='order_id',
  on_schema_change='fail',
  pre_hook='{{ upgrade_stg_orders() }}',
  indexes=[{'columns': ['event_date', 'silver_change']}, {'columns': ['order_id']}],
) }}

-- A held date keeps its last good rows here, as it does in gold.
with passing as (select * from {{ source('gold', 'date_status') }} where held_reason is null),

stale as ({{ stale_dates('passing') }})

select
  order_id,
  user_id,
  merchant_id,
  created_ts as ordered_at,
  event_date,
  total_amount,
  currency,
  amount_tier,
  lower(order_status) as order_status,
  coalesce(payment_method, 'unknown') as payment_method,
  payment_outcome,
  coalesce(shipping_country, 'unknown') as shipping_country,
  coalesce(billing_country, 'unknown') as billing_country,
  coalesce(device_type, 'unknown') as device_type,
  label = 1 as is_fraud,
  geo_mismatch_flag as has_geo_mismatch,
  greatest(vpn_detected, proxy_detected, tor_detected, 0) = 1 as has_hidden_address,
  coalesce(bot_detected = 1, false) as is_bot,
  payment_risk_score,
  velocity_24h,
  account_age_days,
  (array['low', 'medium', 'high'])[risk_tier_encoded + 1] as risk_tier,
  silver_change,
  is_void
from {{ join_stale_dates(source('silver', 'orders_enriched')) }}
