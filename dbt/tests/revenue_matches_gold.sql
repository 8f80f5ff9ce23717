{% set marts %}
  select event_date, currency, count(*) as orders, sum(total_amount) as gmv, sum(earned_amount) as earned,
    count(*) filter (where is_payment_failed) as failed_payments
  from {{ ref('fact_orders') }} group by event_date, currency
{% endset %}
{% set gold %}
  select event_date, currency, orders, gmv, net_revenue + refund_amount as earned, failed_payments
  from {{ ref('int_gold_daily_totals') }}
{% endset %}
{{ differences_from_gold(marts, gold, ['orders', 'gmv', 'earned', 'failed_payments']) }}
