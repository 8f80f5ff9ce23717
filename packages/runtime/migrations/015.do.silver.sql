-- The dates that gold had yet to compute when silver became free of the import. Null until then.
alter table weir.undone_imports add changed_dates date[];
