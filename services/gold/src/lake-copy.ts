/** Copies the changed rows of gold from Postgres to the lake. */
import { type CommitResult, inBatches, type Lake, type Progress, sqlText, sqlType, type Table } from '@weir/delta'
import { uncopiedGold } from '@weir/progress'
import { allSettled, inTransaction, quoteText, selectCsv } from '@weir/runtime'
import { datesOf } from '@weir/tables'
import { FencedError, type Turn } from './fence.ts'
import { columnsOf, type GoldTable } from './gold-table.ts'
import { markCopied } from './uncopied.ts'

/** The id under which a gold table counts its commits, so that a stalled worker cannot put older figures back. */
const GOLD_APP_ID = 'weir-gold'

/** DuckDB holds a buffer for each date that one statement writes. */
const COMMIT_DATES_MAX = 400

export interface LakeTable {
  gold: GoldTable
  table: Table
  /** Null if the table is new, or was deleted. */
  commits: number | null
}

export async function openLakeTable(lake: Lake, gold: GoldTable): Promise<LakeTable> {
  const table = await lake.table(`gold/${gold.name}`, gold.definition)
  return { gold, table, commits: (await table.snapshot()).progress(GOLD_APP_ID) }
}

/** Makes one commit of the rows that Postgres has for these dates or users, or with null of all rows. */
async function commitRows(
  { database, lake, upkeep }: Turn,
  target: LakeTable,
  keys: readonly string[] | null,
  commit: (rows: string, progress: Progress[]) => Promise<CommitResult>,
): Promise<void> {
  const { gold, commits } = target
  const where = keys === null ? '' : `where ${gold.grain[0]} in (${[...keys.map(quoteText), 'null']})`
  const types = gold.definition.columns.map(({ name, type }) => `${name}: ${sqlText(sqlType(type))}`)
  const progress = { appId: GOLD_APP_ID, from: commits, next: (commits ?? 0) + 1 }
  const csv = selectCsv(database, `select ${columnsOf(gold)} from gold.${gold.name} ${where}`)
  const result = await lake.withTempFile(csv, '.csv', (file) => {
    const rows = `read_csv(${sqlText(file)}, columns = {${types}}, auto_detect = false, header = false, delim = ',',
      quote = '"', escape = '"', new_line = '\\n', allow_quoted_nulls = false, parallel = false, hive_partitioning = false)`
    return commit(rows, [progress])
  })
  if (result.kind === 'fenced') throw new FencedError()
  target.commits = progress.next
  upkeep.wrote(target.table)
}

/** The dates on which a table has rows, in Postgres or in the lake. */
export async function storedDates({ database }: Turn, { gold, table }: LakeTable): Promise<string[]> {
  const { rows } = await database.query(`select distinct event_date from gold.${gold.name}`)
  return [...new Set([...rows.map((row) => row.event_date), ...datesOf(await table.snapshot())])]
}

async function copyDates(turn: Turn, target: LakeTable, changed: string[] | null): Promise<void> {
  const dates = (changed ?? (await storedDates(turn, target))).sort()
  // An empty table gets a commit too, or it would be taken for a deleted one.
  for (const event_date of dates.length === 0 ? [[]] : inBatches(dates, () => 1, COMMIT_DATES_MAX)) {
    await commitRows(turn, target, event_date, (rows, progress) =>
      target.table.overwrite(`from ${rows} order by ${target.gold.grain}`, { partitions: { event_date }, progress }),
    )
  }
}

/** Rows are sorted by user, so that a merge finds one user in one file. */
function copyUsers(turn: Turn, target: LakeTable, changed: string[] | null): Promise<void> {
  const { table } = target
  return commitRows(turn, target, changed, (rows, progress) => {
    if (changed === null) return table.overwrite(`from ${rows} order by user_id`, { progress })
    const users = changed.map((user) => [user])
    return turn.lake.withRows([{ name: 'user_id', type: 'string' }], users, (listed) =>
      table.merge(`select *, _computed_at is null as _is_deleted from ${listed} left join ${rows} using (user_id)`, {
        key: ['user_id'],
        progress,
      }),
    )
  })
}

/**
 * The tables must have been opened before the turn began. A worker that has lost its turn then either finds a later
 * commit and is fenced, or commits first and leaves the rows marked for the next copy.
 */
export async function copyToLake(turn: Turn, targets: readonly LakeTable[]): Promise<void> {
  const copies = targets.map(async (target) => {
    const changed = await uncopiedGold(turn.database, target.gold.name)
    if (changed?.length === 0) return
    await (target.gold.grain[0] === 'event_date' ? copyDates : copyUsers)(turn, target, changed)
    await inTransaction(turn.database, async (connection) => {
      await turn.fence(connection)
      await markCopied(connection, target.gold)
    })
  })
  await allSettled(copies)
}
