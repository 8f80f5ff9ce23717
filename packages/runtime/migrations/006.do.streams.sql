-- The tenant files of the running platform, so that commands know its streams without being given the files.
create table weir.tenants (
  name text primary key,
  declaration json not null
);

-- One stream as one app reads it. Every change to a source's state first locks its row here.
-- The ids that it has counted are in weir.stream_<id>_seen.
create table weir.stream_sources (
  id integer generated always as identity primary key,
  name text not null unique,
  -- Of the definition that the newest worker brought. Workers with another one stand back. Null once retired.
  fingerprint text,
  -- While this is set, drafts of its tables are filled from bronze and the log is not read.
  building boolean not null default false,
  watermark_ms double precision,
  peaks_ms double precision[] not null default '{}',
  -- By append topic, the watermark up to which windows have been announced. It outlives rebuilds.
  announced_ms jsonb not null default '{}'
) with (fillfactor = 20);

create table weir.stream_partitions (
  source_id integer not null references weir.stream_sources,
  partition integer not null,
  next_offset bigint not null,
  -- How far a build has read bronze. It ends at next_offset.
  built_offset bigint not null default 0,
  high_ms double precision,
  active_ms double precision,
  primary key (source_id, partition)
) with (fillfactor = 20);

-- The window tables that Weir made, and so may replace.
create table weir.stream_tables (
  name text primary key,
  source_id integer not null references weir.stream_sources,
  fingerprint text not null
);

-- Messages that are committed here and not yet in the log. The source's lock makes ids rise in commit order.
create sequence weir.stream_outbox_ids;
create table weir.stream_outbox (
  source_id integer not null,
  id bigint not null default nextval('weir.stream_outbox_ids'),
  topic text not null,
  key text,
  value text not null,
  primary key (source_id, id)
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 20000);

-- Who sends a source's outbox. The lease only keeps workers from fencing each other; the log's cursor gives the safety.
create table weir.stream_relays (
  source_id integer primary key references weir.stream_sources,
  sent_id bigint not null default 0,
  owner uuid,
  -- Rises with each change of owner.
  turn bigint not null default 0,
  leased_until timestamptz not null default '-infinity'
) with (fillfactor = 20);
