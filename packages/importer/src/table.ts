/** A longer row is taken for a file that is not what it seems. */
export const ROW_CHARS_MAX = 4_000_000

/** How databases, pandas and R write an empty cell. Other text has only the first two: NA is also Namibia. */
export const NULLS_OF_TEXT = new Set(['NULL', String.raw`\N`])
export const NULLS = new Set([
  ...NULLS_OF_TEXT,
  'null',
  'None',
  'NaN',
  'nan',
  'NaT',
  'NA',
  'N/A',
  'n/a',
  '#N/A',
  '<NA>',
])

export interface TableRow {
  /** As a spreadsheet or an editor numbers it; in a JSON array or Parquet, its place from 1. */
  number: number
  names: readonly string[]
  values: readonly unknown[]
  /** The row as the file has it. */
  text: string
  /** Why it has no values. */
  fault: string | null
}

/** A file as rows, whatever its format. */
export interface Table {
  /** Null where only the rows can tell. */
  columns: readonly string[] | null
  /**
   * Null where the format has types. In delimited text every value is text whatever it stands for. A sheet has `''`:
   * its numbers and booleans have their types, and its text is read as that of delimited text is.
   */
  delimiter: string | null
  /** In a sheet: the date that a number stands for if its cell has lost its format. Undefined if it is unlikely to be one. */
  dateOfCount?(days: number): string | undefined
  /** Reads from the start on every call. */
  batches(): AsyncIterable<TableRow[]>
}

export function faultyRow(number: number, text: string, fault: string): TableRow {
  return { number, names: [], values: [], text, fault }
}

/** Tells the user of something that was assumed. */
export type Note = (text: string) => void
