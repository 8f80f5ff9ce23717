import { byPartition, bytesOf, inBatches } from '../core/compaction-plan.ts'
import { fileTest } from '../core/prune.ts'
import type { TableState } from '../core/replay.ts'
import { fieldNamed } from '../core/schema.ts'
import { sqlName, sqlType } from '../duck/sql.ts'
import type { DataFile, UpdateOptions } from '../types.ts'
import type { DataFileWriter } from './data-file-writer.ts'
import { COPY_BYTES_MAX, filesWithMatches } from './merge.ts'
import { scanFiles } from './scan.ts'
import type { Staged } from './transact.ts'

const IS_MATCH = '"_delta match"'

/** Only the files in which a value changes are written again. */
export async function stageUpdate(
  writer: DataFileWriter,
  read: TableState,
  selectSql: string,
  { on, set, within = {} }: UpdateOptions,
): Promise<Staged> {
  const { context } = writer
  const { metadata } = read
  const source = `(SELECT *, true AS ${IS_MATCH} FROM (${selectSql}\n))`
  const columns = set.map((column) => ({
    name: sqlName(column),
    value: `CAST(new.${sqlName(column)} AS ${sqlType(fieldNamed(metadata, column).type)})`,
  }))
  const differs = columns.map(({ name, value }) => `old.${name} IS DISTINCT FROM ${value}`).join(' OR ')
  const wouldRead = fileTest(metadata, within)
  const removes = await filesWithMatches(
    context,
    read,
    read.files().filter(wouldRead),
    source,
    `(${on}) AND (${differs})`,
  )
  const values = columns.map(({ name, value }) => `if(new.${IS_MATCH}, ${value}, old.${name}) AS ${name}`)
  const adds: DataFile[] = []
  for (const partitions of inBatches(byPartition(read, removes), bytesOf, COPY_BYTES_MAX)) {
    const old = await scanFiles(context, metadata, partitions.flat())
    const relation = `(SELECT old.* REPLACE (${values.join(', ')}) FROM ${old} old LEFT JOIN ${source} new ON ${on})`
    adds.push(...(await writer.write('merge', { metadata, relation })))
  }
  return { operation: 'UPDATE', parameters: { columns: JSON.stringify(set) }, adds, removes, wouldRead }
}
