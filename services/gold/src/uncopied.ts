/** Which rows of gold have changed in Postgres and have yet to be copied to the lake. */
import type { Queryable } from '@weir/runtime'
import type { GoldTable } from './gold-table.ts'

/** With more changed dates or users than this, a table is copied whole. */
export const UNCOPIED_KEYS_MAX = 2_000

/** `keys` are dates or users. Null stands for all rows. */
export async function markUncopied(
  connection: Queryable,
  { name }: GoldTable,
  keys: readonly string[] | null,
): Promise<void> {
  if (keys?.length === 0) return
  const distinct = new Set(keys)
  await connection.query(
    `insert into weir.gold_uncopied as stored values ($1, $2) on conflict (table_name) do update set keys = (
       select array_agg(distinct key) from unnest(stored.keys || excluded.keys) key
       having excluded.keys is not null and count(distinct key) <= ${UNCOPIED_KEYS_MAX}
     ) where stored.keys is not null`,
    [name, keys === null || distinct.size > UNCOPIED_KEYS_MAX ? null : [...distinct]],
  )
}

export async function hasUncopied(database: Queryable, tables: readonly GoldTable[]): Promise<boolean> {
  const names = tables.map(({ name }) => name)
  return (await database.query('select from weir.gold_uncopied where table_name = any($1)', [names])).rowCount !== 0
}

export async function markCopied(connection: Queryable, { name }: GoldTable): Promise<void> {
  await connection.query('delete from weir.gold_uncopied where table_name = $1', [name])
}
