"""The 25 base features in Spark SQL, for the orders that a batch can have changed.

It reads the views `silver_<stream>`, and `touched` with the `user_id` and `order_id` of the batch's events.
"""

TARGETS = """
    with users as (
        select user_id from touched
        union select user_id from silver_orders where order_id in (select order_id from touched)
    )
    select * from silver_orders where user_id in (select user_id from users)
    union all
    select * from silver_orders where user_id is null and order_id in (select order_id from touched)
"""


def _within(event: str, length: str) -> str:
    return f"{event}.created_ts > o.created_ts - interval {length}"


def _past(event: str) -> str:
    return f"{event}.user_id = o.user_id and {event}.created_ts <= o.created_ts"


def _count(column: str) -> str:
    return f"if(o.user_id is null, null, coalesce({column}, 0))"


_COMPARABLE = f"filter (where p.currency = o.currency and {_within('p', '30 days')})"
_DEVICE = "struct(device_type, device_os, vpn_detected, proxy_detected, tor_detected, bot_detected, bot_score)"

ENRICHED = f"""
    with spending as (
        select o.order_id, count(*) as earlier, count_if({_within("p", "1 hour")}) as hour,
            count_if({_within("p", "1 day")}) as day, count_if({_within("p", "7 days")}) as week,
            avg(double(p.total_amount)) {_COMPARABLE} as mean,
            percentile(double(p.total_amount), 0.95) {_COMPARABLE} as p95
        from targets o join targets p on {_past("p")} and (p.created_ts < o.created_ts or p.order_id < o.order_id)
        group by o.user_id, o.order_id
    ), account as (
        select o.order_id, max_by(struct(signup_ts, risk_tier), u.created_ts) as latest
        from targets o join silver_users u on {_past("u")} group by o.user_id, o.order_id
    ), owned_refunds as (
        select coalesce(r.user_id, o.user_id) as user_id, r.created_ts, kind, r.is_fraud
        from silver_refunds r left join targets o using (order_id)
    ), refunded as (
        select o.order_id, count_if(kind = 'chargeback') as chargebacks,
            count_if(kind = 'refund' and {_within("r", "30 days")}) as month,
            count_if(kind = 'refund' and r.is_fraud) as frauds
        from targets o join owned_refunds r on {_past("r")} group by o.user_id, o.order_id
    ), device as (
        select o.order_id, size(collect_set(d.device_id) filter (where {_within("d", "30 days")})) as month,
            coalesce(max_by({_DEVICE}, d.created_ts) filter (where d.session_id = o.session_id),
                max_by({_DEVICE}, d.created_ts) filter (where {_within("d", "1 day")})) as latest
        from targets o join silver_devices d on {_past("d")} group by o.user_id, o.order_id
    ), place as (
        select o.order_id, max_by(struct(country, country_risk_score, is_high_risk_country), g.created_ts) as latest
        from targets o join silver_geo_events g on {_past("g")} and {_within("g", "1 day")}
        group by o.user_id, o.order_id
    ), paid as (
        select order_id, max_by(payment_outcome, created_ts) as outcome,
            min_by(struct(payment_risk_score, is_3ds_authenticated), created_ts) as first
        from silver_payments semi join targets using (order_id) group by order_id
    ), verdict as (
        select order_id, max(struct(created_ts, is_fraud)).is_fraud as is_fraud from (
            select order_id, created_ts, is_fraud from silver_labels
            union all
            select order_id, created_ts, true from silver_refunds where kind = 'chargeback' or is_fraud
        ) group by order_id
    )
    select o.* except (_key, _offset),
        case when total_amount >= 1000 then 'very_high' when total_amount >= 200 then 'high'
            when total_amount >= 50 then 'medium' else 'low' end as amount_tier,
        paid.outcome as payment_outcome, device.latest.device_type, device.latest.device_os, device.latest.bot_score,
        nullif(size(array_distinct(array_compact(array(shipping_country, billing_country, place.latest.country)))), 0)
            > 1 as differs,
        coalesce(differs, false) as geo_mismatch_flag, int(differs) as geo_mismatch,
        int(coalesce(verdict.is_fraud, o.is_fraud, false)) as label,
        {_count("spending.hour")} as velocity_1h, {_count("spending.day")} as velocity_24h,
        {_count("spending.week")} as velocity_7d,
        try_divide(total_amount, mean) as amount_vs_user_avg, try_divide(total_amount, p95) as amount_vs_user_p95,
        floor((unix_micros(created_ts) - unix_micros(account.latest.signup_ts)) / 86400e6) as account_age_days,
        array_position(array('low', 'medium', 'high'), account.latest.risk_tier) - 1 as risk_tier_encoded,
        {_count("chargebacks")} as chargeback_count, try_divide(coalesce(chargebacks, 0), earlier) as chargeback_rate,
        {_count("refunded.month")} as refund_count_30d, {_count("refunded.frauds")} as fraud_refund_count,
        int(device.latest.vpn_detected) as vpn_detected, int(device.latest.proxy_detected) as proxy_detected,
        int(device.latest.tor_detected) as tor_detected, int(device.latest.bot_detected) as bot_detected,
        {_count("device.month")} as device_count_30d,
        int(place.latest.is_high_risk_country) as is_high_risk_country, place.latest.country_risk_score,
        paid.first.payment_risk_score, int(paid.first.is_3ds_authenticated) as is_3ds_authenticated,
        hour(created_ts) as hour_of_day, weekday(created_ts) as day_of_week, int(weekday(created_ts) >= 5) as is_weekend
    from targets o
        left join spending using (order_id) left join account using (order_id) left join refunded using (order_id)
        left join device using (order_id) left join place using (order_id) left join paid using (order_id)
        left join verdict using (order_id)
"""
