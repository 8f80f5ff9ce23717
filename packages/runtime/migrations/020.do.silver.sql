-- history.orders keeps an order's own fields and its verdicts. What is computed from other events moves to two tables
-- that are written by later transactions, and the view joins the three.
-- Tables are made anew, with the widest columns first, since padding and dropped columns take room in every row.
create table history.derived_orders as
select
  created_ts, bot_score, payment_risk_score, amount_vs_user_avg, amount_vs_user_p95, chargeback_rate, country_risk_score,
  amount_vs_good_avg, amount_vs_good_max, recent_max_vs_good_avg,
  velocity_1h, velocity_24h, velocity_7d, account_age_days, chargeback_count, refund_count_30d, fraud_refund_count,
  device_count_30d, user_frauds_30d, device_user_count,
  label::smallint, is_3ds_authenticated::smallint, hour_of_day::smallint, day_of_week::smallint, is_weekend::smallint,
  risk_tier_encoded::smallint, vpn_detected::smallint, proxy_detected::smallint, tor_detected::smallint,
  bot_detected::smallint, geo_mismatch::smallint, is_high_risk_country::smallint,
  is_void, geo_mismatch_flag, _key, amount_tier, payment_outcome, device_type, device_os
from history.orders;
alter table history.derived_orders add primary key (_key);
-- The time of the order's row in the lake, which is that of the order until it is updated.
alter table history.derived_orders rename created_ts to _time;

-- Days since 1970 in UTC. The shift makes the division round down for earlier times too.
create function history.day_of(micros bigint) returns integer language sql immutable parallel safe
return ((micros + 86400000000000000) / 86400000000 - 1000000)::integer;

-- All orders that a merchant has on one UTC day share these features.
create table history.merchant_features as
select distinct on (merchant_id, history.day_of(created_ts))
  merchant_fraud_rate_7d, merchant_fraud_rate_30d, merchant_latest_verdict,
  merchant_orders_1d, merchant_orders_7d, merchant_orders_30d, merchant_frauds_30d,
  merchant_days_since_first_fraud, merchant_days_since_fraud, merchant_days_since_good,
  history.day_of(created_ts) as _day, merchant_id as _merchant
from history.orders where merchant_id is not null;
alter table history.merchant_features add primary key (_merchant, _day);

-- An event's time is its created_ts, and an order's version its updated_ts. An event with no id has its hash as its key,
-- and no other version that its place in the log could decide against.
create schema weir_replaced;
alter table history.orders set schema weir_replaced;
alter table history.payments set schema weir_replaced;
alter table history.labels set schema weir_replaced;
alter table history.users set schema weir_replaced;
alter table history.devices set schema weir_replaced;
alter table history.geo_events set schema weir_replaced;

create table history.orders as
select
  created_ts, updated_ts, refunded_ts, _offset, _received, _hash, event_date, _partition, is_fraud, _key, user_id,
  total_amount, currency, _verdicts, order_status, payment_method, session_id, device_id, merchant_id, shipping_country,
  billing_country, refunded_amount
from weir_replaced.orders;
alter table history.orders add primary key (_key);
create index on history.orders (user_id, created_ts) where user_id is not null;
create index on history.orders (device_id, created_ts) where device_id is not null;
create index on history.orders (event_date);

create table history.payments as
select
  created_ts, _version, _earliest, _offset, _received, payment_risk_score, _hash, _partition, _rank,
  is_3ds_authenticated, _key, order_id, payment_outcome, _untimed
from weir_replaced.payments;
alter table history.payments add primary key (_key);
create index on history.payments (order_id);

alter table history.refunds drop _time;

create table history.labels as select created_ts, _key::uuid, is_fraud, order_id from weir_replaced.labels;
alter table history.labels add primary key (_key);
create index on history.labels (order_id);

create table history.users as select created_ts, signup_ts, _key::uuid, user_id, risk_tier from weir_replaced.users;
alter table history.users add primary key (_key);
create index on history.users (user_id, created_ts);

create table history.devices as
select
  created_ts, bot_score, _key::uuid, vpn_detected, proxy_detected, tor_detected, bot_detected, user_id, device_id,
  session_id, device_type, device_os
from weir_replaced.devices;
alter table history.devices add primary key (_key);
create index on history.devices (user_id, created_ts);

create table history.geo_events as
select created_ts, country_risk_score, _key::uuid, is_high_risk_country, user_id, country
from weir_replaced.geo_events;
alter table history.geo_events add primary key (_key);
create index on history.geo_events (user_id, created_ts);

