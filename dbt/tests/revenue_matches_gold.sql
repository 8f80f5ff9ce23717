{% set marts %}
  select * from {{ ref('fact_revenue_daily') }}
  left join (
    select event_date, currency, count(*) as failed_payments
    from {{ ref('fact_orders') }} where is_payment_failed group by event_date, currency
  ) as failures using (event_date, currency)
{% endset %}
{% set gold %}
  select event_date, currency, orders as total_orders, gmv, void_amount, deducted_refunds as refund_amount,
    deducted_chargebacks as chargeback_amount, net_revenue, failed_payments
  from {{ ref('int_gold_daily_totals') }}
{% endset %}
{{ differences_from_gold(
  marts, gold, ['total_orders', 'gmv', 'void_amount', 'refund_amount', 'chargeback_amount', 'net_revenue', 'failed_payments']
) }}
