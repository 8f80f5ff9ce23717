-- The newest outbox entry that someone has waited for. Silver does not hold it back to fill a commit.
create table weir.silver_awaited (seq bigint not null);
insert into weir.silver_awaited values (0);
