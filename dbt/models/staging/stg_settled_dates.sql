-- Built after the copies, as stg_date_status is built before them. A date that is the same in both stood still between.
-- depends_on: {{ ref('stg_orders') }}
-- depends_on: {{ ref('stg_refund_entries') }}
-- depends_on: {{ ref('stg_revenue_daily') }}
-- depends_on: {{ ref('stg_fraud_summary') }}
select event_date, silver_change from {{ ref('stg_date_status') }} where is_current
intersect
select event_date, silver_change from {{ source('gold', 'date_status') }} where is_current
