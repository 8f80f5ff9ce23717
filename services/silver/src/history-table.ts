import type { Row, Stream } from '@weir/contracts'
import { IN_KEYS, selectByKeys, selectRows } from '@weir/features'
import { type Connection, copyCsv, quoteName } from '@weir/runtime'
import { cellWriter, csvPieces } from './csv.ts'
import { MARK_COLUMNS, type Mark } from './identity.ts'

/** The fields that history keeps of the events around orders: those that features read. */
const KEPT_FIELDS: ReadonlyMap<string, readonly string[]> = new Map([
  ['payments', ['order_id', 'created_ts', 'payment_outcome', 'is_3ds_authenticated', 'payment_risk_score']],
  ['labels', ['order_id', 'created_ts', 'is_fraud']],
  ['refunds', ['order_id', 'user_id', 'created_ts', 'amount', 'currency', 'kind', 'is_fraud']],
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

/** Whether the stream feeds `orders_enriched`. */
export function isCommerce(stream: Stream): boolean {
  return stream.name === 'orders' || KEPT_FIELDS.has(stream.name)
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

/** The hash is stored as a uuid for its size, and Postgres prints those with hyphens. */
const MARKS = MARK_COLUMNS.map((name) => (name === '_hash' ? `encode(uuid_send(_hash), 'hex') as _hash` : name)).join()

export async function loadMarks(connection: Connection, stream: Stream, keys: string[]): Promise<Map<string, Mark>> {
  const sql = `select ${MARKS} from ${historyTable(stream)} where _key ${IN_KEYS}`
  return new Map((await selectByKeys<Mark>(connection, sql, keys)).map((mark) => [mark._key, mark]))
}

export async function moveMarks(connection: Connection, stream: Stream, marks: readonly Mark[]): Promise<void> {
  if (marks.length === 0) return
  await selectRows(
    connection,
    `update ${historyTable(stream)} stored set (_partition, _offset, _received) = (m._partition, m._offset, m._received)
     from unnest($1::text[], $2::int[], $3::bigint[], $4::bigint[]) m(_key, _partition, _offset, _received)
     where stored._key = m._key and stored._key ${IN_KEYS}`,
    (['_key', '_partition', '_offset', '_received'] as const).map((name) => marks.map((mark) => mark[name])),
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
  const kept = KEPT_FIELDS.get(stream.name) ?? []
  const [writeMark, writeKept] = [cellWriter(MARK_COLUMNS), cellWriter(kept)]
  const pieces = csvPieces(events, (csv, { mark, row }) => {
    writeMark(csv, mark)
    writeKept(csv, row)
  })
  await copyCsv(connection, historyTable(stream), [...MARK_COLUMNS, ...kept], pieces)
}
