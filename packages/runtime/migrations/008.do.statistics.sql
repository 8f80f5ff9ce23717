-- Silver reads history by index alone, so a small sample serves the planner. At the default size, analysing these wide
-- and fast-growing tables takes a seventh of what Postgres spends on a backlog.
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
