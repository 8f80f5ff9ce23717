{% set marts %}
  select event_date, currency, count(*) as fraud_orders, sum(fraud_amount) as fraud_amount
  from {{ ref('fact_fraud_events') }} group by event_date, currency
{% endset %}
{% set gold %}
  select event_date, currency, fraud_orders, fraud_amount from {{ ref('int_gold_daily_totals') }}
{% endset %}
{{ differences_from_gold(marts, gold, ['fraud_orders', 'fraud_amount']) }}
