/** Writes computed rows to gold's tables in Postgres, and notes the changes for their copy to the lake. */
import { readFile } from 'node:fs/promises'
import { type Lake, sqlText } from '@weir/delta'
import { allSettled, type Connection, copyCsv, inTransaction } from '@weir/runtime'
import { columnsOf, type GoldTable } from './gold-table.ts'
import type { Pass } from './pass.ts'
import { markUncopied, UNCOPIED_KEYS_MAX } from './uncopied.ts'

export interface Write {
  gold: GoldTable
  /** A query for rows of the table. */
  rows: string
  /** The dates or users that the rows are of. Null for the whole table. */
  keys: readonly string[] | null
  /**
   * What becomes of the stored rows with those keys:
   * - `replace`: they are deleted unread, and the lake is written again, which repairs any damage.
   * - `compare`: those that differ from the new rows are replaced, and those that have no new row are deleted.
   * - `patch`: only those that have a new row are compared. A new row with no `_computed_at` deletes the stored one.
   */
  mode: 'replace' | 'compare' | 'patch'
  /** Columns in which a stored row keeps its value. */
  kept?: readonly string[]
}

function csvOf(lake: Lake, { gold, rows }: Write): Promise<Buffer> {
  return lake.withTempFile('', '.csv', async (file) => {
    await lake.duck.run(`copy (select ${columnsOf(gold)} from (${rows})) to ${sqlText(file)}
      (format csv, header false, force_quote *)`)
    return readFile(file)
  })
}

/** Gives the keys whose rows have changed. */
async function storeDifferences(connection: Connection, write: Write, csv: Buffer): Promise<string[]> {
  const { gold, keys, mode, kept = [] } = write
  const [table, staged] = [`gold.${gold.name}`, `pg_temp.staged_${gold.name}`]
  const columns = columnsOf(gold)
  await connection.query(
    `create temp table if not exists ${staged} on commit delete rows as select ${columns} from ${table} limit 0`,
  )
  await copyCsv(connection, staged, columns, csv)

  const [key] = gold.grain
  const [hasKey, values] = keys === null ? ['true', []] : [`old.${key} = any($1)`, [keys]]
  const sameGroup = gold.grain.map((name) => `old.${name} = new.${name}`).join(' and ')
  const figuresOf = (row: string): string[] =>
    columns.filter((name) => name !== '_computed_at').map((name) => `${row}.${name}`)
  const differs = `(${figuresOf('old')}) is distinct from (${figuresOf('new')})`
  async function keysChangedBy(statement: string): Promise<string[]> {
    const { rows } = await connection.query(
      `with changed as (${statement} returning ${key}::text as key) select distinct key from changed limit ${UNCOPIED_KEYS_MAX + 1}`,
      values,
    )
    return rows.map((row) => row.key)
  }

  if (kept.length > 0) {
    const sets = kept.map((name) => `${name} = old.${name}`)
    await connection.query(
      `update ${staged} new set ${sets} from ${table} old where ${hasKey} and ${sameGroup}`,
      values,
    )
  }
  const isOutdated =
    mode === 'patch'
      ? `exists (select from ${staged} new where ${sameGroup} and ${differs})`
      : `not exists (select from ${staged} new where ${sameGroup} and not ${differs})`
  const deleted = await keysChangedBy(`delete from ${table} old where ${hasKey} and ${isOutdated}`)
  const inserted = await keysChangedBy(`insert into ${table} (${columns}) select * from ${staged} new
    where _computed_at is not null and not exists (select from ${table} old where ${hasKey} and ${sameGroup})`)
  return [...deleted, ...inserted]
}

async function store(connection: Connection, write: Write, csv: Buffer): Promise<void> {
  const { gold, keys, mode } = write
  if (mode !== 'replace') return markUncopied(connection, gold, await storeDifferences(connection, write, csv))
  if (keys === null) await connection.query(`delete from gold.${gold.name}`)
  else await connection.query(`delete from gold.${gold.name} where ${gold.grain[0]} = any($1)`, [keys])
  await copyCsv(connection, `gold.${gold.name}`, columnsOf(gold), csv)
  await markUncopied(connection, gold, keys)
}

/** Makes the writes in one transaction. Each must be to another table. */
export async function storeRows(pass: Pass, writes: readonly Write[]): Promise<void> {
  const computed = await allSettled(writes.map(async (write) => ({ write, csv: await csvOf(pass.lake, write) })))
  await inTransaction(pass.database, async (connection) => {
    await pass.fence(connection)
    // Postgres has no statistics on the staged rows or on a new date. It would expect one row, and loop over thousands.
    await connection.query('set local enable_nestloop = off')
    for (const { write, csv } of computed) await store(connection, write, csv)
  })
}
