import type { Settings } from '@weir/books'
import type { RefusedRow } from './send-rows.ts'
import type { Note } from './table.ts'
import type { DateOrder } from './written-dates.ts'
import type { DecimalMark } from './written-numbers.ts'

export const REPEATS = ['sum', 'first', 'last'] as const
export type Repeats = (typeof REPEATS)[number]

/** How a file is read. Each is the flag of that name. */
export interface ReadFlags {
  /** A built-in preset's name, `none`, or the path of a preset file. */
  preset?: string | undefined
  /** Each as `field=Column`. */
  map?: readonly string[] | undefined
  /** Each as `field=value`. */
  set?: readonly string[] | undefined
  /** Each as `field=SQL`. */
  compute?: readonly string[] | undefined
  where?: string | undefined
  repeats?: Repeats | undefined
  sheet?: string | undefined
  encoding?: string | undefined
  timezone?: string | undefined
  dateOrder?: DateOrder | undefined
  decimal?: DecimalMark | undefined
}

export interface ImportOptions extends ReadFlags {
  stream: string
  /** `-` is standard input. */
  file: string
  /** What messages and the list of imports call the file, if not by its path. */
  name?: string | undefined
  /** Rows a second. */
  rate?: number | undefined
  restamp?: boolean | undefined
  /** Reads, checks and sums, and sends nothing. Only a tenant's stream then needs ingest. */
  dryRun?: boolean | undefined
  /** The business's, where they are known. They decide which statuses are void and the zone of the dates. */
  settings?: Settings | undefined
  /** Takes the rows that a preset knows as a vendor's test mode. */
  bookTestEvents?: boolean | undefined
  /** Ends the import after the batch that is on its way, with the signal's reason. */
  signal?: AbortSignal | undefined
  /** Something was assumed that the user should know of. */
  onNote?: Note
  onRefused?(row: RefusedRow): void
  /** The import is on record under this id, and its first row is about to be sent. */
  onStarted?(importId: string): void
  /** `total` is null while the file is checked, and `done` then starts again with each reading. */
  onProgress?(done: number, total: number | null): void
}
