models:
  - name: fact_orders
    description: One row per order.
    columns:
      - name: order_id
        description: '{{ doc("order_id") }}'
        data_tests: [unique, not_null]
      - name: user_id
        description: '{{ doc("user_id") }}'
        data_tests:
          - relationships: { arguments: { to: "ref('dim_users')", field: user_id } }
      - name: merchant_id
        description: '{{ doc("merchant_id") }}'
      - name: ordered_at
        description: '{{ doc("ordered_at") }}'
        data_tests: [not_null]
      - name: event_date
        description: '{{ doc("event_date") }}'
        data_tests:
          - not_null
          - relationships: { arguments: { to: "ref('dim_dates')", field: date_day } }
      - name: total_amount
        description: '{{ doc("total_amount") }}'
      - name: earned_amount
        description: '{{ doc("earned_amount") }}'
        data_tests: [not_null]
      - name: currency
        description: '{{ doc("currency") }}'
        data_tests: [not_null]
      - name: amount_tier
        description: '{{ doc("amount_tier") }}'
        data_tests:
          - accepted_values: { arguments: { values: [low, medium, high, very_high] } }
      - name: order_status
        description: '{{ doc("order_status") }}'
      - name: payment_method
        description: '{{ doc("payment_method") }}'
      - name: payment_outcome
        description: '{{ doc("payment_outcome") }}'
      - name: shipping_country
        description: '{{ doc("shipping_country") }}'
      - name: billing_country
        description: '{{ doc("billing_country") }}'
      - name: device_type
        description: '{{ doc("device_type") }}'
      - name: is_guest
        description: '{{ doc("is_guest") }}'
      - name: is_cancelled
        description: '{{ doc("is_cancelled") }}'
      - name: is_payment_failed
        description: '{{ doc("is_payment_failed") }}'
      - name: is_fraud
        description: '{{ doc("is_fraud") }}'
        data_tests: [not_null]
      - name: silver_change
        description: '{{ doc("silver_change") }}'
      - name: is_void
        description: '{{ doc("is_void") }}'
        data_tests: [not_null]
      - name: void_amount
        description: The total if the order is void, else 0.
        data_tests: [not_null]

  - name: fact_refunds
    description: One row per movement of money back, on the date that it is booked.
    columns:
      - name: entry_id
        description: '{{ doc("entry_id") }}'
        data_tests: [unique, not_null]
      - name: entry_type
        description: '{{ doc("entry_type") }}'
        data_tests:
          - accepted_values: { arguments: { values: [booking, reversal, stated] } }
      - name: refund_id
        description: '{{ doc("refund_id") }}'
      - name: order_id
        description: '{{ doc("entry_order_id") }}'
      - name: booked_at
        description: '{{ doc("booked_at") }}'
      - name: event_date
        description: '{{ doc("event_date") }}'
        data_tests:
          - relationships: { arguments: { to: "ref('dim_dates')", field: date_day } }
      - name: kind
        description: '{{ doc("kind") }}'
      - name: amount
        description: '{{ doc("entry_amount") }}'
        data_tests: [not_null]
      - name: deducted_amount
        description: What it takes from net revenue. That is its amount, or 0 if its order is void.
      - name: currency
        description: '{{ doc("currency") }}'
        data_tests: [not_null]
      - name: shipping_country
        description: '{{ doc("of_its_order") }}'
      - name: payment_method
        description: '{{ doc("of_its_order") }}'
      - name: amount_tier
        description: '{{ doc("of_its_order") }}'
      - name: is_void
        description: '{{ doc("entry_is_void") }}'
        data_tests: [not_null]
      - name: is_fraud
        description: '{{ doc("entry_is_fraud") }}'
      - name: silver_change
        description: '{{ doc("silver_change") }}'

  - name: fact_revenue_daily
    description: One row per date and currency, with the steps from GMV to net revenue.
    data_tests:
      - unique_together: { arguments: { columns: [event_date, currency] } }
    columns:
      - name: event_date
        description: '{{ doc("event_date") }}'
      - name: currency
        description: '{{ doc("currency") }}'
      - name: total_orders
        description: '{{ doc("total_orders") }}'
      - name: gmv
        description: '{{ doc("gmv") }}'
      - name: void_amount
        description: '{{ doc("void_amount") }}'
      - name: refund_amount
        description: '{{ doc("deducted_refunds") }}'
      - name: chargeback_amount
        description: '{{ doc("deducted_chargebacks") }}'
      - name: net_revenue
        description: '{{ doc("net_revenue") }}'

  - name: fact_fraud_events
    description: One row per fraudulent order, with the signals that it showed when it was made.
    columns:
      - name: order_id
        description: '{{ doc("order_id") }}'
        data_tests:
          - unique
          - not_null
          - relationships: { arguments: { to: "ref('fact_orders')", field: order_id } }
      - name: user_id
        description: '{{ doc("user_id") }}'
        data_tests:
          - relationships: { arguments: { to: "ref('dim_users')", field: user_id } }
      - name: merchant_id
        description: '{{ doc("merchant_id") }}'
      - name: ordered_at
        description: '{{ doc("ordered_at") }}'
      - name: event_date
        description: '{{ doc("event_date") }}'
      - name: fraud_amount
        description: '{{ doc("total_amount") }}'
        data_tests: [not_null]
      - name: currency
        description: '{{ doc("currency") }}'
      - name: amount_tier
        description: '{{ doc("amount_tier") }}'
      - name: payment_method
        description: '{{ doc("payment_method") }}'
      - name: shipping_country
        description: '{{ doc("shipping_country") }}'
      - name: is_stopped
        description: Whether the order is void, so that it earned nothing.
      - name: has_geo_mismatch
        description: '{{ doc("has_geo_mismatch") }}'
      - name: has_hidden_address
        description: '{{ doc("has_hidden_address") }}'
      - name: is_bot
        description: '{{ doc("is_bot") }}'
      - name: payment_risk_score
        description: '{{ doc("payment_risk_score") }}'
      - name: velocity_24h
        description: '{{ doc("velocity_24h") }}'
      - name: account_age_days
        description: '{{ doc("account_age_days") }}'

  - name: dim_users
    description: One row per user who has ordered.
    columns:
      - name: user_id
        description: '{{ doc("user_id") }}'
        data_tests: [unique, not_null]
      - name: first_order_at
        description: '{{ doc("first_order_at") }}'
      - name: last_order_at
        description: '{{ doc("last_order_at") }}'
      - name: total_orders
        description: '{{ doc("total_orders") }}'
        data_tests:
          - at_least: { arguments: { minimum: 1 } }
      - name: fraud_orders
        description: '{{ doc("fraud_orders") }}'
      - name: spend_by_currency
        description: '{{ doc("spend_by_currency") }}'
      - name: shipping_country
        description: Where the user's latest order ships to.
      - name: risk_tier
        description: '{{ doc("risk_tier") }}'
        data_tests:
          - accepted_values: { arguments: { values: [low, medium, high, unknown] } }
      - name: orders_30d
        description: '{{ doc("orders_30d") }}'
      - name: fraud_count_30d
        description: '{{ doc("fraud_count_30d") }}'
      - name: composite_risk_score
        description: '{{ doc("composite_risk_score") }}'
      - name: risk_label
        description: '{{ doc("risk_label") }}'
        data_tests:
          - accepted_values: { arguments: { values: [low, medium, high, unknown] } }

  - name: dim_dates
    description: One row per day, from 2023-01-01 or the oldest order or refund to a year ahead, and any later day that has one.
    columns:
      - name: date_day
        description: The date.
        data_tests: [unique, not_null]
      - name: year
        description: The calendar year.
      - name: quarter
        description: 1 to 4.
      - name: month
        description: 1 to 12.
      - name: month_name
        description: In English.
      - name: iso_week
        description: The ISO 8601 week, 1 to 53.
      - name: day_of_month
        description: 1 to 31.
      - name: day_of_week
        description: Monday is 0, as in the order features.
      - name: day_name
        description: In English.
      - name: is_weekend
        description: Saturday or Sunday.
