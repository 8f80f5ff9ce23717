with revenue as (
  select
    event_date, currency,
    sum(total_orders) as orders, sum(gmv) as gmv, sum(net_revenue) as net_revenue, sum(failed_payments) as failed_payments,
    sum(void_amount) as void_amount, sum(refund_amount) as deducted_refunds, sum(chargeback_amount) as deducted_chargebacks
  from {{ ref('stg_revenue_daily') }}
  group by event_date, currency
),

fraud as (
  select
    event_date, currency,
    sum(fraud_orders) as fraud_orders, sum(fraud_amount) as fraud_amount, sum(refund_amount) as refund_amount
  from {{ ref('stg_fraud_summary') }}
  group by event_date, currency
)

select * from revenue full join fraud using (event_date, currency)
