create schema scoring;

-- Orders that were scored and may not have reached history yet. Every copy of the service counts them.
create table scoring.scored_orders (
  order_id text collate "C" primary key,
  user_id text collate "C" not null,
  -- Epoch microseconds, as in history.
  created_ts bigint not null,
  total_amount numeric(18, 4) not null,
  currency text not null,
  _verdicts text not null,
  -- The device event that came with the order, if one did.
  device_id text collate "C",
  device json,
  scored_at timestamptz not null default now()
);
create index on scoring.scored_orders (user_id, created_ts);
create index on scoring.scored_orders (device_id, created_ts) where device_id is not null;
create index on scoring.scored_orders (scored_at);