create or replace view silver.orders_enriched as
select
  o._key as order_id,
  timestamptz 'epoch' + o.created_ts * interval '1 microsecond' as created_ts,
  timestamptz 'epoch' + o.updated_ts * interval '1 microsecond' as updated_ts,
  o.total_amount, o.currency, o.user_id, o.order_status, o.payment_method, o.session_id, o.device_id, o.merchant_id,
  o.shipping_country, o.billing_country, o.is_fraud, o.event_date, d.amount_tier, d.payment_outcome, d.device_type,
  d.device_os, d.bot_score, d.geo_mismatch_flag, d.label::integer, d.payment_risk_score,
  d.is_3ds_authenticated::integer, d.hour_of_day::integer, d.day_of_week::integer, d.is_weekend::integer, d.velocity_1h,
  d.velocity_24h, d.velocity_7d, d.amount_vs_user_avg, d.amount_vs_user_p95, d.account_age_days,
  d.risk_tier_encoded::integer, d.chargeback_count, d.chargeback_rate, d.refund_count_30d, d.fraud_refund_count,
  d.vpn_detected::integer, d.proxy_detected::integer, d.tor_detected::integer, d.bot_detected::integer,
  d.device_count_30d, d.geo_mismatch::integer, d.is_high_risk_country::integer, d.country_risk_score,
  d.amount_vs_good_avg, d.amount_vs_good_max, d.recent_max_vs_good_avg, d.user_frauds_30d, m.merchant_orders_1d,
  m.merchant_orders_7d, m.merchant_orders_30d, m.merchant_frauds_30d, m.merchant_fraud_rate_7d,
  m.merchant_fraud_rate_30d, m.merchant_latest_verdict, m.merchant_days_since_first_fraud, m.merchant_days_since_fraud,
  m.merchant_days_since_good, d.device_user_count,
  o.refunded_amount, timestamptz 'epoch' + o.refunded_ts * interval '1 microsecond' as refunded_ts, d.is_void
from history.orders o
join history.derived_orders d on d._key = o._key
left join history.merchant_features m on m._merchant = o.merchant_id and m._day = history.day_of(o.created_ts);

drop table weir_replaced.orders, weir_replaced.payments, weir_replaced.labels, weir_replaced.users,
  weir_replaced.devices, weir_replaced.geo_events;
drop schema weir_replaced;

-- Every query of history is meant to use an index, so a small sample serves the planner.
do $$
declare
  kept record;
begin
  for kept in
    select attrelid::regclass as name, attname from pg_attribute join pg_class on pg_class.oid = attrelid
    where relnamespace = 'history'::regnamespace and relkind = 'r' and attnum > 0 and not attisdropped
  loop
    execute format('alter table %s alter %I set statistics 5', kept.name, kept.attname);
  end loop;
end $$;

create or replace procedure weir.add_silver_column(history_table text, name text, kind text) language plpgsql as $$
declare
  view regclass := case history_table
    when 'refund_entries' then 'silver.refund_entries_enriched' else 'silver.orders_enriched' end;
  type text := case kind
    when 'money' then 'numeric(18, 4)' when 'double' then 'float8' when 'json' then 'text'
    when 'time' then 'bigint' when 'long' then 'bigint' else kind end;
  shown text := format(
    case kind when 'time' then $f$timestamptz 'epoch' + %1$I * interval '1 microsecond' as %1$I$f$ else '%I' end, name);
  definition text := pg_get_viewdef(view);
  list_length integer := length(regexp_replace(definition, '\s+FROM \(*history\..*$', ''));
begin
  execute format('alter table history.%I add %I %s', history_table, name, type);
  execute format('create or replace view %s as %s, %s %s',
    view, left(definition, list_length), shown, substr(definition, list_length + 1));
  update weir.silver_settings set is_outdated = true where exists (select from weir.silver_offsets);
end
$$;

-- Keys whose derived rows are out of date. A row holds the marks that one transaction left for one shard of keys.
create sequence weir.silver_origins;
create table weir.silver_marks (
  kind text not null,
  shard integer not null,
  -- Numbers the batch of events that caused them. Marks that follow from other marks keep the lowest origin of those.
  origin bigint not null,
  marked_at timestamptz not null default clock_timestamp(),
  count integer not null,
  -- The sampled traces behind the transaction's marks of this kind. Only the first of its rows has them.
  traces json,
  -- A JSON array.
  marks text not null
);
alter table weir.silver_marks alter marks set storage external;

-- The newest origin that someone has waited for. Silver does not put off its marks to gather more.
alter table weir.silver_awaited add origin bigint not null default 0;

-- Whether the worker is still behind the log or replaying, as opposed to working off the marks and rows from that.
alter table weir.silver_backlogs add is_reading boolean not null default false;

