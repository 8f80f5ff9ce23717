-- Gold writes to Postgres first. A table has a row here until its changes have been copied to the lake.
create table weir.gold_uncopied (
  table_name text primary key,
  -- The dates or users whose rows have changed. Null stands for all rows.
  keys text[]
) with (fillfactor = 50);

-- An earlier release wrote to the lake first, and may have stopped before it wrote to Postgres. A new database has
-- nothing to copy, and must leave the figures of an older lake as they are until it has computed its own.
insert into weir.gold_uncopied (table_name)
select unnest(array['revenue_daily', 'revenue_hourly', 'fraud_summary', 'revenue_converted', 'user_fraud_scores'])
where exists (select from weir.gold_progress where computed_at is not null);

-- When each date was last brought up to silver. A row's `_computed_at` stays for as long as its figures do.
create table weir.gold_dates (
  event_date date primary key,
  computed_at timestamptz not null
) with (fillfactor = 50);
insert into weir.gold_dates select event_date, min(_computed_at) from gold.revenue_daily group by event_date;
