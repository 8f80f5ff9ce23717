-- depends_on: {{ ref('stg_date_status') }}
-- depends_on: {{ ref('stg_orders') }}
{{ refuse_refresh_while_held() }}
{{ config(
  materialized='incremental',
  incremental_strategy='replace_dates',
  unique_key='entry_id',
  on_schema_change='fail',
  indexes=[{'columns': ['event_date', 'silver_change']}, {'columns': ['entry_id']}],
) }}

-- A held date keeps its last good rows here, as it does in gold.
with passing as (
  select event_date, silver_change from {{ source('gold', 'date_status') }} where held_reason is null
  {% if not is_incremental() %}
    union all
    select event_date, 0 from ({{ held_dates_with_good_refunds() }}) as held
  {% endif %}
),

stale as ({{ stale_dates('passing') }})

select
  entry_id,
  entry_type,
  refund_id,
  order_id,
  booked_ts as booked_at,
  event_date,
  kind,
  amount,
  currency,
  is_void,
  is_fraud,
  coalesce(shipping_country, 'unknown') as shipping_country,
  coalesce(payment_method, 'unknown') as payment_method,
  coalesce(amount_tier, 'unknown') as amount_tier,
  silver_change
from {{ join_stale_dates(source('silver', 'refund_entries_enriched')) }}
