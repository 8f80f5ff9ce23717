import type { Micros } from '@weir/contracts'
import { type Queryable, quickArray, selectRows, together } from '@weir/runtime'
import type { EnrichedOrder } from '../enriched-order.ts'
import {
  type DeviceEvent,
  emptyHistory,
  type GeoEvent,
  type PastOrder,
  type Refund,
  type UserHistory,
  type UserRecord,
} from '../facts.ts'
import { DAY, WINDOW } from '../time.ts'
import { selectList } from './columns.ts'

/** An order that counts as history although it is new, or differs from its stored row. */
export type UnstoredOrder = PastOrder & { user_id: string | null }

/** A user, and the times of the first and last order whose features are wanted. */
interface Span {
  user: string
  first: Micros
  last: Micros
  /** Stored orders are read up to this time. */
  until: Micros
  targets: EnrichedOrder[]
  history: UserHistory
}

interface Tagged {
  span: number
}

/** Gives a way to run a `select` once for each span, as `s`, with its rows tagged by the span's index. */
function forEachOf(database: Queryable, spans: readonly Span[]): <T>(select: string) => Promise<(T & Tagged)[]> {
  const values = (['user', 'first', 'last', 'until'] as const).map((name) =>
    quickArray(spans.map((span) => span[name])),
  )
  return async (select) => {
    if (spans.length === 0) return []
    return selectRows(
      database,
      `select s.position::int - 1 as span, found.*
       from unnest($1::text[], $2::bigint[], $3::bigint[], $4::bigint[])
         with ordinality s(user_id, first, last, until, position),
       lateral (${select} offset 0) found`,
      values,
    )
  }
}

function within(table: string, columns: string, reach: Micros, end = 's.last'): string {
  return `select ${columns} from history.${table}
    where user_id = s.user_id and created_ts > s.first - ${reach} and created_ts <= ${end}`
}

const ORDERS = within('orders', '_key as order_id, created_ts, total_amount, currency, _verdicts', WINDOW, 's.until')
const GEO_EVENTS = within('geo_events', selectList('geo_events', 'user_id'), DAY)
const DEVICE_COLUMNS = selectList('devices', 'user_id')
const DEVICES = within('devices', DEVICE_COLUMNS, WINDOW)
const USER_COLUMNS = selectList('users', 'user_id')
const USER_RECORDS = `select ${USER_COLUMNS} from history.users where user_id = s.user_id`
/** Most users have fewer records than this, and one look-up gives them all. */
const USER_RECORDS_MAX = 8
/** For a user with more: the records during the span, and the nearest ones outside it that have a tier or a signup. */
const NEAREST_USER_RECORDS = [
  `${USER_RECORDS} and created_ts <= s.first and risk_tier is not null order by created_ts desc fetch first row with ties`,
  `${USER_RECORDS} and created_ts <= s.first and signup_ts is not null order by created_ts desc fetch first row with ties`,
  within('users', USER_COLUMNS, 0),
  `${USER_RECORDS} and created_ts > s.last and signup_ts is not null order by created_ts fetch first row with ties`,
]
  .map((select) => `(${select})`)
  .join(' union ')
const REFUNDS = `select _key, created_ts, kind, is_fraud from history.refunds
  where _owner = s.user_id and created_ts <= s.last and (created_ts > s.first - ${WINDOW} or kind = 'chargeback' or is_fraud)`
const OLDER_ORDERS = `select from history.orders where user_id = s.user_id and created_ts <= s.first - ${WINDOW}`

/** `chargeback_rate` divides by all earlier orders. They are counted only for the few users who have a chargeback. */
async function countOlderOrders(database: Queryable, spans: readonly Span[]): Promise<void> {
  const charged = (span: Span): boolean => span.history.refunds.some((refund) => refund.kind === 'chargeback')
  const hasEarlier = (span: Span): boolean => span.history.orders.some((order) => order.created_ts < span.first)
  const groups: [Span[], string][] = [
    [spans.filter(charged), OLDER_ORDERS],
    [spans.filter((span) => !charged(span) && !hasEarlier(span)), `${OLDER_ORDERS} limit 1`],
  ]
  for (const [group, older] of groups) {
    for (const row of await forEachOf(database, group)<{ count: number }>(`select count(*) from (${older}) older`)) {
      ;(group[row.span] as Span).history.ordersLeftOut = row.count
    }
  }
}

