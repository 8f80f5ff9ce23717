import { type Row, type Stream, streamNamed } from '@weir/contracts'
import { IN_KEYS, selectByKeys, selectRows } from '@weir/features'
import { type Connection, copyCsv, quoteName } from '@weir/runtime'
import { cellWriter, csvPieces } from './csv.ts'
import { type Mark, markColumnsOf } from './identity.ts'

/** The fields that history keeps of the events around orders: those that features and the books read. */
const KEPT_FIELDS: ReadonlyMap<string, readonly string[]> = new Map([
  ['payments', ['order_id', 'created_ts', 'payment_outcome', 'is_3ds_authenticated', 'payment_risk_score']],
  ['labels', ['order_id', 'created_ts', 'is_fraud']],
  [
    'refunds',
    ['order_id', 'user_id', 'created_ts', 'amount', 'currency', 'kind', 'is_fraud', 'updated_ts', 'status', 'reason'],
  ],
  ['fx_rates', ['date', 'base', 'quote', 'rate']],
  ['users', ['user_id', 'created_ts', 'signup_ts', 'risk_tier']],
  ['geo_events', ['user_id', 'created_ts', 'country', 'country_risk_score', 'is_high_risk_country']],
  [
    'devices',
    [
      'user_id',
      'device_id',
      'created_ts',
      'session_id',
      'device_type',
      'device_os',
      'vpn_detected',
      'proxy_detected',
      'tor_detected',
      'bot_detected',
      'bot_score',
    ],
  ],
])

/**
 * A tenant's own stream is not, even one named fx_rates, which has another topic. Its definition can change with no
 * rebuild, so its stored keys and times need not be those that its events would get today.
 */
export function isBuiltIn({ name, topic }: Stream): boolean {
  return streamNamed(name)?.topic === topic
}

/** Whether the stream feeds `orders_enriched`. */
export function isCommerce(stream: Stream): boolean {
  return (stream.name === 'orders' || KEPT_FIELDS.has(stream.name)) && isBuiltIn(stream)
}

/** Of other streams only the marks are kept, in schema `seen`. */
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

export async function loadMarks(connection: Connection, stream: Stream, keys: string[]): Promise<Map<string, Mark>> {
  // The hash is stored as a uuid for its size, and Postgres prints those with hyphens.
  const columns = markColumnsOf(stream).map((name) =>
    name === '_hash' ? `encode(uuid_send(_hash), 'hex') as _hash` : name,
  )
  const sql = `select ${columns} from ${historyTable(stream)} where _key ${IN_KEYS}`
  return new Map((await selectByKeys<Mark>(connection, sql, keys)).map((mark) => [mark._key, mark]))
}

type PlacedMark = Pick<Mark, '_key' | '_time' | '_partition' | '_offset'>

/** The marks that these records of the log have made. No index serves this, so it reads the whole table. */
export async function marksAt(
  connection: Connection,
  stream: Stream,
  origins: readonly { partition: number; offset: number }[],
): Promise<PlacedMark[]> {
  if (origins.length === 0) return []
  // The pairs are matched here, since with outdated statistics Postgres would join them by a nested loop.
  const wanted = new Set(origins.map(({ partition, offset }) => `${partition}/${offset}`))
  const marks = await selectRows<PlacedMark>(
    connection,
    `select _key, _time, _partition, _offset from ${historyTable(stream)} where _offset = any($1::bigint[])`,
    [origins.map(({ offset }) => offset)],
  )
  return marks.filter(({ _partition, _offset }) => wanted.has(`${_partition}/${_offset}`))
}

const MOVABLE: readonly (keyof Mark)[] = ['_partition', '_offset', '_received', '_earliest']

export async function moveMarks(connection: Connection, stream: Stream, marks: readonly Mark[]): Promise<void> {
  if (marks.length === 0) return
  const names = markColumnsOf(stream).filter((name) => MOVABLE.includes(name))
  await selectRows(
    connection,
    `update ${historyTable(stream)} stored set (${names}) = (${names.map((name) => `m.${name}`)})
     from unnest($1::text[], ${names.map((_, index) => `$${index + 2}::bigint[]`)}) m(_key, ${names})
     where stored._key = m._key and stored._key ${IN_KEYS}`,
    ['_key' as const, ...names].map((name) => marks.map((mark) => mark[name])),
  )
}

/** Deletes the rows with these keys, and gives them. */
export function takeOut<T>(connection: Connection, table: string, keys: readonly string[]): Promise<T[]> {
  return selectByKeys<T>(connection, `delete from ${table} where _key ${IN_KEYS} returning *`, keys)
}

export async function storeEvents(
  connection: Connection,
  stream: Stream,
  events: Iterable<{ mark: Mark; row: Row }>,
): Promise<void> {
  const kept = (isCommerce(stream) && KEPT_FIELDS.get(stream.name)) || []
  const marks = markColumnsOf(stream)
  const [writeMark, writeKept] = [cellWriter(marks), cellWriter(kept)]
  const pieces = csvPieces(events, (csv, { mark, row }) => {
    writeMark(csv, mark)
    writeKept(csv, row)
  })
  await copyCsv(connection, historyTable(stream), [...marks, ...kept], pieces)
}
