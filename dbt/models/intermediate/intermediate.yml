models:
  - name: int_order_outcomes
    description: One row per order, with every column of stg_orders and what became of the order.
    columns:
      - name: order_id
        description: '{{ doc("order_id") }}'
      - name: is_guest
        description: '{{ doc("is_guest") }}'
      - name: is_cancelled
        description: '{{ doc("is_cancelled") }}'
      - name: is_payment_failed
        description: '{{ doc("is_payment_failed") }}'
      - name: earned_amount
        description: '{{ doc("earned_amount") }}'
      - name: void_amount
        description: '{{ doc("void_amount") }}'

  - name: int_user_activity
    description: One row per user who has ordered.
    columns:
      - name: user_id
        description: '{{ doc("user_id") }}'
      - name: total_orders
        description: '{{ doc("total_orders") }}'
      - name: fraud_orders
        description: '{{ doc("fraud_orders") }}'
      - name: spend_by_currency
        description: '{{ doc("spend_by_currency") }}'
      - name: first_order_at
        description: '{{ doc("first_order_at") }}'
      - name: last_order_at
        description: '{{ doc("last_order_at") }}'
      - name: shipping_country
        description: Where the user's latest order ships to.
      - name: risk_tier
        description: '{{ doc("risk_tier") }}'

  - name: int_gold_daily_totals
    description: One row per date and currency, with gold's figures for the marts to be checked against.
    columns:
      - name: event_date
        description: '{{ doc("event_date") }}'
      - name: currency
        description: '{{ doc("currency") }}'
      - name: orders
        description: '{{ doc("total_orders") }}'
      - name: gmv
        description: '{{ doc("gmv") }}'
      - name: net_revenue
        description: '{{ doc("net_revenue") }}'
      - name: failed_payments
        description: '{{ doc("failed_payments") }}'
      - name: void_amount
        description: '{{ doc("void_amount") }}'
      - name: deducted_refunds
        description: '{{ doc("deducted_refunds") }}'
      - name: deducted_chargebacks
        description: '{{ doc("deducted_chargebacks") }}'
      - name: fraud_orders
        description: '{{ doc("fraud_orders") }}'
      - name: fraud_amount
        description: '{{ doc("fraud_amount") }}'
      - name: refund_amount
        description: '{{ doc("refund_amount") }}'