async function narrowUserRecords(database: Queryable, spans: readonly Span[]): Promise<void> {
  const busy = spans.filter((span) => span.history.users.length === USER_RECORDS_MAX)
  for (const span of busy) span.history.users = []
  for (const row of await forEachOf(database, busy)<UserRecord>(NEAREST_USER_RECORDS)) {
    busy[row.span]?.history.users.push(row)
  }
}

/** A session's device event counts however old it is, so a session with none in the window is looked up in older events. */
async function addOlderSessions(database: Queryable, spans: readonly Span[]): Promise<void> {
  const wanted = spans.flatMap((span) => {
    const starts = new Map<string | null, Micros>()
    for (const { session_id, created_ts } of span.history.devices) {
      if (created_ts < (starts.get(session_id) ?? Infinity)) starts.set(session_id, created_ts)
    }
    const unmatched = span.targets.filter(
      (order) => order.session_id !== null && (starts.get(order.session_id) ?? Infinity) > order.created_ts,
    )
    return unmatched.length === 0 ? [] : [{ span, sessions: new Set(unmatched.map((order) => order.session_id)) }]
  })
  const pairs = wanted.flatMap(({ span, sessions }) => [...sessions].map((session) => ({ span, session })))
  if (pairs.length === 0) return
  const rows = await selectRows<DeviceEvent & { pair: number }>(
    database,
    `select s.position::int - 1 as pair, found.*
     from unnest($1::text[], $2::text[], $3::bigint[]) with ordinality s(user_id, session_id, first, position),
     lateral (select ${DEVICE_COLUMNS} from history.devices
       where user_id = s.user_id and session_id = s.session_id and created_ts <= s.first - ${WINDOW} offset 0) found`,
    [pairs.map(({ span }) => span.user), pairs.map(({ session }) => session), pairs.map(({ span }) => span.first)],
  )
  for (const row of rows) pairs[row.pair]?.span.history.devices.push(row)
}

/**
 * What the users of these orders had done up to them. An unstored order takes the place of a stored one with its id.
 * For the users in `loaded`, `unstored` has every order from their first to their last in `orders`.
 */
export async function loadUserHistories(
  database: Queryable,
  orders: readonly EnrichedOrder[],
  unstored: readonly UnstoredOrder[],
  loaded?: ReadonlySet<string>,
): Promise<Map<string, UserHistory>> {
  const spans: Span[] = []
  for (const [user, targets] of Map.groupBy(orders, (order) => order.user_id)) {
    if (user === null) continue
    const first = targets.reduce((time, order) => Math.min(time, order.created_ts), Infinity)
    const last = targets.reduce((time, order) => Math.max(time, order.created_ts), -Infinity)
    spans.push({ user, first, last, until: loaded?.has(user) ? first - 1 : last, targets, history: emptyHistory() })
  }
  const historyOf = (row: Tagged): UserHistory => (spans[row.span] as Span).history
  const histories = new Map(spans.map((span) => [span.user, span.history]))
  const replaced = new Map(unstored.map((order) => [order.order_id, order]))

  const selectEach = forEachOf(database, spans)
  const [pastOrders, users, devices, geoEvents, refunds] = await together(
    database,
    () => selectEach<PastOrder>(ORDERS),
    () => selectEach<UserRecord>(`${USER_RECORDS} limit ${USER_RECORDS_MAX}`),
    () => selectEach<DeviceEvent>(DEVICES),
    () => selectEach<GeoEvent>(GEO_EVENTS),
    () => selectEach<Refund>(REFUNDS),
  )
  for (const row of pastOrders) if (!replaced.has(row.order_id)) historyOf(row).orders.push(row)
  for (const order of replaced.values()) if (order.user_id !== null) histories.get(order.user_id)?.orders.push(order)
  for (const row of users) historyOf(row).users.push(row)
  for (const row of devices) historyOf(row).devices.push(row)
  for (const row of geoEvents) historyOf(row).geo_events.push(row)
  for (const row of refunds) historyOf(row).refunds.push(row)
  await together(
    database,
    () => countOlderOrders(database, spans),
    () => addOlderSessions(database, spans),
    () => narrowUserRecords(database, spans),
  )
  return histories
}
