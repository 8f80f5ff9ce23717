-- The undone imports that a source's tables are known to be free of, and those that its latest build leaves out.
alter table weir.stream_sources
  add undone text[] not null default '{}',
  add draft_undone text[] not null default '{}';
