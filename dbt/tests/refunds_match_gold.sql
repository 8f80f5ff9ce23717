{% set marts %}
  select event_date, currency, sum(amount) as refund_amount from {{ ref('fact_refunds') }} group by event_date, currency
{% endset %}
{% set gold %}
  select event_date, currency, refund_amount from {{ ref('int_gold_daily_totals') }}
{% endset %}
{{ differences_from_gold(marts, gold, ['refund_amount']) }}
