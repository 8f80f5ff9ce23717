import { type Duck, sqlName, sqlText } from '@weir/delta'
import { type WallClockSql, wallClockSql } from '@weir/tables'
import { type Expectation, GATED_KEYS, type GatedTable, isRowExpectation, type RowExpectation } from './expectation.ts'
import { type Result, resultOf } from './results.ts'

const EXAMPLE_CHARS_MAX = 80
const UTC = wallClockSql('UTC', [])

function literal(value: string | number | boolean): string {
  return typeof value === 'string' ? sqlText(value) : String(value)
}

/** True for a row that fails; false or null for one that passes. Null for `unique`, which no row fails by itself. */
function failsSql(expectation: RowExpectation, clock: WallClockSql): string | null {
  const column = sqlName(expectation.column)
  switch (expectation.kind) {
    case 'unique':
      return null
    case 'not_null':
      return `${column} is null`
    case 'range':
      return `${column} < ${expectation.min ?? 'null'} or ${column} > ${expectation.max ?? 'null'}`
    case 'accepted_values':
      return `${column} not in (${expectation.values.map(literal).join(', ')})`
    case 'on_event_date':
      return `${clock(column)}::date <> event_date`
  }
}

function failureCountSql(expectation: RowExpectation, clock: WallClockSql): string {
  const fails = failsSql(expectation, clock)
  const column = sqlName(expectation.column)
  return fails === null ? `count(${column}) - count(distinct ${column})` : `count(*) filter (${fails})`
}

function onTable(expectations: readonly Expectation[], table: GatedTable): RowExpectation[] {
  return expectations.filter(isRowExpectation).filter((expectation) => expectation.table === table)
}

/** An SQL condition for the rows that pass every expectation of severity `error`, apart from `unique`. */
export function passingRowsSql(
  expectations: readonly Expectation[],
  table: GatedTable,
  clock: WallClockSql = UTC,
): string {
  const errors = onTable(expectations, table).filter(({ severity }) => severity !== 'warning')
  const failures = errors.flatMap((expectation) => failsSql(expectation, clock) ?? [])
  return `(${['false', ...failures].join(' or ')}) is not true`
}

/** The columns that checking the table reads. */
export function columnsChecked(expectations: readonly Expectation[], table: GatedTable): string[] {
  return [...new Set(['event_date', GATED_KEYS[table], ...onTable(expectations, table).map(({ column }) => column)])]
}

/**
 * A query for the `event_date` of those changed rows that can change their date's results: a row that fails by itself,
 * or that brings or takes a key or a value that must be unique. `_weight` is 1 in a new row, and -1 in one that is gone.
 */
export function datesToRecheckSql(
  expectations: readonly Expectation[],
  table: GatedTable,
  changedRows: string,
  clock: WallClockSql,
): string {
  const own = onTable(expectations, table)
  const fails = own.flatMap((expectation) => failsSql(expectation, clock) ?? [])
  const unique = new Set([
    GATED_KEYS[table],
    ...own.filter(({ kind }) => kind === 'unique').map(({ column }) => column),
  ])
  const conditions = [
    `where ${['false', ...fails].join(' or ')}`,
    ...[...unique].map((column) => `group by event_date, ${sqlName(column)} having sum(_weight) <> 0`),
  ]
  return conditions.map((condition) => `select event_date from ${changedRows} ${condition}`).join(' union all ')
}

/** One failing row of each date, in words. */
async function examplesOf(
  duck: Duck,
  relation: string,
  expectation: RowExpectation,
  clock: WallClockSql,
): Promise<Map<string, string>> {
  const column = sqlName(expectation.column)
  const key = GATED_KEYS[expectation.table]
  const shown = (name: string): string =>
    `coalesce(to_json(left(${name}::varchar, ${EXAMPLE_CHARS_MAX}))::varchar, 'null')`
  const fails = failsSql(expectation, clock)
  const failing = fails
    ? `where ${fails}`
    : `where ${column} is not null qualify count(*) over (partition by event_date, ${column}) > 1`
  const value = expectation.column === key ? '' : ` || ' with ' || ${shown(column)}`
  const rows = await duck.all<{ event_date: string; example: string }>(
    `select event_date, min('${key} ' || ${shown(key)}${value}) as example from (from ${relation} ${failing}) group by 1`,
  )
  return new Map(rows.map((row) => [row.event_date, row.example]))
}

/** A result for each date of the relation and each expectation on its table. If all pass, it costs one scan. */
export async function checkRows(
  duck: Duck,
  expectations: readonly Expectation[],
  table: GatedTable,
  relation: string,
  clock: WallClockSql,
): Promise<Result[]> {
  const own = onTable(expectations, table)
  const dates = await duck.all<Record<string, number> & { event_date: string }>(
    `select event_date, count(*) as total, ${own.map((one, at) => `${failureCountSql(one, clock)} as failed_${at}`).join(', ')}
     from ${relation} group by event_date order by event_date`,
  )
  const results: Result[] = []
  for (const [at, expectation] of own.entries()) {
    const anyFails = dates.some((date) => date[`failed_${at}`] !== 0)
    const examples = anyFails ? await examplesOf(duck, relation, expectation, clock) : undefined
    for (const { event_date, total, [`failed_${at}`]: failed } of dates) {
      const success = failed === 0
      const detail = success ? null : `${failed} of ${total} rows fail, such as ${examples?.get(event_date)}`
      results.push(resultOf(expectation, { event_date, success, rows_checked: total, rows_failed: failed, detail }))
    }
  }
  return results
}
