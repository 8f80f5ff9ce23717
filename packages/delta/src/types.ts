export type ColumnType =
  | 'string'
  | 'binary'
  | 'boolean'
  | 'integer'
  | 'long'
  | 'double'
  | 'date'
  | 'timestamp'
  | `decimal(${number},${number})`

export interface TableColumn {
  name: string
  type: ColumnType
}

export interface TableDefinition {
  /** Columns that an existing table lacks are added to it; those that only the table has are written as null. */
  columns: readonly TableColumn[]
  partitionBy: readonly string[]
  /** Kept in the table's metadata. `delta.targetFileSize` caps what writes and compaction produce. */
  properties?: Record<string, string>
}

/**
 * A writer's position, stored as a `txn` action. The commit succeeds only if the table still holds `from` for `appId`.
 */
export interface Progress {
  appId: string
  from: number | null
  next: number
}

/** `fenced`: another writer has moved one of the positions, and nothing was committed. */
export type CommitResult = { kind: 'committed'; version: number } | { kind: 'fenced'; appId: string }

/** Limits a read to the files that can hold matches. It does not filter rows. */
export interface FileFilter {
  /** Wanted values by partition column. */
  partitions?: Record<string, readonly (string | null)[]>
  /** A file is kept if its statistics allow one of these values. Timestamps are epoch microseconds. */
  anyOf?: { column: string; values: readonly (string | number)[] }
  /** A file is kept if its statistics, or its partition value, overlap the range. Both ends are included. */
  range?: { column: string; min?: string | number; max?: string | number }
}

export interface WriteOptions {
  progress?: readonly Progress[]
}

export interface AppendOptions extends WriteOptions {
  /**
   * Puts every row in this partition, whatever its columns say. That is faster than splitting the rows by partition.
   */
  partition?: PartitionValues
}

export interface MergeOptions extends WriteOptions {
  key: readonly string[]
  /** Where the rows to be replaced can be, if the caller knows. Other files are not read. */
  within?: FileFilter
}

/** Some partitions' share of a merge. */
export interface MergeStep extends Pick<MergeOptions, 'within'>, Pick<AppendOptions, 'partition'> {
  selectSql: string
  /** The rows are only added, which is faster. They then have no `_is_new` or `_is_deleted`. */
  isAllNew?: boolean
}

export interface UpdateOptions extends WriteOptions, Pick<MergeOptions, 'within'> {
  /** A SQL condition on the table's row `old` and the source's row `new`. A row must not match two of the source. */
  on: string
  /** The columns that take the source's values. */
  set: readonly string[]
}

export interface OverwriteOptions extends WriteOptions {
  /** The partitions to replace, also where the source has no row for one. Without it, the whole table. */
  partitions?: FileFilter['partitions']
}

export type PartitionValues = Record<string, string | null>

/** A data file as the log describes it. */
export interface DataFile {
  /** URI-encoded, relative to the table. */
  path: string
  partitionValues: PartitionValues
  size: number
  modificationTime: number
  dataChange: boolean
  /** JSON text. */
  stats?: string | null
  tags?: Record<string, string> | null
}

export interface Snapshot {
  readonly version: number
  /** Columns of a type that only other engines write are missing here, but `scan` has them. */
  readonly columns: readonly TableColumn[]
  readonly partitionBy: readonly string[]
  readonly files: readonly DataFile[]
  /** Each writer's position, by its id. */
  readonly transactions: ReadonlyMap<string, number>
  progress(appId: string): number | null
  /**
   * A parenthesised SQL relation with every column. On S3 it names cached files, which stay for five
   * minutes and then for as long as a query that began in that time is running.
   */
  scan(filter?: FileFilter): Promise<string>
  /** The files that `scan` would read. */
  filesMatching(filter: FileFilter): DataFile[]
  /** As `scan`, for some of this version's files. */
  scanFiles(files: readonly DataFile[]): Promise<string>
}

/** Bytes that one `Table` object has stored since it was opened. */
export interface BytesWritten {
  /** Data files with the rows that callers gave. */
  data: number
  /** Rows that a merge copied because they shared a file with a replaced row. */
  merge: number
  compaction: number
  log: number
  checkpoint: number
}

export interface HistoryEntry {
  version: number
  timeMs: number
  operation: string
  parameters: Record<string, string>
  filesAdded: number
  filesRemoved: number
  bytesAdded: number
}

export interface OptimizeResult {
  filesRemoved: number
  filesAdded: number
}

export interface VacuumOptions {
  /** Every version of this period stays readable. The default is the table's setting, or 7 days. */
  retainMs?: number
  dryRun?: boolean
}

export interface VacuumResult {
  /** What was deleted, or would be, relative to the table. */
  files: string[]
  bytes: number
}

