{{ config(indexes=[{'columns': ['user_id']}]) }}

select
  user_id, first_order_at, last_order_at, total_orders, fraud_orders, spend_by_currency, shipping_country, risk_tier,
  coalesce(orders_30d, 0) as orders_30d,
  coalesce(fraud_count_30d, 0) as fraud_count_30d,
  composite_risk_score,
  coalesce(risk_label, 'unknown') as risk_label
from {{ ref('int_user_activity') }}
left join {{ ref('stg_user_fraud_scores') }} using (user_id)
