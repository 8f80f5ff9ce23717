-- depends_on: {{ ref('stg_date_status') }}
select
  event_date, shipping_country, currency, payment_method, amount_tier,
  fraud_orders, fraud_gmv as fraud_amount, total_refund_amount as refund_amount
from {{ source('gold', 'fraud_summary') }}
