-- Until gold has computed a date again, all that went back to customers counts as refunds, so that its rows add up.
alter table gold.revenue_daily
  add void_amount numeric(38, 4) not null default 0,
  add refund_amount numeric(38, 4) not null default 0,
  add chargeback_amount numeric(38, 4) not null default 0;
update gold.revenue_daily daily
set refund_amount = total_refund_amount, void_amount = gmv - net_revenue - total_refund_amount
from gold.fraud_summary fraud
where (daily.event_date, daily.shipping_country, daily.currency, daily.payment_method, daily.amount_tier)
  = (fraud.event_date, fraud.shipping_country, fraud.currency, fraud.payment_method, fraud.amount_tier);

alter table gold.revenue_hourly
  add void_amount numeric(38, 4) not null default 0,
  add refund_amount numeric(38, 4) not null default 0,
  add chargeback_amount numeric(38, 4) not null default 0;
with refunded as (
  select
    (timestamptz 'epoch' + refund.created_ts * interval '1 microsecond') at time zone 'UTC' as booked, refund.amount,
    coalesce(shipping_country, 'unknown') as country, refund.currency, coalesce(payment_method, 'unknown') as method,
    coalesce(amount_tier, 'unknown') as tier
  from history.refunds refund left join history.orders on orders._key = refund.order_id
), hours as (
  select booked::date as date, extract(hour from booked) as hour, country, currency, method, tier, sum(amount) as amount
  from refunded group by 1, 2, 3, 4, 5, 6
)
update gold.revenue_hourly hourly set refund_amount = hours.amount from hours
where (event_date, hourly.hour, shipping_country, hourly.currency, payment_method, amount_tier)
  = (date, hours.hour, country, hours.currency, method, tier);
update gold.revenue_hourly set void_amount = gmv - net_revenue - refund_amount where gmv - net_revenue <> refund_amount;

create table gold.revenue_converted (
  event_date date primary key,
  currency text not null,
  total_orders bigint not null,
  gmv numeric(38, 4) not null,
  net_revenue numeric(38, 4) not null,
  fraud_amount numeric(38, 4) not null,
  unconverted_orders bigint not null,
  unconverted_currencies text,
  _computed_at timestamptz not null
);

-- The settings of the silver tables that a part of gold was last computed from.
alter table weir.gold_progress add settings jsonb;
update weir.gold_progress set settings = (select settings from weir.settings);

create view gold.settings as
select settings ->> 'timezone' as timezone, settings ->> 'currency' as currency
from weir.gold_progress where part = 'dates';

create or replace view gold.date_status as
select event_date, silver_change, held_reason, held_reason is null and booked as is_current
from (
  select event_date, max(entry) as silver_change, bool_and(entry <= coalesce((entries ->> path)::bigint, 0)) as booked
  from weir.silver_dates, weir.gold_progress where part = 'dates' group by event_date
) changes
left join weir.gate_verdicts using (event_date),
lateral (
  select coalesce(
    reason,
    (select 'silver is being replayed' from weir.silver_replays where finished_at is null limit 1),
    (select 'silver is being upgraded' from weir.silver_rebuild where due = 'upgrade')
  )
) held (held_reason);
