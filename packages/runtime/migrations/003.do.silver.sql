-- Silver's state. Times in these schemas are epoch microseconds, which the workers read without parsing.
create schema history;
create schema seen;
create schema if not exists silver;

-- The columns that tell a repeat from an update. It holds no rows: other tables are made like it.
create table history.marks (
  _version bigint,
  _time bigint not null,
  _offset bigint not null,
  _received bigint not null,
  _hash uuid not null,
  _partition integer not null,
  _key text collate "C" not null
);

create table history.orders (
  like history.marks,
  order_id text collate "C" not null,
  user_id text collate "C",
  created_ts bigint not null,
  total_amount numeric(18, 4) not null,
  currency text not null,
  _verdicts text not null,
  updated_ts bigint,
  order_status text,
  payment_method text,
  session_id text,
  device_id text collate "C",
  merchant_id text collate "C",
  shipping_country text,
  billing_country text,
  is_fraud boolean,
  event_date date not null,
  amount_tier text not null,
  payment_outcome text,
  device_type text,
  device_os text,
  bot_score float8,
  geo_mismatch_flag boolean not null,
  label integer not null,
  payment_risk_score float8,
  is_3ds_authenticated integer,
  hour_of_day integer,
  day_of_week integer,
  is_weekend integer,
  velocity_1h integer,
  velocity_24h integer,
  velocity_7d integer,
  amount_vs_user_avg float8,
  amount_vs_user_p95 float8,
  account_age_days integer,
  risk_tier_encoded integer,
  chargeback_count integer,
  chargeback_rate float8,
  refund_count_30d integer,
  fraud_refund_count integer,
  vpn_detected integer,
  proxy_detected integer,
  tor_detected integer,
  bot_detected integer,
  device_count_30d integer,
  geo_mismatch integer,
  is_high_risk_country integer,
  country_risk_score float8,
  amount_vs_good_avg float8,
  amount_vs_good_max float8,
  recent_max_vs_good_avg float8,
  user_frauds_30d integer,
  merchant_orders_1d integer,
  merchant_orders_7d integer,
  merchant_orders_30d integer,
  merchant_frauds_30d integer,
  merchant_fraud_rate_7d float8,
  merchant_fraud_rate_30d float8,
  merchant_latest_verdict float8,
  merchant_days_since_first_fraud integer,
  merchant_days_since_fraud integer,
  merchant_days_since_good integer,
  device_user_count integer,
  primary key (_key)
);
create index on history.orders (user_id, created_ts) where user_id is not null;
create index on history.orders (merchant_id, created_ts) where merchant_id is not null;
create index on history.orders (device_id, created_ts) where device_id is not null;
create index on history.orders (event_date);

create view silver.orders_enriched as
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
  merchant_days_since_good, device_user_count
from history.orders;

create table history.payments (
  like history.marks,
  order_id text collate "C" not null,
  created_ts bigint not null,
  payment_outcome text,
  is_3ds_authenticated boolean,
  payment_risk_score float8,
  primary key (_key)
);
create index on history.payments (order_id);

create table history.labels (
  like history.marks,
  order_id text collate "C" not null,
  created_ts bigint not null,
  is_fraud boolean not null,
  primary key (_key)
);
create index on history.labels (order_id);

create table history.refunds (
  like history.marks,
  order_id text collate "C",
  user_id text,
  -- The user that it names, else its order's.
  _owner text collate "C",
  created_ts bigint not null,
  amount numeric(18, 4) not null,
  currency text not null,
  kind text not null,
  is_fraud boolean,
  primary key (_key)
);
create index on history.refunds (order_id) where order_id is not null;
create index on history.refunds (_owner, created_ts) where _owner is not null;

create table history.users (
  like history.marks,
  user_id text collate "C" not null,
  created_ts bigint not null,
  signup_ts bigint,
  risk_tier text,
  primary key (_key)
);
create index on history.users (user_id, created_ts);

create table history.devices (
  like history.marks,
  user_id text collate "C" not null,
  device_id text not null,
  created_ts bigint not null,
  session_id text,
  device_type text,
  device_os text,
  vpn_detected boolean,
  proxy_detected boolean,
  tor_detected boolean,
  bot_detected boolean,
  bot_score float8,
  primary key (_key)
);
create index on history.devices (user_id, created_ts);

create table history.geo_events (
  like history.marks,
  user_id text collate "C" not null,
  created_ts bigint not null,
  country text not null,
  country_risk_score float8,
  is_high_risk_country boolean,
  primary key (_key)
);
create index on history.geo_events (user_id, created_ts);

-- When each user was first seen on each device.
create table history.device_users (
  device_id text collate "C" not null,
  user_id text collate "C" not null,
  created_ts bigint not null,
  primary key (device_id, user_id)
);

-- A merchant's orders and verdicts by day, 32 days a row. The spare room keeps updates on their page.
create table history.merchant_days (
  merchant_id text collate "C" not null,
  run integer not null,
  counts bytea not null,
  primary key (merchant_id, run)
) with (fillfactor = 50);

create table weir.silver_offsets (
  topic text not null,
  partition integer not null,
  next bigint not null,
  primary key (topic, partition)
);

-- Settled rows on their way to the lake, as compressed CSV.
create sequence weir.silver_entries;
create table weir.silver_outbox (
  path text not null,
  seq bigint not null default nextval('weir.silver_entries'),
  target json not null,
  csv bytea,
  bytes integer not null default 0,
  replaced json not null default '[]',
  -- The traceparent of each sampled request behind these rows.
  traces text[] not null default '{}',
  created_at timestamptz not null default clock_timestamp(),
  primary key (path, seq)
);
alter table weir.silver_outbox alter csv set storage external;

-- The last entry that each lake table is known to have taken. A table that has less was deleted or put back in time.
create table weir.silver_published (
  path text primary key,
  seq bigint not null
);

create table weir.silver_replays (
  id integer generated always as identity primary key,
  from_date date,
  to_date date,
  started_at timestamptz not null default now(),
  -- Set once bronze has been read: the last outbox entry that the lake must have for the replay to be over.
  last_entry bigint,
  finished_at timestamptz
);

-- How far the latest replay has read bronze.
create table weir.silver_replay_offsets (
  stream text not null,
  partition integer not null,
  next bigint not null default 0,
  until bigint not null,
  primary key (stream, partition)
);
