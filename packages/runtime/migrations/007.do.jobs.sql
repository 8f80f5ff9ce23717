-- For each date of the enriched tables, the newest outbox entry that changed it.
create table weir.silver_dates (
  event_date date not null,
  path text not null,
  entry bigint not null,
  primary key (event_date, path)
) with (fillfactor = 50);

-- The newest outbox entry that a part of gold reflects, by silver table.
alter table weir.gold_progress add entries jsonb not null default '{}';

-- The gate's latest verdict on each date. A date with a reason is held at its last good figures.
create table weir.gate_verdicts (
  event_date date primary key,
  -- Equal for equal results, which are recorded only once.
  fingerprint text not null,
  reason text,
  since timestamptz not null default now()
);

create view gold.date_status as
select event_date, silver_change, held_reason, held_reason is null and booked as is_current
from (
  select event_date, max(entry) as silver_change, bool_and(entry <= coalesce((entries ->> path)::bigint, 0)) as booked
  from weir.silver_dates, weir.gold_progress where part = 'dates' group by event_date
) changes
left join weir.gate_verdicts using (event_date),
lateral (
  select coalesce(reason, (select 'silver is being replayed' from weir.silver_replays where finished_at is null limit 1))
) held (held_reason);

create schema if not exists quality;

create table quality.validation_results (
  id bigint generated always as identity primary key,
  checked_at timestamptz not null default now(),
  -- The run of the quality job, or null for the gate.
  run_id bigint,
  table_name text not null,
  expectation text not null,
  kind text not null,
  severity text not null check (severity in ('error', 'warning')),
  event_date date,
  success boolean not null,
  rows_checked bigint,
  rows_failed bigint,
  detail text
);
create index on quality.validation_results (checked_at);
create index on quality.validation_results (run_id) where run_id is not null;

-- So that the bare name works. Where `public` is closed to this user or the name is taken, the full name still does.
do $$ begin
  create view public.validation_results with (security_invoker) as select * from quality.validation_results;
  grant select on public.validation_results to public;
exception when insufficient_privilege or invalid_schema_name or duplicate_table then null;
end $$;

-- The end of the newest interval for which each job has been planned.
create table weir.job_schedules (
  job text primary key,
  planned_until timestamptz not null
);

create table weir.job_runs (
  id integer generated always as identity primary key,
  -- Its job in pg-boss.
  ticket uuid not null unique default gen_random_uuid(),
  job text not null,
  trigger text not null check (trigger in ('schedule', 'manual', 'backfill')),
  status text not null default 'waiting'
    check (status in ('waiting', 'queued', 'running', 'retrying', 'succeeded', 'declined', 'failed')),
  after_run integer references weir.job_runs on delete set null,
  interval_start timestamptz,
  interval_end timestamptz not null,
  from_date date,
  to_date date,
  silence boolean not null default false,
  attempts integer not null default 0,
  created_at timestamptz not null,
  started_at timestamptz,
  finished_at timestamptz,
  -- What it waits for, what it did, or why it failed.
  message text,
  result jsonb
);
create index on weir.job_runs (job, id);
create index on weir.job_runs (after_run);
create index job_runs_open on weir.job_runs (id) where finished_at is null;

create table weir.job_logs (
  run_id integer not null references weir.job_runs on delete cascade,
  id bigint generated always as identity,
  logged_at timestamptz not null,
  line text not null,
  primary key (run_id, id)
);
