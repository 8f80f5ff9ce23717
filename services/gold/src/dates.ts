/** Decides what to compute on each date that has changed. */
import { bytesOf, inBatches } from '@weir/delta'
import {
  checkDates,
  columnsChecked,
  datesToRecheckSql,
  ENTRIES,
  type Expectation,
  type GatedTable,
  HELD_DATES_SQL,
  heldDates,
  ORDERS,
  REFUNDS,
  recordDateChecks,
} from '@weir/quality'
import { inTransaction } from '@weir/runtime'
import {
  BOOKED_TABLES,
  FX_RATES,
  isInRange,
  ORDERS_ENRICHED,
  REFUND_ENTRIES,
  REFUNDS_ENRICHED,
  wallClockSql,
} from '@weir/tables'
import { convertDates, RATE_COLUMNS, REVENUE_CONVERTED } from './converted.ts'
import { type ChangedRows, sumChangedGroups, sumDates } from './date-sums.ts'
import { DATE_TABLES, ENTRY_COLUMNS, ORDER_COLUMNS } from './date-tables.ts'
import { openLakeTable, storedDates } from './lake-copy.ts'
import type { Pass, PassResult, TableSet } from './pass.ts'

/** These bound one step's memory and its Postgres transaction. The bytes are those of silver's files. */
const STEP_DATES_MAX = 400
const STEP_BYTES_MAX = 8 * 2 ** 20

const TABLES = [...DATE_TABLES, REVENUE_CONVERTED]
const GATED: readonly { table: GatedTable; path: string; summed: readonly string[] }[] = [
  { table: ORDERS, path: ORDERS_ENRICHED, summed: ORDER_COLUMNS },
  { table: REFUNDS, path: REFUNDS_ENRICHED, summed: [] },
  { table: ENTRIES, path: REFUND_ENTRIES, summed: ENTRY_COLUMNS },
]

/**
 * Every date in silver, in gold or held by the gate, so that a date whose rows are all gone is cleared and released
 * too.
 */
async function allDates(pass: Pass): Promise<string[]> {
  const inGold = await Promise.all(TABLES.map(async (gold) => storedDates(pass, await openLakeTable(pass.lake, gold))))
  return [
    ...BOOKED_TABLES.flatMap((path) => pass.view(path).dates),
    ...inGold.flat(),
    ...(await heldDates(pass.database)).map(({ date }) => date),
  ]
}

async function datesOfQueries({ lake }: Pass, queries: readonly string[]): Promise<Set<string>> {
  const rows = await lake.duck.all<{ event_date: string }>(`select distinct * from (${queries.join(' union all ')})`)
  return new Set(rows.map((row) => row.event_date))
}

async function changedRowsOn(pass: Pass, dates: readonly string[]): Promise<ChangedRows | null> {
  const changed: ChangedRows = {}
  for (const path of BOOKED_TABLES) {
    const rows = await pass.changedRows(path, pass.hasChanged(path) ? dates : [])
    if (rows === null) return null
    changed[path] = rows
  }
  return changed
}

/** If the rates have changed, corrects the converted revenue of all dates but those just computed, and gives true. */
async function followRates(pass: Pass, computed: readonly string[]): Promise<boolean> {
  if (pass.settings.currency === null || !pass.hasChanged(FX_RATES)) return false
  const { rows } = await pass.database.query(
    'select distinct event_date from gold.revenue_daily where event_date <> all($1) order by 1',
    [computed],
  )
  const dates: string[] = rows.map((row) => row.event_date)
  for (const step of inBatches(dates, () => 1, STEP_DATES_MAX)) await convertDates(pass, step, 'compare')
  return true
}

function recordComputed(pass: Pass, dates: readonly string[]): Promise<void> {
  return inTransaction(pass.database, async (connection) => {
    await pass.fence(connection)
    await connection.query(
      `insert into weir.gold_dates select date, now() from unnest($1::date[]) date where date not in ${HELD_DATES_SQL}
       on conflict (event_date) do update set computed_at = excluded.computed_at`,
      [dates],
    )
  })
}

/** What a pass does on the dates that it computes. Each is computed whole unless it is in `byGroup`. */
interface Plan {
  dates: string[]
  /** The dates that the gate need not check again. */
  checked: ReadonlySet<string>
  byGroup: ReadonlySet<string>
  changed: ChangedRows | null
}

