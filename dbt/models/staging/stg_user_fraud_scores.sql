select user_id, orders_30d, fraud_count_30d, composite_risk_score, risk_label
from {{ source('gold', 'user_fraud_scores') }}
