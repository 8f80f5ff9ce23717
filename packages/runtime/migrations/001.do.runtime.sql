-- Running copies of each service, refreshed by their heartbeats.
create table weir.services (
  id uuid primary key,
  name text not null,
  url text not null,
  problem text,
  started_at timestamptz not null default now(),
  seen_at timestamptz not null default now()
);

-- The demo's history. Its end is fixed before it is sent, so that an interrupted load sends the same events again.
create table weir.demo (
  single boolean primary key default true check (single),
  history_end timestamptz not null default now(),
  loaded boolean not null default false
);
