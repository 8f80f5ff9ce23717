-- The embedded event log. A partition's row is locked from the moment an append takes its offsets until it commits,
-- so offsets have no gaps and become visible in order.
create table weir.log_partitions (
  id integer generated always as identity primary key,
  topic text not null,
  partition integer not null,
  start_offset bigint not null default 0,
  end_offset bigint not null default 0,
  unique (topic, partition)
) with (fillfactor = 20);

-- A run of one partition's records, packed in Kafka's record format.
create table weir.log_segments (
  partition_id integer not null,
  first_offset bigint not null,
  next_offset bigint not null,
  received_ms bigint not null,
  records bytea not null,
  primary key (partition_id, next_offset)
);
-- Postgres's own compression would cost more than the rest of an append.
alter table weir.log_segments alter column records set storage external;

create table weir.log_group_offsets (
  group_name text not null,
  topic text not null,
  partition integer not null,
  next_offset bigint not null,
  primary key (group_name, topic, partition)
) with (fillfactor = 20);

-- Offsets of a sink that were found beyond the log's end. The sink stays stopped, however far the log grows.
create table weir.log_overruns (like weir.log_group_offsets including indexes);

create table weir.log_cursors (
  group_name text not null,
  topic text not null,
  partition integer not null,
  epoch bigint not null default 0,
  position bigint,
  primary key (group_name, topic, partition)
);

-- Stores segments that lie one after another in `packed`. Callers list partitions in one order, so none deadlock.
create function weir.log_append(topics text[], partitions integer[], counts integer[], sizes integer[], packed bytea)
returns void language plpgsql as $$
declare
  start_byte integer := 1;
  target weir.log_partitions;
begin
  if current_setting('synchronous_commit') = 'off' then
    perform set_config('synchronous_commit', 'on', true);
  end if;
  for i in 1 .. cardinality(topics) loop
    update weir.log_partitions set end_offset = end_offset + counts[i]
      where topic = topics[i] and partition = partitions[i]
      returning * into strict target;
    insert into weir.log_segments values (
      target.id, target.end_offset - counts[i], target.end_offset,
      floor(extract(epoch from clock_timestamp()) * 1000), substring(packed from start_byte for sizes[i]));
    start_byte := start_byte + sizes[i];
    perform pg_notify('weir_log', topics[i]);
  end loop;
end $$;

-- The embedded schema registry. One schema has one id, whatever the subjects that use it.
create table weir.schemas (
  id integer primary key,
  fingerprint text not null unique,
  schema text not null
);

create table weir.schema_versions (
  subject text not null,
  version integer not null,
  schema_id integer not null references weir.schemas,
  primary key (subject, version),
  unique (subject, schema_id)
);
