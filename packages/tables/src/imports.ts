import { type ImportEvent, readImportEvent } from '@weir/contracts'
import type { Lake, Table } from '@weir/delta'
import type { Queryable } from '@weir/runtime'

/** The name of the imports topic's table in bronze. Streams' names start with a letter, so none can have it. */
export const IMPORTS_TABLE = '_imports'

export interface RecordedImportEvent {
  event: ImportEvent
  receivedMs: number
}

/** The table seldom changes and is asked for often. */
const lastRead = new WeakMap<Table, { version: number; events: RecordedImportEvent[] }>()

/** Every import event that bronze has, oldest first. What another producer has put on the topic is passed over. */
export async function readImportEvents(lake: Lake): Promise<readonly RecordedImportEvent[]> {
  const table = await lake.open(`bronze/${IMPORTS_TABLE}`)
  if (!table) return []
  const snapshot = await table.snapshot()
  if (snapshot.files.length === 0) return []
  const known = lastRead.get(table)
  if (known?.version === snapshot.version) return known.events
  const rows = await lake.duck.all<{ payload: string; receivedMs: number }>(
    `select payload, epoch_ms(_ingested_at) as "receivedMs" from ${await snapshot.scan()}
     order by _ingested_at, _kafka_partition, _kafka_offset`,
  )
  const events = rows.flatMap(({ payload, receivedMs }) => {
    try {
      return { event: readImportEvent(JSON.parse(payload)), receivedMs }
    } catch {
      return []
    }
  })
  lastRead.set(table, { version: snapshot.version, events })
  return events
}

/** The ids of the imports that are undone, as bronze has them. */
export async function undoneInBronze(lake: Lake): Promise<string[]> {
  const events = await readImportEvents(lake)
  return [...new Set(events.flatMap(({ event }) => (event.type === 'undone' ? event.import_id : [])))]
}

/** Brings Postgres's copy of those ids up to date. Workers read the copy, since it can share a transaction with their rows. */
export async function copyUndoneImports(database: Queryable, lake: Lake): Promise<void> {
  const ids = await undoneInBronze(lake)
  if (ids.length === 0) return
  await database.query(
    `insert into weir.undone_imports (import_id)
     select unnest($1::text[]) except select import_id from weir.undone_imports order by 1 on conflict do nothing`,
    [ids],
  )
}

/** The ids in that copy. */
export async function undoneImports(database: Queryable): Promise<string[]> {
  return (await database.query('select import_id from weir.undone_imports')).rows.map((row) => row.import_id)
}

/** Leaves out the events of undone imports. Where none came with an import, Postgres is not asked. */
export async function withoutUndone<T extends { importId?: string | null }>(
  database: Queryable,
  events: readonly T[],
): Promise<readonly T[]> {
  if (!events.some(({ importId }) => importId)) return events
  const undone = new Set(await undoneImports(database))
  return events.filter(({ importId }) => !importId || !undone.has(importId))
}
