import { randomUUID } from 'node:crypto'
import { type Bin, inBatches, planCopies } from '../core/compaction-plan.ts'
import { type FileTest, fileTest } from '../core/prune.ts'
import type { TableState } from '../core/replay.ts'
import { type Field, fieldNamed } from '../core/schema.ts'
import { settingsOf } from '../core/settings.ts'
import { sqlName } from '../duck/sql.ts'
import { DeltaError } from '../errors.ts'
import type { DataFile, FileFilter, MergeStep } from '../types.ts'
import type { TableContext } from './context.ts'
import type { DataFileWriter } from './data-file-writer.ts'
import { FILE_INDEX, scanFiles } from './scan.ts'
import { conformSource } from './source.ts'
import type { Staged } from './transact.ts'
import { stageAppend } from './write.ts'

const IS_NEW = '_is_new'
const IS_DELETED = '_is_deleted'
/** Up to this many keys are compared one by one with the files' statistics. For more keys, only their range is. */
const LISTED_KEYS_MAX = 5000
/** DuckDB copies a small file on one core. */
const COPIES_AT_ONCE = 2

interface KeyValues {
  hasNull: boolean
  min: string
  max: string
  values: string[] | null
}

async function checkUnique(context: TableContext, source: string, key: readonly string[]): Promise<void> {
  const columns = key.map(sqlName).join(', ')
  const [twice] = await context.duck.all(`SELECT ${columns} FROM ${source} GROUP BY ALL HAVING count(*) > 1 LIMIT 1`)
  if (!twice) return
  throw new DeltaError('INVALID', `the rows to merge into ${context.path} hold the key ${JSON.stringify(twice)} twice`)
}

/** Filters that keep every file which may hold one of the keys, or null if there is no key to look for. */
async function keyFilters(context: TableContext, toMatch: string, key: readonly Field[]): Promise<FileFilter[] | null> {
  const summaries = key.map(({ name, type }) => {
    const column = sqlName(name)
    const text = (sql: string): string => `CAST(${type === 'timestamp' ? `epoch_us(${sql})` : sql} AS VARCHAR)`
    return `{hasNull: count(${column}) < count(*), min: ${text(`min(${column})`)}, max: ${text(`max(${column})`)},
      values: CASE WHEN count(*) <= ${LISTED_KEYS_MAX} THEN list(${text(column)}) END}`
  })
  const [found] = await context.duck.all<{ columns: KeyValues[] }>(
    `SELECT [${summaries.join(', ')}] AS columns FROM ${toMatch} HAVING count(*) > 0`,
  )
  if (!found) return null
  return key.map(({ name: column }, index) => {
    const summary = found.columns[index]
    // Bounds say nothing about where the nulls are.
    if (!summary || summary.hasNull) return {}
    const { values, min, max } = summary
    return values ? { anyOf: { column, values } } : { range: { column, min, max } }
  })
}

/** Holds the rows in a table while they are used, so that several statements see the same rows and parse them once. */
export async function withSourceTable<T>(
  { duck }: TableContext,
  rows: string,
  use: (table: string) => Promise<T>,
): Promise<T> {
  const table = sqlName(`_source_${randomUUID()}`)
  await duck.run(`CREATE TABLE ${table} AS FROM ${rows}`)
  try {
    return await use(table)
  } finally {
    await duck.run(`DROP TABLE ${table}`)
  }
}

/** Those of the files that have a row `old` for which the source has a row `new` that meets the condition. */
export async function filesWithMatches(
  context: TableContext,
  { metadata }: TableState,
  files: readonly DataFile[],
  source: string,
  condition: string,
): Promise<DataFile[]> {
  if (files.length === 0) return []
  const hits = await context.duck.all<{ position: number }>(
    `SELECT DISTINCT old.${FILE_INDEX} AS position
     FROM ${await scanFiles(context, metadata, files, true)} old SEMI JOIN ${source} new ON ${condition}`,
  )
  const positions = new Set(hits.map((hit) => hit.position))
  return files.filter((_, position) => positions.has(position))
}

/** Writes files again with the rows that `change` makes of theirs. */
export async function copyFiles(
  writer: DataFileWriter,
  read: TableState,
  files: readonly DataFile[],
  change: (old: string) => string,
): Promise<DataFile[]> {
  const { metadata } = read
  const codec = settingsOf(metadata).rewriteCodec
  async function copy(bin: Bin): Promise<DataFile[]> {
    const relation = change(await scanFiles(writer.context, metadata, bin))
    return writer.write('merge', { metadata, relation, partition: bin[0]?.partitionValues, codec })
  }
  const adds: DataFile[] = []
  for (const bins of inBatches(planCopies(read, files), () => 1, COPIES_AT_ONCE)) {
    const copies = bins.map(copy)
    // A failure is thrown only once every copy has ended, so that the clean-up finds all their files.
    await Promise.allSettled(copies)
    adds.push(...(await Promise.all(copies)).flat())
  }
  return adds
}

export async function stageMerge(
  writer: DataFileWriter,
  read: TableState,
  { selectSql, within = {}, partition }: MergeStep,
  key: readonly string[],
): Promise<Staged> {
  const { context } = writer
  const { metadata } = read
  if (key.length === 0) throw new DeltaError('INVALID', 'a merge needs at least one key column')
  const keyFields = key.map((name) => fieldNamed(metadata, name))
  const rows = await conformSource(context, metadata, selectSql, [IS_NEW, IS_DELETED])
  return withSourceTable(context, rows, async (source) => {
    const toMatch = `(FROM ${source} WHERE NOT ${IS_NEW})`
    await checkUnique(context, source, key)
    const filters = await keyFilters(context, toMatch, keyFields)
    const wouldRead: FileTest = filters ? fileTest(metadata, within, ...filters) : () => false
    const sameKey = key.map((name) => `old.${sqlName(name)} IS NOT DISTINCT FROM new.${sqlName(name)}`).join(' AND ')
    const removes = await filesWithMatches(context, read, read.files().filter(wouldRead), toMatch, sameKey)
    const kept = await copyFiles(
      writer,
      read,
      removes,
      (old) => `(FROM ${old} old ANTI JOIN ${toMatch} new ON ${sameKey})`,
    )
    // Fresh rows are the likeliest to change again. In files of their own, that change copies little.
    const fresh = await writer.write('data', {
      metadata,
      partition,
      relation: `(FROM ${source} WHERE NOT ${IS_DELETED})`,
    })
    const parameters = { key: JSON.stringify(key) }
    return { operation: 'MERGE', parameters, adds: [...kept, ...fresh], removes, wouldRead }
  })
}

export async function stageSteps(
  writer: DataFileWriter,
  read: TableState,
  steps: readonly MergeStep[],
  key: readonly string[],
): Promise<Staged> {
  const staged: Staged[] = []
  for (const step of steps) {
    const { selectSql, partition, isAllNew } = step
    staged.push(
      await (isAllNew ? stageAppend(writer, read, selectSql, partition) : stageMerge(writer, read, step, key)),
    )
  }
  const [adds, removes] = [staged.flatMap((step) => step.adds), staged.flatMap((step) => step.removes)]
  if (new Set(removes).size < removes.length)
    throw new DeltaError('INVALID', `two steps of a merge into ${writer.context.path} replace rows in the same file`)
  const merges = staged.filter((step) => step.wouldRead)
  if (merges.length === 0) return { operation: 'WRITE', parameters: { mode: 'Append' }, adds, removes }
  return { ...(merges[0] as Staged), adds, removes, wouldRead: (file) => merges.some((step) => step.wouldRead?.(file)) }
}
