"""Gold's tables in Spark SQL, computed from the views `orders` (enriched) and `refund_entries`."""

DIMENSIONS = "shipping_country, currency, payment_method, amount_tier"

LEDGER = """
    select event_date, hour(created_ts) as hour, coalesce(shipping_country, 'unknown') as shipping_country, currency,
        coalesce(payment_method, 'unknown') as payment_method, amount_tier, user_id, total_amount as amount,
        is_void, label = 1 as is_fraud, payment_outcome = 'failed' as failed, geo_mismatch_flag,
        vpn_detected = 1 as vpn, null as refunded, null as kind, null as is_refund, null as is_fraud_refund
    from orders
    union all
    select event_date, hour(booked_ts), coalesce(shipping_country, 'unknown'), currency,
        coalesce(payment_method, 'unknown'), coalesce(amount_tier, 'unknown'), null, null,
        is_void, null, null, null, null, amount, kind, entry_type != 'reversal', is_fraud
    from refund_entries
"""


def _percentile(percent: int) -> str:
    """Interpolated in decimals: Spark's own `percentile` goes through doubles."""
    amounts = "array_sort(collect_list(amount))"
    rank = f"((count(amount) - 1) * {percent})"
    weight = f"cast({rank} % 100 as decimal(3, 0))"
    low = f"get({amounts}, cast({rank} div 100 as int))"
    high = f"get({amounts}, cast(({rank} + 99) div 100 as int))"
    return f"round(({low} * (100 - {weight}) + {high} * {weight}) / 100, 4)"


def revenue(grain: str, ledger: str = f"({LEDGER})") -> str:
    return f"""
        select {grain}, {DIMENSIONS}, count(amount) as total_orders, coalesce(sum(amount), 0) as gmv,
            coalesce(sum(amount) filter (where is_void), 0) as void_amount,
            coalesce(sum(refunded) filter (where not is_void and kind = 'refund'), 0) as refund_amount,
            coalesce(sum(refunded) filter (where not is_void and kind = 'chargeback'), 0) as chargeback_amount,
            coalesce(sum(coalesce(amount, -refunded)) filter (where not is_void), 0) as net_revenue,
            coalesce(sum(amount) filter (where is_fraud), 0) as fraud_amount,
            count_if(is_fraud) as fraud_orders, count_if(failed) as failed_payments,
            count(distinct user_id) as unique_customers,
            try_divide(count_if(is_fraud), count(amount)) as fraud_rate,
            try_divide(count_if(failed), count(amount)) as payment_failure_rate,
            round(try_divide(sum(amount), cast(count(amount) as decimal(10, 0))), 4) as avg_order_value,
            {_percentile(50)} as median_order_value, {_percentile(95)} as p95_order_value
        from {ledger} group by {grain}, {DIMENSIONS}
    """


def fraud_summary(ledger: str) -> str:
    return f"""
        select event_date, {DIMENSIONS}, count(amount) as total_orders, count_if(is_fraud) as fraud_orders,
            coalesce(sum(amount) filter (where is_fraud), 0) as fraud_gmv, coalesce(sum(amount), 0) as total_gmv,
            try_divide(count_if(is_fraud), count(amount)) as fraud_rate,
            try_divide(double(coalesce(sum(amount) filter (where is_fraud), 0)), sum(amount)) as fraud_gmv_rate,
            count_if(geo_mismatch_flag) as geo_mismatch_count, count_if(vpn) as vpn_orders,
            count_if(is_refund) as total_refunds, coalesce(sum(refunded), 0) as total_refund_amount,
            count_if(is_refund and is_fraud_refund) as fraud_refunds
        from {ledger} group by event_date, {DIMENSIONS}
    """


USER_SCORES = """
    select *, case when composite_risk_score >= 0.5 then 'high' when composite_risk_score >= 0.25 then 'medium'
        else 'low' end as risk_label
    from (
        select *, round(0.5 * user_fraud_rate + 0.2 * least(1, coalesce(avg_risk_score, 0))
            + 0.1 * least(1, avg_velocity_24h / 10) + 0.1 * (vpn_sessions_30d + geo_mismatches_30d) / orders_30d, 6)
            as composite_risk_score
        from (
            select user_id, count(*) as orders_30d, sum(label) as fraud_count_30d,
                avg(payment_risk_score) as avg_risk_score, avg(velocity_24h) as avg_velocity_24h,
                count(distinct coalesce(session_id, order_id)) filter (where vpn_detected = 1) as vpn_sessions_30d,
                count_if(geo_mismatch_flag) as geo_mismatches_30d, avg(amount_vs_user_avg) as avg_amount_deviation,
                avg(label) as user_fraud_rate
            from orders, (select max(created_ts) as newest from orders where created_ts <= now())
            where user_id is not null and created_ts <= newest and created_ts > newest - interval 30 days
            group by user_id
        )
    )
"""
