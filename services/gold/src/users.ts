/** Keeps the user scores at the 30 days up to the newest order that is not in the future. */
import { dateIn, type Micros } from '@weir/contracts'
import { WINDOW } from '@weir/features'
import { columnsChecked, type Expectation, ORDERS, passingRowsSql } from '@weir/quality'
import { ORDERS_ENRICHED, wallClockSql } from '@weir/tables'
import { selectGroupsSql } from './gold-table.ts'
import type { Pass, PassResult, TableSet } from './pass.ts'
import { storeRows } from './store-rows.ts'
import { SCORED_COLUMNS, USER_SCORES } from './user-scores.ts'

/** With more changed users than this, all are scored. */
const CHANGED_USERS_MAX = 20_000

/** The times of the newest order up to `now` and of the first after it. */
async function ordersAround(pass: Pass, now: Micros): Promise<{ newest: Micros | null; next: Micros | null }> {
  const orders = pass.view(ORDERS_ENRICHED)
  async function firstFound(dates: readonly string[], aggregate: string): Promise<Micros | null> {
    for (const date of dates) {
      const [row] = await pass.lake.duck.all<{ found: Micros | null }>(
        `select (${aggregate})::double as found from (select epoch_us(created_ts) as time from ${await orders.rowsOn([date])})`,
      )
      if (row && row.found !== null) return row.found
    }
    return null
  }
  const [{ dates }, today] = [orders, dateIn(pass.settings.timezone, now)]
  return {
    newest: await firstFound(dates.filter((date) => date <= today).reverse(), `max(time) filter (time <= ${now})`),
    next: await firstFound(
      dates.filter((date) => date >= today),
      `min(time) filter (time > ${now})`,
    ),
  }
}

/** The orders after one time, up to and including another, and the dates that they can be on. */
async function ordersBetween(pass: Pass, after: Micros, until: Micros): Promise<{ rows: string; dates: string[] }> {
  const orders = pass.view(ORDERS_ENRICHED)
  const [min, max] = [dateIn(pass.settings.timezone, after), dateIn(pass.settings.timezone, until)]
  const dates = after === until ? [] : orders.dates.filter((date) => date >= min && date <= max)
  const during = `created_ts > make_timestamptz(${after}::bigint) and created_ts <= make_timestamptz(${until}::bigint)`
  return { rows: `(from ${await orders.rowsOn(dates)} where ${during})`, dates }
}

/** The users who have a changed order, or one that has entered or left the window. Null if there are too many. */
async function changedUsers(pass: Pass, changedRows: string, ends: Micros[]): Promise<string[] | null> {
  const [from, to] = [Math.min(...ends), Math.max(...ends)]
  const edges = [await ordersBetween(pass, from, to), await ordersBetween(pass, from - WINDOW, to - WINDOW)]
  const all = [changedRows, ...edges.map(({ rows }) => rows)].map((rows) => `select user_id from ${rows}`)
  const users = await pass.lake.duck.all<{ user_id: string }>(
    `select distinct user_id from (${all.join(' union all ')}) where user_id is not null limit ${CHANGED_USERS_MAX + 1}`,
  )
  return users.length > CHANGED_USERS_MAX ? null : users.map((user) => user.user_id)
}

export function usersTableSet(expectations: readonly Expectation[]): TableSet {
  /** The end of the window of the stored scores, if this worker knows it. */
  let storedEnd: Micros | null = null

  /** Scores these users, or with null all. */
  async function score(pass: Pass, end: Micros, users: string[] | null, isAsked: boolean): Promise<void> {
    const { rows, dates } = await ordersBetween(pass, end - WINDOW, end)
    const passes = passingRowsSql(expectations, ORDERS, wallClockSql(pass.settings.timezone, dates))
    // These scores span dates, so a held date cannot keep its old share of them. Its failing rows are left out instead.
    const source = `(from ${rows} where user_id is not null and ${passes})`
    const gold = USER_SCORES
    if (users === null)
      return storeRows(pass, [{ gold, rows: gold.select(source), keys: null, mode: isAsked ? 'replace' : 'compare' }])
    await pass.lake.withRows(
      [{ name: 'user_id', type: 'string' }],
      users.map((user) => [user]),
      (listed) => storeRows(pass, [{ gold, rows: selectGroupsSql(gold, source, listed), keys: users, mode: 'patch' }]),
    )
  }

  async function compute(pass: Pass): Promise<PassResult> {
    if (!pass.continues) storedEnd = null
    const dates = await pass.changedDates(ORDERS_ENRICHED)
    const isAsked = dates === null || pass.ranges.length > 0
    const changed = isAsked ? null : await pass.changedRows(ORDERS_ENRICHED, dates)
    if (!isAsked && !pass.expired) {
      const changes = changed === null ? dates : await pass.lake.duck.all(`select 1 from ${changed} limit 1`)
      if (changes.length === 0) return 'unchanged'
    }
    const { newest, next } = await ordersAround(pass, Date.now() * 1000)
    const end = newest ?? 0
    const users = changed === null || storedEnd === null ? null : await changedUsers(pass, changed, [storedEnd, end])
    if (users?.length !== 0) await score(pass, end, users, isAsked)
    storedEnd = end
    return { expiresAtMs: next === null ? null : Math.ceil(next / 1000) }
  }

  const columns = [...new Set([...SCORED_COLUMNS, ...columnsChecked(expectations, ORDERS)])]
  return { name: 'users', tables: [USER_SCORES], sources: [{ path: ORDERS_ENRICHED, columns }], compute }
}
