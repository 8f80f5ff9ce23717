import { type Metadata, partitionValue } from '../core/actions.ts'
import { fileTest } from '../core/prune.ts'
import type { TableState } from '../core/replay.ts'
import { type Field, fieldsOf, isColumnType, storedFields } from '../core/schema.ts'
import { sqlName, sqlPath, sqlText, sqlType } from '../duck/sql.ts'
import type { DataFile, Snapshot } from '../types.ts'
import { dataKey, type TableContext } from './context.ts'

/** The column that `scanFiles` adds on request: a row's file, as a position in the list given. */
export const FILE_INDEX = '"_delta file index"'

/** The log, and not the folder's name, says which partition a file is in. */
function partitionSql(field: Field, files: readonly DataFile[]): string {
  const literals = files.map((file) => {
    const value = partitionValue(file.partitionValues, field.name)
    return value === null ? 'NULL' : sqlText(value)
  })
  if (literals.every((literal) => literal === literals[0])) return `CAST(${literals[0]} AS ${sqlType(field.type)})`
  return `CAST([${literals.join(', ')}] AS ${sqlType(field.type)}[])[CAST(file_index AS BIGINT) + 1]`
}

/** A parenthesised relation over some of a table's files, with rows in the order of the files. */
export async function scanFiles(
  context: TableContext,
  metadata: Metadata,
  files: readonly DataFile[],
  withFileIndex = false,
): Promise<string> {
  const fields = fieldsOf(metadata)
  const stored = storedFields(metadata)
  const valueSql = (field: Field): string => {
    if (files.length === 0) return `CAST(NULL AS ${sqlType(field.type)})`
    return stored.includes(field) ? `c${stored.indexOf(field)}` : partitionSql(field, files)
  }
  const select = fields.map((field) => `${valueSql(field)} AS ${sqlName(field.name)}`)
  if (withFileIndex) select.push(`${files.length === 0 ? 0 : 'file_index'} AS ${FILE_INDEX}`)
  if (files.length === 0) return `(SELECT ${select.join(', ')} WHERE false)`

  const objects = files.map((file) => ({ key: dataKey(context, file), size: file.size }))
  await context.local.fetch(objects)
  const paths = objects.map(({ key }) => sqlPath(context.local.pathOf(key)))
  // With the schema given, a column that an older file lacks reads as null, and no footer is read to plan the query.
  const schema = stored.map(
    ({ name, type }, index) =>
      `${sqlText(name)}: {name: 'c${index}', type: ${sqlText(sqlType(type))}, default_value: NULL}`,
  )
  return `(SELECT ${select.join(', ')}
    FROM read_parquet([${paths.join(', ')}], hive_partitioning = false, schema = MAP {${schema.join(', ')}}))`
}

export function snapshotOf(context: TableContext, state: TableState): Snapshot {
  const { version, metadata, txns } = state
  return {
    version,
    partitionBy: metadata.partitionColumns,
    get columns() {
      return fieldsOf(metadata).flatMap(({ name, type }) => (isColumnType(type) ? [{ name, type }] : []))
    },
    get files() {
      return state.files()
    },
    get transactions() {
      return new Map(txns.values().map(({ appId, version }) => [appId, version]))
    },
    progress: (appId) => txns.get(appId)?.version ?? null,
    scan: async (filter = {}) => scanFiles(context, metadata, state.files().filter(fileTest(metadata, filter))),
    filesMatching: (filter) => state.files().filter(fileTest(metadata, filter)),
    scanFiles: (files) => scanFiles(context, metadata, files),
  }
}
