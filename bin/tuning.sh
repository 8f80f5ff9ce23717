# Sourced by what starts the weir command. These cannot be set once Node is running.

# DuckDB's queries share this pool with file and gzip work, which must not queue behind them.
export UV_THREADPOOL_SIZE="${UV_THREADPOOL_SIZE:-16}"
# The C library and DuckDB's jemalloc each keep freed memory in a heap for every few threads, and that pool has many.
export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-2}"
export DUCKDB_JE_MALLOC_CONF="${DUCKDB_JE_MALLOC_CONF:-narenas:1,dirty_decay_ms:400,muzzy_decay_ms:0}"
# A larger nursery costs memory and saves no time. A pool of 0 gives V8 one helper thread for each spare core.
# With pretenuring, V8 takes records that live for a moment for a batch's own, and keeps them to the next full collection.
node_flags='--max-semi-space-size=16 --v8-pool-size=0 --no-allocation-site-pretenuring'