/** The tables by date. A date that has changed in silver, or was asked for, is computed unless it fails an expectation. */
export function datesTableSet(expectations: readonly Expectation[]): TableSet {
  /** The dates that this worker has computed whole, and that have passed its expectations ever since. */
  const passing = new Set<string>()

  async function planFor(pass: Pass, candidates: string[], asked: ReadonlySet<string>): Promise<Plan> {
    const changed = candidates.length > 0 ? await changedRowsOn(pass, candidates) : null
    if (changed === null) return { dates: candidates, checked: new Set(), byGroup: new Set(), changed }
    const clock = wallClockSql(pass.settings.timezone, candidates)
    const withChanges = await datesOfQueries(
      pass,
      Object.values(changed).map((rows) => `select event_date from ${rows}`),
    )
    const toRecheck = await datesOfQueries(
      pass,
      GATED.map(({ table, path }) => datesToRecheckSql(expectations, table, changed[path] as string, clock)),
    )
    const byGroup = withChanges.intersection(passing).difference(asked)
    return { dates: [...withChanges.union(asked)].sort(), checked: byGroup.difference(toRecheck), byGroup, changed }
  }

  /** The gate's results are stored last, so that a date is not shown as released while it still has its old figures. */
  async function gateAndSum(pass: Pass, plan: Plan, dates: string[], isAsked: boolean): Promise<void> {
    const { timezone, currency } = pass.settings
    const unchecked = dates.filter((date) => !plan.checked.has(date))
    const relations: Partial<Record<GatedTable, string>> = {}
    if (unchecked.length > 0)
      for (const { table, path } of GATED) relations[table] = await pass.view(path).rowsOn(unchecked)
    const checks = await checkDates(pass.lake.duck, expectations, relations, unchecked, timezone)
    const held = new Set(checks.filter(({ reason }) => reason !== null).map(({ date }) => date))
    const passed = dates.filter((date) => !held.has(date))
    const { whole, byGroup } = Object.groupBy(passed, (date) => (plan.byGroup.has(date) ? 'byGroup' : 'whole'))
    const mode = isAsked ? 'replace' : 'compare'
    if (whole) await sumDates(pass, whole, mode)
    if (byGroup) await sumChangedGroups(pass, byGroup, plan.changed as ChangedRows)
    // The reporting currency changes only with a rebuild, after which the rows in the earlier currency must be deleted.
    if (currency !== null || pass.startsOver) await convertDates(pass, dates, mode)
    for (const { date, reason } of await recordDateChecks(pass.database, checks, pass.fence)) {
      if (reason === null) pass.logger.info(`${date} passes its expectations again and is released`)
      else pass.logger.warn(`${date} is held at its last good figures: ${reason}`)
    }
    for (const date of held) passing.delete(date)
    for (const date of passed) passing.add(date)
  }

  async function compute(pass: Pass): Promise<PassResult> {
    if (!pass.continues) passing.clear()
    const changed = await Promise.all(BOOKED_TABLES.map(pass.changedDates))
    const isAsked = (date: string): boolean => changed.includes(null) || pass.ranges.some((one) => isInRange(one, date))
    const asked = new Set(
      changed.includes(null) || pass.ranges.length > 0 ? (await allDates(pass)).filter(isAsked) : [],
    )
    const candidates = [...new Set([...changed.flatMap((own) => own ?? []), ...asked])].sort()
    const plan = await planFor(pass, candidates, asked)

    const files = Map.groupBy(pass.view(ORDERS_ENRICHED).snapshot.files, (file) => file.partitionValues.event_date)
    const bytesOn = (date: string): number => Math.max(STEP_BYTES_MAX / STEP_DATES_MAX, bytesOf(files.get(date) ?? []))
    for (const [wasAsked, dates] of Map.groupBy(plan.dates, isAsked)) {
      for (const step of inBatches(dates, bytesOn, STEP_BYTES_MAX)) await gateAndSum(pass, plan, step, wasAsked)
    }
    if (candidates.length > 0) await recordComputed(pass, candidates)
    const hasNewRates = await followRates(pass, plan.dates)
    return plan.dates.length > 0 || hasNewRates ? { expiresAtMs: null } : 'unchanged'
  }

  const gated = GATED.map(({ table, path, summed }) => ({
    path,
    columns: [...new Set([...summed, ...columnsChecked(expectations, table)])],
  }))
  return { name: 'dates', tables: TABLES, sources: [...gated, { path: FX_RATES, columns: RATE_COLUMNS }], compute }
}
