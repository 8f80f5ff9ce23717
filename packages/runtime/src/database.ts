import { pipeline } from 'node:stream/promises'
import pg from 'pg'
import { from as copyFrom, to as copyTo } from 'pg-copy-streams'
import type { Logger } from './logger.ts'
import {
  FROZEN_AFTER_MS,
  isBehindPooler,
  type SessionSettings,
  serverProcessOf,
  sessionSetUp,
} from './postgres-session.ts'
import { driverUrl } from './postgres-url.ts'

export type Database = pg.Pool
export type Connection = pg.PoolClient
export type Queryable = Database | Connection

export const quoteName: (name: string) => string = pg.escapeIdentifier
export const quoteText: (text: string) => string = pg.escapeLiteral

const CONNECT_TIMEOUT_MS = 10_000
/**
 * Behind a pooler, idle connections are closed quickly. The pooler has few for all of Weir's pools, 20 by default, so
 * an idle connection in one pool keeps another pool waiting.
 */
const BEHIND_POOLER = { idleTimeoutMillis: 100, min: 1 }

/** Dates arrive as `YYYY-MM-DD`, since a JavaScript Date would move them into the local zone. */
const types = new pg.TypeOverrides()
types.setTypeParser(pg.types.builtins.DATE, (text: string) => text)

/** A pool whose sessions have Weir's settings, and `settings` over those. */
export function openPool(config: pg.PoolConfig, settings: SessionSettings = {}): Database {
  const setUp = sessionSetUp(config, settings)
  const onConnect = async (connection: pg.ClientBase): Promise<void> => {
    // A connection that breaks while lent out fails its next query; the event itself must not end the process.
    connection.on('error', () => {})
    await setUp(connection)
    if (isBehindPooler(connection)) Object.assign(pool.options, BEHIND_POOLER)
  }
  const pool = new pg.Pool({ ...config, onConnect })
  return pool
}

export function openDatabase(url: string, logger: Logger, connectionsMax = 16): Database {
  const pool = openPool({
    connectionString: driverUrl(url),
    max: connectionsMax,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    fallback_application_name: 'weir',
    types,
  })
  pool.on('error', (err) => logger.debug({ err }, 'lost an idle Postgres connection'))
  return pool
}

/**
 * Terminates Weir's sessions that block `blocked` and whose client has frozen in the middle of a statement. Postgres
 * has no timeout for that case.
 */
async function endFrozenBlockers(database: Database, blocked: Connection, frozenAfterMs: number): Promise<void> {
  await database.query(
    `select pg_terminate_backend(pid) from pg_stat_activity
     where pid = any(pg_blocking_pids($1)) and application_name = current_setting('application_name')
       and usename = session_user and state = 'active'
       and wait_event in ('ClientRead', 'ClientWrite') and query_start < now() - $2 * interval '1 ms'`,
    [serverProcessOf(blocked), frozenAfterMs],
  )
}

export async function inTransaction<T>(
  database: Database,
  work: (connection: Connection) => Promise<T>,
  frozenAfterMs = FROZEN_AFTER_MS,
): Promise<T> {
  const connection = await database.connect()
  const watch = setInterval(
    () => endFrozenBlockers(database, connection, frozenAfterMs).catch(() => {}),
    frozenAfterMs / 3,
  )
  let broken = false
  try {
    await connection.query('begin')
    const result = await work(connection)
    await connection.query('commit')
    return result
  } catch (error) {
    await connection.query('rollback').catch(() => {
      broken = true
    })
    throw error
  } finally {
    clearInterval(watch)
    connection.release(broken)
  }
}

/** Waits for a named lock, which is held until the transaction ends. */
export async function lockUntilCommit(connection: Connection, name: string): Promise<void> {
  await connection.query('select pg_advisory_xact_lock(hashtextextended($1, 0))', [name])
}

/**
 * Runs `work` while holding a named lock. Gives null at once if another process holds it. A holder that freezes loses
 * the lock, so `work` must fence its own writes, or make them on the connection that holds it.
 */
export async function whileHolding<T>(
  database: Database,
  name: string,
  work: (connection: Connection) => Promise<T>,
): Promise<T | null> {
  const connection = await database.connect()
  let heartbeat: NodeJS.Timeout | undefined
  let broken = true
  try {
    const { rows } = await connection.query(
      `select case when pg_try_advisory_lock(hashtextextended($1, 0))
         then set_config('idle_session_timeout', $2, false) end is not null as held`,
      [name, String(FROZEN_AFTER_MS)],
    )
    broken = rows[0].held
    if (!rows[0].held) return null
    let beat: Promise<unknown> = Promise.resolve()
    heartbeat = setInterval(() => {
      beat = beat.then(() => connection.query('select')).catch(() => {})
    }, FROZEN_AFTER_MS / 5)
    const result = await work(connection)
    clearInterval(heartbeat)
    await beat
    broken = await connection.query('select pg_advisory_unlock_all(); reset idle_session_timeout').then(
      () => false,
      () => true,
    )
    return result
  } finally {
    clearInterval(heartbeat)
    // Closing the connection frees the lock whatever state a failure left it in.
    connection.release(broken)
  }
}

/**
 * Loads CSV without a header, in which only an unquoted empty cell is null. `table` is SQL; `columns` are names.
 * Given pieces, Postgres stores each while the next is being made.
 */
export async function copyCsv(
  connection: Connection,
  table: string,
  columns: readonly string[],
  csv: string | Buffer | Iterable<Buffer>,
): Promise<void> {
  const copy = connection.query(copyFrom(`copy ${table} (${columns.map(quoteName).join(',')}) from stdin (format csv)`))
  await pipeline(typeof csv === 'string' || Buffer.isBuffer(csv) ? [csv] : csv, copy)
}

/** The rows of a query as CSV in the form that `copyCsv` reads. The query can have no parameters. */
export async function* selectCsv(database: Database, selectSql: string): AsyncIterable<Buffer> {
  const connection = await database.connect()
  let broken = true
  try {
    yield* connection.query(copyTo(`copy (${selectSql}) to stdout (format csv)`))
    broken = false
  } finally {
    connection.release(broken)
  }
}
