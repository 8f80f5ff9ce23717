-- What silver's tables were built by. Those of release 0.1.0 are outdated, and silver builds them again from bronze.
create table weir.silver_settings (
  single boolean primary key default true check (single),
  settings jsonb not null,
  is_outdated boolean not null
);
insert into weir.silver_settings (settings, is_outdated)
select settings, exists (select from weir.silver_offsets) from weir.settings;

alter table weir.silver_replays add reason text not null default 'replay';

create view weir.silver_rebuild as
select
  built.settings,
  case when built.is_outdated then 'upgrade' when built.settings <> stored.settings then 'settings' end as due,
  latest.id,
  latest.reason,
  coalesce(latest.is_reading, false) as is_reading
from weir.silver_settings built
cross join weir.settings stored
left join (
  select id, reason, finished_at is null and last_entry is null as is_reading from weir.silver_replays
  where from_date is null and to_date is null order by id desc limit 1
) latest on true;

-- Both changes also stop a silver or gold worker of release 0.1.0 that is still running, before it can write by its rules.
alter table weir.silver_outbox rename created_at to queued_at;
alter table weir.silver_outbox add timezone text not null default 'UTC';
alter table weir.silver_outbox alter timezone drop default;

alter table history.orders
  add refunded_amount numeric(18, 4),
  add refunded_ts bigint,
  add is_void boolean not null default false;

create or replace view silver.orders_enriched as
select
  _key as order_id,
  timestamptz 'epoch' + created_ts * interval '1 microsecond' as created_ts,
  timestamptz 'epoch' + updated_ts * interval '1 microsecond' as updated_ts,
  total_amount, currency, user_id, order_status, payment_method, session_id, device_id, merchant_id,
  shipping_country, billing_country, is_fraud, event_date, amount_tier, payment_outcome, device_type, device_os,
  bot_score, geo_mismatch_flag, label, payment_risk_score, is_3ds_authenticated, hour_of_day, day_of_week,
  is_weekend, velocity_1h, velocity_24h, velocity_7d, amount_vs_user_avg, amount_vs_user_p95, account_age_days,
  risk_tier_encoded, chargeback_count, chargeback_rate, refund_count_30d, fraud_refund_count, vpn_detected,
  proxy_detected, tor_detected, bot_detected, device_count_30d, geo_mismatch, is_high_risk_country,
  country_risk_score, amount_vs_good_avg, amount_vs_good_max, recent_max_vs_good_avg, user_frauds_30d,
  merchant_orders_1d, merchant_orders_7d, merchant_orders_30d, merchant_frauds_30d, merchant_fraud_rate_7d,
  merchant_fraud_rate_30d, merchant_latest_verdict, merchant_days_since_first_fraud, merchant_days_since_fraud,
  merchant_days_since_good, device_user_count, refunded_amount,
  timestamptz 'epoch' + refunded_ts * interval '1 microsecond' as refunded_ts,
  is_void
from history.orders;

-- _rank decides between versions of the same time. A standing version with no time of its own takes the _earliest of
-- all versions, and is kept whole in _untimed, to be written again if an earlier one comes.
alter table history.payments add _rank smallint, add _earliest bigint, add _untimed text;
alter table history.refunds
  add _rank smallint, add _earliest bigint, add _untimed text,
  add updated_ts bigint, add status text, add reason text;

create table history.refund_entries (
  entry_id text collate "C" primary key,
  entry_type text not null,
  refund_id text,
  order_id text collate "C",
  booked_ts bigint not null,
  event_date date not null,
  amount numeric(18, 4) not null,
  currency text not null,
  kind text not null,
  is_fraud boolean,
  is_void boolean not null,
  shipping_country text,
  payment_method text,
  amount_tier text
);
create index on history.refund_entries (event_date);

create view silver.refund_entries_enriched as
select
  entry_id, entry_type, refund_id, order_id, timestamptz 'epoch' + booked_ts * interval '1 microsecond' as booked_ts,
  event_date, amount, currency, kind, is_fraud, is_void, shipping_country, payment_method, amount_tier
from history.refund_entries;

create table history.fx_rates (
  like history.marks,
  date date not null,
  base text not null,
  quote text not null,
  rate float8 not null,
  primary key (_key)
);
create index on history.fx_rates (date);

-- Order ids that two different orders seem to share, each with the last two that met.
create table history.order_conflicts (
  order_id text collate "C" primary key,
  -- When the log received the one that stands, in epoch microseconds.
  received bigint not null,
  standing json not null,
  replaced json not null
);
