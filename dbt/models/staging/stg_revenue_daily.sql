-- depends_on: {{ ref('stg_date_status') }}
select
  event_date, shipping_country, currency, payment_method, amount_tier,
  total_orders, gmv, net_revenue, failed_payments, void_amount, refund_amount, chargeback_amount
from {{ source('gold', 'revenue_daily') }}
