import { type Row, type Stream, streamNamed } from '@weir/contracts'
import { HISTORY_FIELDS, hashText, KEYED_BY_HASH } from '@weir/features'
import { type Connection, copyCsv, IN_KEYS, quoteName, selectByKeys, selectRows } from '@weir/runtime'
import { cellWriter, csvPieces } from './csv.ts'
import { type Arrival, type DedupInfo, dedupColumnsOf } from './identity.ts'
import { ORDER_FACT_COLUMNS } from './order-facts.ts'

const KEPT_FIELDS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({ ...HISTORY_FIELDS, orders: ORDER_FACT_COLUMNS, refunds: [...HISTORY_FIELDS.refunds, '_owner'] }),
)

/**
 * False for a tenant's own stream, even one named fx_rates, which has another topic. A tenant's definition can change
 * with no rebuild, so its stored keys and times need not be those that its events would get today.
 */
export function isBuiltIn({ name, topic }: Stream): boolean {
  return streamNamed(name)?.topic === topic
}

/** Whether the stream feeds `orders_enriched`. */
export function isCommerce(stream: Stream): boolean {
  return KEPT_FIELDS.has(stream.name) && isBuiltIn(stream)
}

/** Of other streams only the `DedupInfo` is kept, in schema `seen`. */
export function historyTable(stream: Stream): string {
  return `${isCommerce(stream) ? 'history' : 'seen'}.${quoteName(stream.name)}`
}

export async function createHistoryTable(connection: Connection, stream: Stream): Promise<void> {
  if (!isCommerce(stream)) {
    await connection.query(
      `create table if not exists ${historyTable(stream)} (like history.marks, primary key (_key))`,
    )
  }
}

const isKeyedByHash = (stream: Stream): boolean => isCommerce(stream) && KEYED_BY_HASH.includes(stream.name)

type Implied = Partial<Record<keyof DedupInfo, string>>

/** An event with no id has no other version, so the stored copy can count as the first in the log. */
const IMPLIED_BY_HASH: Implied = {
  _hash: hashText('_key'),
  _version: 'null',
  _partition: '0',
  _offset: '0',
  _received: '0',
}

/** SQL for the members of `DedupInfo` that the stream's table has no column for. */
function impliedOf(stream: Stream): Implied {
  if (!isCommerce(stream) || stream.name === 'fx_rates') return {}
  const own = isKeyedByHash(stream) ? IMPLIED_BY_HASH : stream.name === 'orders' ? { _version: 'updated_ts' } : {}
  return { _time: 'created_ts', ...own }
}

function dedupList(stream: Stream, names: readonly (keyof DedupInfo)[]): string {
  const key = isKeyedByHash(stream) ? hashText('_key') : '_key'
  const sql: Implied = { _key: key, _hash: hashText('_hash'), ...impliedOf(stream) }
  return names.map((name) => `${sql[name] ?? name} as ${name}`).join(', ')
}

function withKeys(stream: Stream): string {
  const keys = isKeyedByHash(stream) ? '= any(array(select unnest($1::uuid[])))' : IN_KEYS
  return `${historyTable(stream)} where _key ${keys}`
}

/** Locks the rows, since an event with the same key can be in another worker's partition. */
export async function loadDedupInfo(
  connection: Connection,
  stream: Stream,
  keys: string[],
): Promise<Map<string, DedupInfo>> {
  const sql = `select ${dedupList(stream, dedupColumnsOf(stream))} from ${withKeys(stream)} for update`
  return new Map((await selectByKeys<DedupInfo>(connection, sql, keys)).map((dedup) => [dedup._key, dedup]))
}

export async function isAllStored(
  connection: Connection,
  stream: Stream,
  events: readonly Arrival[],
): Promise<boolean> {
  const keys = [...new Set(events.map(({ dedup }) => dedup._key))]
  const sql = `select count(*) from ${withKeys(stream)}`
  return ((await selectByKeys<{ count: number }>(connection, sql, keys))[0]?.count ?? 0) === keys.length
}

type PlacedEvent = Pick<DedupInfo, '_key' | '_time' | '_partition' | '_offset'>

/** The stored events of a tenant that came from these records of the log. No index serves this: it reads the whole table. */
export async function storedEventsAt(
  connection: Connection,
  stream: Stream,
  origins: readonly { partition: number; offset: number }[],
): Promise<PlacedEvent[]> {
  if (origins.length === 0) return []
  // The pairs are matched here, since with outdated statistics Postgres would join them by a nested loop.
  const wanted = new Set(origins.map(({ partition, offset }) => `${partition}/${offset}`))
  const dedups = await selectRows<PlacedEvent>(
    connection,
    `select _key, _time, _partition, _offset from ${historyTable(stream)} where _offset = any($1::bigint[])`,
    [origins.map(({ offset }) => offset)],
  )
  return dedups.filter(({ _partition, _offset }) => wanted.has(`${_partition}/${_offset}`))
}

const MOVABLE: readonly (keyof DedupInfo)[] = ['_partition', '_offset', '_received', '_earliest']

export async function updatePositions(
  connection: Connection,
  stream: Stream,
  dedups: readonly DedupInfo[],
): Promise<void> {
  if (dedups.length === 0) return
  const names = dedupColumnsOf(stream).filter((name) => MOVABLE.includes(name))
  await selectRows(
    connection,
    `update ${historyTable(stream)} stored set (${names}) = (${names.map((name) => `m.${name}`)})
     from unnest($1::text[], ${names.map((_, index) => `$${index + 2}::bigint[]`)}) m(_key, ${names})
     where stored._key = m._key and stored._key ${IN_KEYS}`,
    ['_key' as const, ...names].map((name) => dedups.map((dedup) => dedup[name])),
  )
}

export type StoredRow = Row & Pick<DedupInfo, '_key' | '_time'>

/** Deletes the rows with these keys, and gives them. */
export function deleteEvents(connection: Connection, stream: Stream, keys: readonly string[]): Promise<StoredRow[]> {
  // Of two columns with one name, the later is read.
  const sql = `delete from ${withKeys(stream)} returning *, ${dedupList(stream, ['_key', '_time'])}`
  return selectByKeys<StoredRow>(connection, sql, keys)
}

export async function storeEvents(
  connection: Connection,
  stream: Stream,
  events: Iterable<{ dedup: DedupInfo; row: Row }>,
): Promise<void> {
  const kept = (isCommerce(stream) && KEPT_FIELDS.get(stream.name)) || []
  const dedups = dedupColumnsOf(stream).filter((name) => !(name in impliedOf(stream)))
  const [writeDedup, writeKept] = [cellWriter(dedups), cellWriter(kept)]
  const pieces = csvPieces(events, (csv, { dedup, row }) => {
    writeDedup(csv, dedup)
    writeKept(csv, row)
  })
  await copyCsv(connection, historyTable(stream), [...dedups, ...kept], pieces)
}
