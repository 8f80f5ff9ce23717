/** The format of the rows that wait in silver's outbox for their lake commit. */
import { promisify } from 'node:util'
import { zstdDecompress } from 'node:zlib'
import type { Column, FieldKind, Micros } from '@weir/contracts'
import { sqlName, sqlText } from '@weir/delta'

/** Each chunk costs a trip to the thread pool, and the default is 16 kB. */
export const ZSTD_CHUNK_BYTES = 2 ** 18

/** DuckDB sizes its read buffers by the longest line, and no line is longer than its entry. */
const CSV_LINE_BYTES = { min: 2 ** 20, max: 16 * 2 ** 20 }

const CSV_TYPES: Record<FieldKind, string> = {
  text: 'varchar',
  money: 'decimal(18,4)',
  time: 'bigint',
  date: 'date',
  boolean: 'boolean',
  integer: 'integer',
  long: 'bigint',
  double: 'double',
  json: 'varchar',
}

const decompress = promisify(zstdDecompress)

/** A silver table in the lake. Outbox entries carry this, so that any worker can publish them. */
export interface SilverTable {
  path: string
  columns: readonly Column[]
  key: string
  /** A column that holds the event time of every row, by which files are skipped in a merge. */
  timeColumn: string | null
}

export interface OutboxEntry {
  seq: number
  target: SilverTable
  /**
   * Compressed CSV of the table's columns, then whether the row is new, which is empty for a row to take out.
   * Null means that the table is to be emptied.
   */
  csv: Buffer | null
  /** The size of the CSV once unpacked. */
  bytes: number
  /**
   * The CSV holds the rows of one date after another, in these sizes. A row that changes its date is taken out of the
   * one and new on the other. Neither holds for an entry of an earlier release, which has null here.
   */
  dates: [date: string, bytes: number][] | null
  /** The event times of the rows that this entry replaces or deletes. */
  replaced: Micros[]
  /** The zone that gives the date partitions of the replaced rows. */
  timezone: string
  traces: string[]
}

export function unpack({ csv }: OutboxEntry): Promise<Buffer> {
  return decompress(csv as Buffer, { chunkSize: ZSTD_CHUNK_BYTES })
}

/** The columns that identify a row among these entries. */
export function keyOf({ target, dates }: OutboxEntry): string[] {
  return dates === null ? [target.key] : [target.key, 'event_date']
}

/**
 * A query for a file with lines of these entries, in their order. It gives the last version of each row, with the
 * columns `_is_new` and `_is_deleted`. Without `hasRepeats`, every line must be a new row.
 */
export function outboxRowsSql(entries: readonly OutboxEntry[], file: string, hasRepeats: boolean): string {
  const first = entries[0] as OutboxEntry
  const { columns } = first.target
  const longest = entries.flatMap(({ bytes, dates }) => dates?.map(([, size]) => size) ?? bytes)
  const lineBytesMax = Math.min(
    CSV_LINE_BYTES.max,
    longest.reduce((max, bytes) => Math.max(max, bytes + 1), CSV_LINE_BYTES.min),
  )
  const types = [...columns.map(({ name, kind }) => `${sqlText(name)}: '${CSV_TYPES[kind]}'`), `_is_new: 'boolean'`]
  const values = columns.map(({ name, kind }) =>
    kind === 'time' ? `make_timestamptz(${sqlName(name)}) as ${sqlName(name)}` : sqlName(name),
  )
  const csv = `read_csv(${sqlText(file)}, columns = {${types.join(', ')}}, auto_detect = false, header = false,
    delim = ',', quote = '"', escape = '"', new_line = '\\n', allow_quoted_nulls = false, parallel = false,
    hive_partitioning = false, max_line_size = ${lineBytesMax}, buffer_size = ${lineBytesMax + 1})`
  if (!hasRepeats) return `select ${values.join(', ')}, _is_new, _is_new is null as _is_deleted from ${csv}`
  // The row is new to the table if its first version was.
  // The file is read twice, once for its keys alone, since holding all its lines would double a merge's memory.
  return `with lines as not materialized (select *, row_number() over () as _line from ${csv}),
      standing as (select max(_line) as _line, arg_min(_is_new is true, _line) as _is_new
        from lines group by ${keyOf(first).map(sqlName)})
    select ${values.join(', ')}, standing._is_new, lines._is_new is null as _is_deleted
    from lines join standing using (_line)`
}
