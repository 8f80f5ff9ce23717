-- A copy of the undone imports in bronze._imports, which the workers read in their transactions.
create table weir.undone_imports (
  import_id text primary key,
  -- The first replay that leaves it out of silver, and the streams that replays have done so for.
  silver_replay integer,
  silver_streams text[] not null default '{}'
);

-- An undo is a replay with the reason 'undo'. These are the imports that it takes out, and how far it has come.
alter table weir.silver_replays add import_ids text[], add phase text;

-- The keys of those imports' events. Each is taken out of silver, and then settled again from the other events.
create table weir.silver_undo_keys (
  stream text not null,
  _key text collate "C" not null,
  _time bigint not null,
  is_removed boolean not null default false,
  primary key (stream, _key)
);
create index on weir.silver_undo_keys (stream, _time) where not is_removed;

-- An undo does not empty silver, so it is not a rebuild.
create or replace view weir.silver_rebuild as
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
  where from_date is null and to_date is null and reason <> 'undo' order by id desc limit 1
) latest on true;
