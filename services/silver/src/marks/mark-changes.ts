/** Which marks a change to each commerce stream leaves. */
import { isGuest } from '@weir/books'
import type { Micros, Row } from '@weir/contracts'
import {
  DAY,
  type DeviceUser,
  FOREVER,
  firstDifference,
  forgetSightings,
  type Ranges,
  rangeArrays,
  storeSightings,
  WINDOW,
  widen,
} from '@weir/features'
import { selectRows } from '@weir/runtime'
import type { OrderFact } from '../order-facts.ts'
import { Change, ownerOf, type Work } from './marks.ts'

/** An event's row in history before and after a change. It lacks the first if it is new, and the second if it is removed. */
export interface RowChange<T = Row> {
  key: string
  before: T | undefined
  after: T | undefined
}

type MarkChanges<T> = (work: Work, changes: readonly RowChange<T>[]) => void | Promise<void>

function oldAndNew<T>(changes: readonly RowChange<T>[]): T[] {
  const rows: T[] = []
  for (const { before, after } of changes) {
    if (before) rows.push(before)
    if (after) rows.push(after)
  }
  return rows
}

/** Leaves out the rows that a replay has stored again as they were, and that so change no later order. */
function differing<T extends object>(changes: readonly RowChange<T>[]): RowChange<T>[] {
  const isSame = (before: T, after: T): boolean =>
    Object.entries(before).every(([name, value]) => name.startsWith('_') || value === after[name as keyof T])
  return changes.filter(({ before, after }) => !before || !after || !isSame(before, after))
}

const SPENDING = ['user_id', 'created_ts', 'total_amount', 'currency'] as const

const orders: MarkChanges<OrderFact> = ({ marks }, changes) => {
  for (const { key, before, after } of changes) {
    if (after) marks.countForMerchant(after, 1)
    if (!before) {
      marks.add('orders', [key, Change.added])
      continue
    }
    marks.countForMerchant(before, -1)
    marks.add('orders', [key, Change.replaced, ownerOf({ order_id: key, user_id: before.user_id })])
    const isSameSpending = after && SPENDING.every((name) => before[name] === after[name])
    const unaffected = isSameSpending ? firstDifference(before._verdicts, after._verdicts) : 0
    for (const { user_id, created_ts } of after ? [before, after] : [before])
      marks.addRange(user_id, created_ts + unaffected, created_ts + WINDOW)
  }
}

const ofOrder: MarkChanges<{ order_id: string | null }> = ({ marks }, changes) => {
  for (const { order_id } of oldAndNew(changes)) if (order_id !== null) marks.add('orders', [order_id, Change.none])
}

const refunds: MarkChanges<{ order_id: string | null; _owner: string | null; created_ts: Micros }> = (
  work,
  changes,
) => {
  ofOrder(work, changes)
  for (const { key } of changes) work.marks.add('refunds', [key])
  for (const { _owner, created_ts } of oldAndNew(changes)) work.marks.addRange(_owner, created_ts, FOREVER)
}

interface UserEvent {
  user_id: string
  created_ts: Micros
}

/** A user's first record with a `signup_ts` also gives the orders before it their account age. */
const users: MarkChanges<UserEvent & { signup_ts: Micros | null }> = async ({ connection, marks }, changes) => {
  const signups: Ranges = new Map()
  for (const { user_id, created_ts, signup_ts } of oldAndNew(differing(changes))) {
    marks.addRange(user_id, created_ts, FOREVER)
    if (signup_ts !== null) widen(signups, user_id, created_ts, created_ts)
  }
  if (signups.size === 0) return
  const firsts = await selectRows<{ id: string }>(
    connection,
    `select id from unnest($1::text[], $2::bigint[]) r(id, first) where not exists (
       select from history.users where user_id = r.id and created_ts < r.first and signup_ts is not null offset 0)`,
    rangeArrays(signups).slice(0, 2),
  )
  for (const { id } of firsts) marks.addRange(id, -FOREVER, FOREVER)
}

const geo_events: MarkChanges<UserEvent> = ({ marks }, changes) => {
  for (const { user_id, created_ts } of oldAndNew(differing(changes)))
    marks.addRange(user_id, created_ts, created_ts + DAY)
}

const devices: MarkChanges<DeviceUser> = async ({ connection, marks, settings }, changes) => {
  const known = changes.filter(({ before, after }) => !isGuest(((after ?? before) as DeviceUser).user_id, settings))
  for (const { user_id, created_ts } of oldAndNew(differing(known))) marks.addRange(user_id, created_ts, FOREVER)
  const seen = known.flatMap(({ after }) => after ?? [])
  const removed = known.flatMap(({ before, after }) => (after ? [] : (before as DeviceUser)))
  for (const first of [...(await storeSightings(connection, seen)), ...(await forgetSightings(connection, removed))])
    marks.add('devices', [first.device_id, first.created_ts])
}

const fx_rates: MarkChanges<{ date: string }> = ({ marks, settings }, changes) => {
  if (settings.currency === null) return
  // One key for all dates: a date's orders can use the rates of several dates, and are then read only once.
  for (const { date } of oldAndNew(changes)) marks.add('rates', ['', date])
}

const BY_STREAM = { orders, payments: ofOrder, labels: ofOrder, refunds, users, geo_events, devices, fx_rates }

/** History must already have the changes. */
export async function markChanges(work: Work, stream: string, changes: readonly RowChange[]): Promise<void> {
  await (BY_STREAM[stream as keyof typeof BY_STREAM] as unknown as MarkChanges<Row>)(work, changes)
}
