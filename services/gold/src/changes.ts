/** What has changed in a silver table since gold's last pass. */
import { bytesOf, type DataFile } from '@weir/delta'
import { datesChangedAfter } from '@weir/progress'
import type { Queryable } from '@weir/runtime'
import type { SilverView } from './silver-view.ts'

/** Past this size of replaced and new files, finding the changed rows costs more than it saves. */
const COMPARED_BYTES_MAX = 32 * 2 ** 20

/** The version of the lake's table and the outbox entry that gold's figures include. */
export interface Position {
  version: number
  entry: number
}

/**
 * The dates that can have changed, or null if they are unknown. The Delta log also has other writers' commits, and
 * silver's own record also has the rows that came and went between two commits.
 */
export async function changedDates(database: Queryable, view: SilverView, since: Position): Promise<string[] | null> {
  const { table, snapshot } = view
  const partitions = await table.changedPartitions(since.version, snapshot.version)
  if (partitions === 'unknown') return null
  const inLog = partitions.flatMap((values) => values.event_date ?? [])
  return [...new Set([...inLog, ...(await datesChangedAfter(database, table.path, since.entry))])]
}

function without(files: readonly DataFile[], others: readonly DataFile[]): DataFile[] {
  const paths = new Set(others.map(({ path }) => path))
  return files.filter(({ path }) => !paths.has(path))
}

/**
 * A query for the rows that only one of two views has on these dates. `_weight` is positive in a row that has come, and
 * negative in one that has gone. A row that was only copied, or changed in a column that gold does not read, cancels
 * out. Null if too many files have changed.
 */
export async function changedRowsSql(
  before: SilverView,
  after: SilverView,
  dates: readonly string[],
): Promise<string | null> {
  const [earlier, later] = [before.filesOn(dates), after.filesOn(dates)]
  const [removed, added] = [without(earlier, later), without(later, earlier)]
  if (before.columns !== after.columns || bytesOf([...removed, ...added]) > COMPARED_BYTES_MAX) return null
  const terms: [weight: number, rows: string | null][] = [
    [1, await after.fileRows(added)],
    [-1, await after.replacedRows(dates)],
    [1, after.overlayRows(dates)],
    [-1, await before.fileRows(removed)],
    [1, await before.replacedRows(dates)],
    [-1, before.overlayRows(dates)],
  ]
  const weighted = terms.flatMap(([weight, rows]) =>
    rows === null ? [] : `select *, ${weight} as _sign from (${rows})`,
  )
  return `select ${after.columns}, sum(_sign)::integer as _weight from (${weighted.join(' union all ')})
    group by ${after.columns} having _weight <> 0`
}

/** A query for the `event_date` of those changed rows that alter which values these columns hold, or how often. */
export function datesWithOtherValuesSql(changedRows: string, columns: readonly string[]): string {
  return `select event_date from ${changedRows} group by event_date, ${columns.join(', ')} having sum(_weight) <> 0`
}