export interface Table {
  readonly path: string
  readonly written: Readonly<BytesWritten>
  /** The newest version, or an earlier one. */
  snapshot(at?: { version: number } | { timeMs: number }): Promise<Snapshot>
  /** Source columns are matched by name and cast. A missing one is null; one that the table lacks is refused. */
  append(selectSql: string, options?: AppendOptions): Promise<CommitResult>
  /**
   * Replaces whole rows by key and adds the rest. Rows with a true `_is_new` column are not searched for, and those
   * with a true `_is_deleted` only take out the row with their key.
   */
  merge(selectSql: string, options: MergeOptions): Promise<CommitResult>
  /** One merge in several statements, which bounds its memory. No two steps may replace rows in the same file. */
  mergeInSteps(steps: readonly MergeStep[], options: Omit<MergeOptions, 'within'>): Promise<CommitResult>
  /** Sets some columns in the rows that match a row of the source. */
  update(selectSql: string, options: UpdateOptions): Promise<CommitResult>
  overwrite(selectSql: string, options?: OverwriteOptions): Promise<CommitResult>
  /** Empties the table and drops these columns, so that they can be added again with other types. */
  reset(dropColumns: readonly string[]): Promise<CommitResult>
  /** Partitions whose rows changed after one version, up to and including another. */
  changedPartitions(afterVersion: number, toVersion: number): Promise<PartitionValues[] | 'unknown'>
  /** Compacts and checkpoints if either is due. Call it after commits. */
  maintain(): Promise<void>
  optimize(options?: { zOrderBy?: readonly string[] }): Promise<OptimizeResult>
  vacuum(options?: VacuumOptions): Promise<VacuumResult>
  /** Deletes the log files that no version of the period needs, and counts them. The period is ten minutes at least. */
  cleanLog(options?: { retainMs?: number }): Promise<number>
  /** Newest first; 100 commits unless told. */
  history(limit?: number): Promise<HistoryEntry[]>
}

export interface StoredObject {
  key: string
  size: number
  modifiedMs: number
}

/** Objects under keys like `a/b/c`. A write is atomic, and durable once it returns. */
export interface Store {
  /** An absolute path, or an `s3://` URL. */
  readonly url: string
  /** Set when the objects are files on this machine. */
  readonly folder: string | null
  get(key: string): Promise<Buffer | null>
  stat(key: string): Promise<StoredObject | null>
  put(key: string, body: string | Uint8Array): Promise<void>
  /** False if the key is taken. If it throws, the object may or may not have been made. */
  createOnce(key: string, body: string | Uint8Array): Promise<boolean>
  /** Every object in a folder and below it, sorted by key. */
  list(folder: string): Promise<StoredObject[]>
  /** The names of the objects and folders directly in a folder, sorted. */
  children(folder: string): Promise<string[]>
  /** A missing key is no error. */
  delete(key: string): Promise<void>
  close(): void
}

/** An option that is left out comes from the AWS SDK's usual sources. */
export interface S3Options {
  endpoint?: string | undefined
  region?: string | undefined
  credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string } | undefined
}

/**
 * Integers are numbers, or text where a number would not be exact. Decimals and dates are text,
 * timestamps ISO 8601 text in UTC (select `epoch_us(t)` for microseconds), binary a Buffer.
 */
export type Row = Record<string, unknown>

export type SqlParameter = string | number | bigint | boolean | null

/** One in-memory DuckDB. Each call has a connection to itself, so tables and views last and `TEMP` ones do not. */
export interface Duck {
  run(sql: string, params?: readonly SqlParameter[]): Promise<void>
  all<T = Row>(sql: string, params?: readonly SqlParameter[]): Promise<T[]>
  /** The result in batches of up to 2,048 rows. */
  stream<T = Row>(sql: string, params?: readonly SqlParameter[]): AsyncIterable<T[]>
  /** The names and DuckDB types of a query's columns, without running it. */
  describe(sql: string): Promise<{ name: string; type: string }[]>
}

export interface LakeOptions {
  store: Store
  /** For spilled queries, temporary files and cached S3 files. Several lakes may share it. */
  scratchDir: string
  /** Past this DuckDB spills to disk. Default 512. */
  memoryLimitMb?: number
  /** Default: one for each core. */
  threads?: number
  /** The cache of S3 files is trimmed to this, sparing the files in use. Default 2 GiB. */
  cacheBytesMax?: number
}

/** Whole, or in pieces. */
export type FileContent = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>

export interface Lake {
  readonly store: Store
  readonly duck: Duck
  withTempFile<T>(bytes: FileContent, suffix: string, use: (path: string) => Promise<T>): Promise<T>
  /**
   * Rows, as arrays in column order or as objects, become a parenthesised SQL relation. Timestamps are
   * epoch microseconds, dates and decimals text, longs a number or text, binary a Buffer.
   */
  withRows<T>(
    columns: readonly TableColumn[],
    rows: Iterable<object>,
    use: (relation: string) => Promise<T>,
  ): Promise<T>
  /** Opens or creates a table, and adds the columns that it lacks. There is one `Table` for each path. */
  table(path: string, definition: TableDefinition): Promise<Table>
  open(path: string): Promise<Table | null>
  /** The paths of the tables that lie one or two folders deep, sorted. */
  list(): Promise<string[]>
  /** Hands the memory that the process has freed, in DuckDB or not, back to the system. */
  returnMemory(): Promise<void>
  /** Interrupts running queries and removes this lake's scratch files. The store stays open. */
  close(): Promise<void>
}