-- An entry's CSV is sorted by date. `dates` has each date with the size of its rows; it is null in older entries.
-- With `notes_dates`, weir.silver_dates records them. An entry has a negative number until its transaction commits.
alter table weir.silver_outbox add dates json, add notes_dates boolean not null default false;
create sequence weir.silver_unnumbered increment -1 cycle;
alter table weir.silver_outbox alter seq set default nextval('weir.silver_unnumbered');

-- The marks of the date's last change have this origin, or a lower one.
alter table weir.silver_dates add origin bigint not null default 0;

-- The publisher relies on entries becoming visible in the order of their numbers. So a number is drawn inside the
-- commit, under a lock that is held for the commit alone and never while a client is being waited for.
create function weir.next_silver_entry() returns bigint language plpgsql as $$
begin
  perform pg_advisory_xact_lock(hashtextextended('weir.silver.commit', 0));
  return nextval('weir.silver_entries');
end
$$;

create function weir.number_outbox_entry() returns trigger language plpgsql as $$
declare
  number bigint := weir.next_silver_entry();
begin
  update weir.silver_outbox set seq = number where path = new.path and seq = new.seq;
  if new.csv is null then
    update weir.silver_dates set entry = number where path = new.path;
  elsif new.notes_dates then
    insert into weir.silver_dates
    select (part ->> 0)::date, new.path, number, last_value from json_array_elements(new.dates) part, weir.silver_origins
    on conflict (event_date, path) do update set (entry, origin) = (excluded.entry, excluded.origin);
  end if;
  return null;
end
$$;
create constraint trigger number_entry after insert on weir.silver_outbox
deferrable initially deferred for each row execute function weir.number_outbox_entry();

-- Days whose merchant features may be outdated in the lake's orders_enriched. They are numbered like outbox entries.
create table weir.silver_stale_days (
  seq bigint primary key default nextval('weir.silver_unnumbered'),
  first_day integer not null,
  last_day integer not null,
  -- A JSON array of [merchant, first day, last day]. Null stands for all merchants.
  merchants text,
  -- Set by a transaction that has computed rows: the newest change of merchant counts that it knew of.
  known_change bigint,
  queued_at timestamptz not null default clock_timestamp()
);
alter table weir.silver_stale_days alter merchants set storage external;

-- The newest change of merchant counts that affects the features from this day on.
create table weir.silver_merchant_changes (
  first_day integer primary key,
  seq bigint not null
) with (fillfactor = 50);

-- Rows that were computed from current counts are not stale. That is known only at their commit.
create function weir.number_stale_days() returns trigger language plpgsql as $$
declare
  number bigint := weir.next_silver_entry();
begin
  if new.known_change is null then
    insert into weir.silver_merchant_changes values (new.first_day, number)
    on conflict (first_day) do update set seq = excluded.seq;
  elsif not exists (
    select from weir.silver_merchant_changes where first_day <= new.last_day and seq > new.known_change
  ) then
    delete from weir.silver_stale_days where seq = new.seq;
  end if;
  update weir.silver_stale_days set seq = number where seq = new.seq;
  return null;
end
$$;
create constraint trigger number_entry after insert on weir.silver_stale_days
deferrable initially deferred for each row execute function weir.number_stale_days();

-- A replay of some dates leaves silver whole, so gold goes on. Gold does not read the facts. They count as booked once
-- their marks are drained, since the tables that it does read then have the change.
create or replace view gold.date_status as
select event_date, silver_change, held_reason, held_reason is null and booked as is_current
from (
  select event_date, max(entry) as silver_change, bool_and(case
    when path in ('silver/orders', 'silver/refunds')
      then origin < all (select min(origin) from weir.silver_marks where kind not like '%fan-out%' having count(*) > 0)
    else entry <= coalesce((entries ->> path)::bigint, 0)
  end) as booked
  from weir.silver_dates, weir.gold_progress where part = 'dates' group by event_date
) changes
left join weir.gate_verdicts using (event_date),
lateral (
  select coalesce(
    reason,
    (select 'silver is being replayed' from weir.silver_replays
      where finished_at is null and from_date is null and to_date is null limit 1),
    (select 'silver is being upgraded' from weir.silver_rebuild where due = 'upgrade')
  )
) held (held_reason);

-- Set once a replay has read bronze: the newest origin whose marks must be drained before its last entry is known.
alter table weir.silver_replays add last_origin bigint;
-- Whether the replay reads only the records whose times are near its dates.
alter table weir.silver_replay_offsets add is_by_date boolean not null default false;
