import type { Queryable } from '@weir/runtime'
import { type Expectation, nameOf, type Severity } from './expectation.ts'

/** A row of `validation_results`. */
export interface Result {
  table_name: string
  expectation: string
  kind: string
  severity: Severity
  event_date: string | null
  success: boolean
  rows_checked: number | null
  rows_failed: number | null
  detail: string | null
}

export function resultOf(expectation: Expectation, found: Pick<Result, 'success'> & Partial<Result>): Result {
  return {
    table_name: expectation.table,
    expectation: nameOf(expectation),
    kind: expectation.kind,
    severity: expectation.severity ?? 'error',
    event_date: null,
    rows_checked: null,
    rows_failed: null,
    detail: null,
    ...found,
  }
}

export function describeResult({ table_name, expectation, detail }: Result): string {
  return `${table_name}: expected "${expectation}"${detail === null ? '' : `; ${detail}`}`
}

const COLUMNS = 'table_name, expectation, kind, severity, event_date, success, rows_checked, rows_failed, detail'

/** `runId` is null for the gate. */
export async function recordResults(database: Queryable, runId: number | null, results: Result[]): Promise<void> {
  await database.query(
    `insert into quality.validation_results (run_id, ${COLUMNS})
     select $1, ${COLUMNS} from json_populate_recordset(null::quality.validation_results, $2)`,
    [runId, JSON.stringify(results)],
  )
}

/** The results that explain a date that is still held are kept. */
export async function deleteResultsBefore(database: Queryable, time: Date): Promise<number> {
  const { rowCount } = await database.query(
    `delete from quality.validation_results results where checked_at < $1 and not exists (
       select from weir.gate_verdicts where event_date = results.event_date and reason is not null)`,
    [time],
  )
  return rowCount ?? 0
}
