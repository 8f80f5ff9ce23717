create schema if not exists gold;

create table gold.revenue_daily (
  event_date date not null,
  shipping_country text not null,
  currency text not null,
  payment_method text not null,
  amount_tier text not null,
  total_orders bigint not null,
  gmv numeric(38, 4) not null,
  net_revenue numeric(38, 4) not null,
  fraud_amount numeric(38, 4) not null,
  fraud_orders bigint not null,
  failed_payments bigint not null,
  unique_customers bigint not null,
  fraud_rate float8,
  payment_failure_rate float8,
  avg_order_value numeric(38, 4),
  median_order_value numeric(38, 4),
  p95_order_value numeric(38, 4),
  _computed_at timestamptz not null
);
create index on gold.revenue_daily (event_date);

create table gold.revenue_hourly (hour integer not null, like gold.revenue_daily);
create index on gold.revenue_hourly (event_date);

create table gold.fraud_summary (
  event_date date not null,
  shipping_country text not null,
  currency text not null,
  payment_method text not null,
  amount_tier text not null,
  total_orders bigint not null,
  fraud_orders bigint not null,
  fraud_gmv numeric(38, 4) not null,
  total_gmv numeric(38, 4) not null,
  fraud_rate float8,
  fraud_gmv_rate float8,
  geo_mismatch_count bigint not null,
  vpn_orders bigint not null,
  total_refunds bigint not null,
  total_refund_amount numeric(38, 4) not null,
  fraud_refunds bigint not null,
  _computed_at timestamptz not null
);
create index on gold.fraud_summary (event_date);

create table gold.user_fraud_scores (
  user_id text collate "C" primary key,
  orders_30d bigint not null,
  fraud_count_30d bigint not null,
  avg_risk_score float8,
  avg_velocity_24h float8,
  vpn_sessions_30d bigint not null,
  geo_mismatches_30d bigint not null,
  avg_amount_deviation float8,
  user_fraud_rate float8 not null,
  composite_risk_score float8 not null,
  risk_label text not null,
  _computed_at timestamptz not null
);

-- Gold has two parts that go at their own pace: the tables by date, and the user scores.
create table weir.gold_progress (
  part text primary key,
  -- Counts passes. A worker whose pass is no longer the latest may not write.
  pass bigint not null default 0,
  -- The silver versions that the part reflects, by table.
  versions jsonb not null default '{}',
  -- When an order that was in the future will no longer be.
  expires_at timestamptz,
  computed_at timestamptz
);
insert into weir.gold_progress (part) values ('dates'), ('users');

-- Asks for a pass at once, which also recomputes the dates in the range. The pass deletes the row when it is done.
create table weir.gold_requests (
  id bigint generated always as identity primary key,
  part text not null references weir.gold_progress,
  dates daterange not null default 'empty'
);
