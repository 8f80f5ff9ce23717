{{ config(
  materialized='incremental',
  incremental_strategy='replace_dates',
  unique_key='order_id',
  on_schema_change='fail',
  pre_hook='{{ upgrade_fact_orders() }}',
  indexes=[{'columns': ['event_date', 'silver_change']}, {'columns': ['order_id']}, {'columns': ['user_id']}],
) }}

with dates as (
  select distinct event_date, silver_change from {{ ref('stg_orders') }}
  {% if is_incremental() %}
    union all
    select event_date, null
    from (select event_date from {{ this }} except select event_date from {{ ref('stg_orders') }}) as emptied
  {% endif %}
),

stale as ({{ stale_dates('dates') }})

select
  order_id, user_id, merchant_id, ordered_at, event_date,
  total_amount, earned_amount, currency, amount_tier,
  order_status, payment_method, payment_outcome, shipping_country, billing_country, device_type,
  is_guest, is_cancelled, is_payment_failed, is_fraud,
  stale.silver_change,
  is_void, void_amount
from {{ join_stale_dates(ref('int_order_outcomes')) }}
