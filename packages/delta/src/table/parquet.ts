import { randomBytes, randomUUID } from 'node:crypto'
import { mkdir, readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { type Metadata, partitionValue } from '../core/actions.ts'
import { fieldNamed, storedFields } from '../core/schema.ts'
import { settingsOf } from '../core/settings.ts'
import type { ColumnReport } from '../core/stats.ts'
import { sqlName, sqlPath, sqlText, sqlType } from '../duck/sql.ts'
import type { Duck, PartitionValues } from '../types.ts'

/** Shorter than a UUID, because the log holds each name twice. */
const NAME_BYTES = 12
/** A file that is split is cut to this share of the target size, because rows differ in length. */
const SPLIT_FILL = 0.8
/** A row group is held in memory until it is full, so long rows need short groups. */
const ROW_GROUP_BYTES = 16 * 2 ** 20
const ROW_GROUP_ROWS_MAX = 122_880

/** DuckDB's report on a file that it has written. */
export interface ParquetFile {
  filename: string
  count: number
  file_size_bytes: number
  column_statistics: Record<string, ColumnReport>
  partition_keys: PartitionValues | null
}

export interface Rows {
  metadata: Metadata
  /** Has the table's columns, with their types. */
  relation: string
  /** The partition of all the rows, if they share one. They then keep their order. */
  partition?: PartitionValues
  codec?: 'snappy' | 'gzip' | 'zstd'
}

interface Target {
  duck: Duck
  /** The table's folder. */
  root: string
  /** How the names of the new files start. */
  stem: string
}

function optionsOf({ metadata, codec = settingsOf(metadata).codec }: Rows): string {
  const options = `FORMAT parquet, COMPRESSION ${codec}, WRITE_BLOOM_FILTER false, RETURN_STATS`
  return settingsOf(metadata).usesDictionaries ? options : `${options}, DICTIONARY_SIZE_LIMIT 0`
}

function partitionFolder({ partitionColumns }: Metadata, values: PartitionValues): string[] {
  return partitionColumns.map((column) => {
    const value = partitionValue(values, column)
    return `${encodeURIComponent(column)}=${value === null ? '__HIVE_DEFAULT_PARTITION__' : encodeURIComponent(value)}`
  })
}

/** A partition column as the text that the log holds for it. */
function partitionText(metadata: Metadata, column: string): string {
  const name = sqlName(column)
  const isTimestamp = fieldNamed(metadata, column).type === 'timestamp'
  return isTimestamp ? `strftime(${name}, '%Y-%m-%d %H:%M:%S.%f')` : `nullif(CAST(${name} AS VARCHAR), '')`
}

function checkCount(files: ParquetFile[], sources: readonly { count: number }[]): ParquetFile[] {
  const [written, given] = [files, sources].map((list) => list.reduce((sum, { count }) => sum + count, 0))
  if (written !== given) throw new Error(`wrote ${written} of ${given} rows`)
  return files
}

const storedNames = (metadata: Metadata): string[] => storedFields(metadata).map((field) => sqlName(field.name))

async function copyPartition(target: Target, rows: Rows, groupRows = ROW_GROUP_ROWS_MAX): Promise<ParquetFile[]> {
  const { metadata, relation, partition = {} } = rows
  const folder = join(target.root, ...partitionFolder(metadata, partition))
  await mkdir(folder, { recursive: true })
  const { targetFileRows } = settingsOf(metadata)
  const options = `${optionsOf(rows)}, ROW_GROUP_SIZE ${Math.min(groupRows, targetFileRows)}`
  const to = Number.isFinite(targetFileRows)
    ? `${sqlText(folder)} (${options}, ROW_GROUPS_PER_FILE ${Math.ceil(targetFileRows / groupRows)},
        FILENAME_PATTERN '${target.stem}-{i}', OVERWRITE_OR_IGNORE)`
    : `${sqlText(join(folder, `${target.stem}.parquet`))} (${options})`
  const files = await target.duck.all<ParquetFile>(`COPY (SELECT ${storedNames(metadata)} FROM ${relation}) TO ${to}`)
  return files.map((file) => ({ ...file, partition_keys: partition }))
}

/** Writes all partitions in one statement, which takes memory for each of them at once and cannot spill to disk. */
async function copyAtOnce(target: Target, rows: Rows): Promise<ParquetFile[]> {
  const { metadata, relation } = rows
  const columns = metadata.partitionColumns
  if (rows.partition || columns.length === 0) return copyPartition(target, rows)
  await mkdir(target.root, { recursive: true })
  const partitions = columns.map((column) => `${partitionText(metadata, column)} AS ${sqlName(column)}`)
  return target.duck.all(`COPY (SELECT ${storedNames(metadata)}, ${partitions} FROM ${relation})
    TO ${sqlText(target.root)} (${optionsOf(rows)}, PARTITION_BY (${columns.map(sqlName)}),
      FILENAME_PATTERN '${target.stem}-{i}', OVERWRITE_OR_IGNORE)`)
}

/** A condition for one partition's rows. It compares the columns uncast, so that DuckDB can skip other row groups. */
function partitionTest(metadata: Metadata, values: PartitionValues): string {
  const tests = Object.entries(values).map(([column, value]) =>
    value === null
      ? `${partitionText(metadata, column)} IS NULL`
      : `${sqlName(column)} = CAST(${sqlText(value)} AS ${sqlType(fieldNamed(metadata, column).type)})`,
  )
  return tests.join(' AND ') || 'true'
}

/**
 * Writes one partition at a time. It is slower than `copyAtOnce`, but copes with any number of partitions and with long
 * rows, because the rows wait in a DuckDB table that can spill to disk.
 */
async function copyInTurn(target: Target, rows: Rows): Promise<ParquetFile[]> {
  const { duck } = target
  const { metadata } = rows
  const columns = metadata.partitionColumns
  const staged = sqlName(`_rows_${randomUUID()}`)
  const order = rows.partition || columns.length === 0 ? '' : `ORDER BY ${columns.map(sqlName)}`
  const widths = storedFields(metadata).map(({ name, type }) => {
    const length = type === 'string' ? 'strlen' : 'octet_length'
    return type === 'string' || type === 'binary' ? `16 + coalesce(${length}(${sqlName(name)}), 0)` : '8'
  })
  await duck.run(`CREATE TABLE ${staged} AS FROM ${rows.relation} ${order}`)
  try {
    const partitions = await duck.all<{ key: (string | null)[]; rowBytes: number; count: number }>(
      `SELECT [${columns.map((column) => partitionText(metadata, column))}] AS key,
        avg(list_sum([${widths}])) AS rowBytes, count(*) AS count FROM ${staged} GROUP BY 1`,
    )
    const files: ParquetFile[] = []
    for (const { key, rowBytes } of partitions) {
      const partition = Object.fromEntries(columns.map((column, index) => [column, key[index] ?? null]))
      const relation = `(FROM ${staged} WHERE ${partitionTest(metadata, partition)})`
      const groupRows = Math.min(ROW_GROUP_ROWS_MAX, Math.ceil(ROW_GROUP_BYTES / rowBytes))
      files.push(...(await copyPartition(target, { ...rows, relation, partition }, groupRows)))
    }
    return checkCount(files, partitions)
  } finally {
    await duck.run(`DROP TABLE ${staged}`)
  }
}

/** DuckDB cannot both partition and cap a file's size, so a file that came out too large is cut up afterwards. */
async function split(duck: Duck, file: ParquetFile, rows: Rows): Promise<ParquetFile[]> {
  const { metadata } = rows
  const { targetFileBytes } = settingsOf(metadata)
  if (file.count === 1 || file.file_size_bytes <= targetFileBytes) return [file]
  const length = Math.ceil((file.count * targetFileBytes * SPLIT_FILL) / file.file_size_bytes)
  const pieces: ParquetFile[] = []
  for (let first = 0; first < file.count; first += length) {
    const path = file.filename.replace(/\.parquet$/, `-${pieces.length}.parquet`)
    // A table's own column of this name would hide DuckDB's.
    const slice = storedFields(metadata).some(({ name }) => name.toLowerCase() === 'file_row_number')
      ? `LIMIT ${length} OFFSET ${first}`
      : `WHERE file_row_number >= ${first} AND file_row_number < ${first + length}`
    const written = await duck.all<ParquetFile>(`COPY (
      FROM read_parquet(${sqlPath(file.filename)}, hive_partitioning = false) ${slice})
      TO ${sqlText(path)} (${optionsOf(rows)})`)
    pieces.push(...written.map((piece) => ({ ...piece, partition_keys: file.partition_keys })))
  }
  await rm(file.filename)
  return checkCount(pieces, [file])
}

/** Deletes the files of a failed COPY, which does not list them. Vacuum gets any that cannot be deleted now. */
async function removeLeftovers(folder: string, stem: string): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const path = join(folder, entry.name)
    if (entry.name.startsWith(stem)) await rm(path).catch(() => {})
    else if (entry.isDirectory() && entry.name.includes('=')) await removeLeftovers(path, stem)
  }
}

async function writeWith(copy: typeof copyAtOnce, duck: Duck, root: string, rows: Rows): Promise<ParquetFile[]> {
  const stem = randomBytes(NAME_BYTES).toString('hex')
  const files: ParquetFile[] = []
  try {
    for (const file of await copy({ duck, root, stem }, rows)) {
      if (file.count === 0) await rm(file.filename)
      else files.push(...(await split(duck, file, rows)))
    }
    return files
  } catch (error) {
    await removeLeftovers(root, stem)
    throw error
  }
}

/** Writes rows as Parquet files in a table's partition folders. A failure leaves none behind. */
export function writeParquet(duck: Duck, root: string, rows: Rows): Promise<ParquetFile[]> {
  return writeWith(copyAtOnce, duck, root, rows).catch((error: Error) => {
    if (!error.message.startsWith('Out of Memory Error')) throw error
    return writeWith(copyInTurn, duck, root, rows)
  })
}
