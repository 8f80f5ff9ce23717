import { fileTest } from '../core/prune.ts'
import type { TableState } from '../core/replay.ts'
import { fieldNamed } from '../core/schema.ts'
import { statsOf } from '../core/stats.ts'
import { sqlName, sqlType } from '../duck/sql.ts'
import { DeltaError } from '../errors.ts'
import type { DataFile, UpdateOptions } from '../types.ts'
import type { DataFileWriter } from './data-file-writer.ts'
import { copyFiles, filesWithMatches, withSourceTable } from './merge.ts'
import type { Staged } from './transact.ts'

const IS_MATCH = '"_delta match"'

const rowsIn = (files: readonly DataFile[]): number =>
  files.reduce((sum, file) => sum + (statsOf(file).numRecords ?? Number.NaN), 0)

/** Only the files in which a value changes are written again. */
export async function stageUpdate(
  writer: DataFileWriter,
  read: TableState,
  selectSql: string,
  { on, set, within = {} }: UpdateOptions,
): Promise<Staged> {
  const { context } = writer
  const { metadata } = read
  const partitionColumn = set.find((column) => metadata.partitionColumns.includes(column))
  if (partitionColumn)
    throw new DeltaError('INVALID', `an update cannot set ${partitionColumn}, which is a partition column`)
  const columns = set.map((column) => ({
    name: sqlName(column),
    value: `CAST(new.${sqlName(column)} AS ${sqlType(fieldNamed(metadata, column).type)})`,
  }))
  const differs = columns.map(({ name, value }) => `old.${name} IS DISTINCT FROM ${value}`).join(' OR ')
  const wouldRead = fileTest(metadata, within)
  const values = columns.map(({ name, value }) => `if(new.${IS_MATCH}, ${value}, old.${name}) AS ${name}`)
  return withSourceTable(context, `(SELECT *, true AS ${IS_MATCH} FROM (${selectSql}\n))`, async (source) => {
    const candidates = read.files().filter(wouldRead)
    const removes = await filesWithMatches(context, read, candidates, source, `(${on}) AND (${differs})`)
    const updated = (old: string): string =>
      `(SELECT old.* REPLACE (${values}) FROM ${old} old LEFT JOIN ${source} new ON ${on})`
    const adds = await copyFiles(writer, read, removes, updated)
    // Another engine's files may not say how many rows they have, and the sum is then NaN.
    if (rowsIn(adds) > rowsIn(removes))
      throw new DeltaError('INVALID', `a row of table ${context.path} matches two rows of the update`)
    return { operation: 'UPDATE', parameters: { columns: JSON.stringify(set) }, adds, removes, wouldRead }
  })
}
