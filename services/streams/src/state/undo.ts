import { inTransaction, type Queryable } from '@weir/runtime'
import { spansOfImports } from '@weir/tables'
import type { Plan } from '../engine/plan.ts'
import { beginBuild, type Stores } from './build.ts'
import { lockSource, partitionsOf } from './source.ts'

/** The undone imports whose events these sources may still count. A source that has read nothing counts none. */
export async function importsStillCounted(database: Queryable, plans: readonly Plan[]): Promise<string[]> {
  const { rows } = await database.query(
    `select distinct import_id from weir.undone_imports, weir.stream_sources source
     where name = any($1) and import_id <> all(undone)
       and exists (select from weir.stream_partitions where source_id = source.id)`,
    [plans.map(({ name }) => name)],
  )
  return rows.map((row) => row.import_id)
}

/**
 * Gives a step that begins a build if the source has counted events of these newly undone imports, and else notes that
 * it has not. The step is false while bronze lacks some of what the source had read, and must then be taken again.
 */
export async function prepareUndo(
  { database, lake }: Stores,
  plan: Plan,
  importIds: readonly string[],
): Promise<() => Promise<boolean>> {
  // Batches that come after this lock know of the undo, and pass its events over.
  const read = await inTransaction(database, async (connection) => {
    await lockSource(connection, plan)
    return (await partitionsOf(connection, plan)).map(({ partition, next }) => ({ partition, from: 0, to: next }))
  })
  return async () => {
    const found = await spansOfImports(lake, plan.stream, read, importIds)
    if (found === null) return false
    await inTransaction(database, async (connection) => {
      const source = await lockSource(connection, plan)
      const left = importIds.filter((id) => !source.undone.includes(id))
      // Another worker has seen to it.
      if (source.building || left.length === 0) return
      if (found.length > 0) return beginBuild(connection, plan, source)
      await connection.query('update weir.stream_sources set undone = undone || $2 where id = $1', [source.id, left])
    })
    return true
  }
}
