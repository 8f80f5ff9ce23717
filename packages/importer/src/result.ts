import type { CurrencyTotal } from '@weir/contracts'

/** What an import comes to in one stream. Of several versions of an id, the one that will stand is counted. */
export interface StreamSummary {
  stream: string
  /** Repeats and replaced versions count once. */
  events: number
  totals: CurrencyTotal[]
  /** The part of `totals` that earns nothing or was given back: void orders, and reversed refunds. */
  void: CurrencyTotal[]
  /** The orders' own `refunded_amount`, without that of void orders. */
  refunded: CurrencyTotal[]
}

/** The names are those of `weir import --format json`. */
export interface ImportResult {
  /** Null in a dry run, and if there was nothing to send. */
  import_id: string | null
  /** In the file. */
  rows: number
  /** Events of the stream that was asked for. In a dry run, those that would be sent. */
  accepted: number
  /** Rows that are kept as dead letters, or would be. */
  rejected: number
  preset: string | null
  /** Rows that gave no event of their own, and why. */
  left_out: { reason: string; rows: number }[]
  /** The first and last date, in the business's zone. Null if no event has a time. */
  dates: { from: string; to: string } | null
  /** Of the stream that was asked for. */
  totals: CurrencyTotal[]
  /** That stream first, then the others that a preset sends to. */
  streams: StreamSummary[]
}

/** What a person needs in order to choose a file's columns from lists. */
export interface FileDescription {
  /** The preset that the flags name or that the header matches. */
  preset: { name: string; title: string } | null
  /** Nested JSON is listed by its paths, such as `customer.id`. */
  columns: { name: string; examples: string[] }[]
  fields: {
    name: string
    required: boolean
    description: string | null
    /** The column that feeds it by its name or by a flag. Null under a preset. */
    column: string | null
    /** The columns whose values fit it, the likeliest first. */
    fitting: string[]
    /** The one of those that is like it in name too. */
    hint: string | null
  }[]
}
