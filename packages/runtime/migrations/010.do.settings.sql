-- The business's settings, as the last service that was given a file stored them.
create table weir.settings (
  single boolean primary key default true check (single),
  settings jsonb not null,
  -- Null while they are the defaults that nobody chose.
  stored_at timestamptz
);
insert into weir.settings (settings) values ('{"timezone": "UTC", "currency": null, "voidStatuses": [], "guestIds": []}');
