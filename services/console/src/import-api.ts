// What the import page's routes take and answer. Like api.ts, this imports nothing, so that the page can import it.

export interface Total {
  /** Null for a stream that has none. */
  currency: string | null
  amount: string
}

export interface Dates {
  from: string
  to: string
}

/** Each is the flag of `weir import` of that name. */
export interface Flags {
  preset?: string
  map?: readonly string[]
  set?: readonly string[]
  compute?: readonly string[]
  where?: string
  repeats?: 'sum' | 'first' | 'last'
  sheet?: string
  encoding?: string
  timezone?: string
  dateOrder?: 'dmy' | 'mdy' | 'ymd'
  decimal?: 'point' | 'comma'
}

/** How a file is to be read. */
export interface Choices extends Flags {
  stream: string
}

export interface FieldDescription {
  name: string
  required: boolean
  description: string | null
  column: string | null
  /** The likeliest first. */
  fitting: string[]
  hint: string | null
}

export interface Description {
  preset: { name: string; title: string } | null
  columns: { name: string; examples: string[] }[]
  fields: FieldDescription[]
}

export interface StreamSums {
  stream: string
  events: number
  totals: Total[]
  void: Total[]
  refunded: Total[]
}

export interface Sums {
  rows: number
  rejected: number
  left_out: { reason: string; rows: number }[]
  dates: Dates | null
  /** The chosen stream first. */
  streams: StreamSums[]
}

/** What a check or an import has found so far. It ends with `sums`, `questions` or a `fault`. */
export interface Findings {
  description: Description | null
  notes: string[]
  /** The first few. */
  refused: { row: number; reason: string }[]
  /** `total` is null until rows are sent. */
  progress: { done: number; total: number | null }
  /** Set once the import is on record. */
  import_id: string | null
  sums: Sums | null
  questions: { text: string; answers: { label: string; flags: Flags }[] }[]
  fault: string | null
}

export interface Upload extends Findings {
  id: string
  name: string
  bytes: number
  /** `stopped`: the import broke off. `processing`: the log has every row, and the tables are catching up. */
  state: 'checking' | 'checked' | 'sending' | 'stopped' | 'processing' | 'imported'
  /** What it is waiting for, if it is. */
  waitingFor: string | null
  /** Counts the checks. An import names the one that was shown. */
  check: number
  /** Those of that check. */
  choices: Choices
  /** The same import as a shell command. */
  command: string
}

export interface ImportRow {
  import_id: string
  started_at: string
  file: string
  stream: string
  preset: string | null
  rows: number
  rejected: number | null
  dates: Dates | null
  totals: Total[]
  status: 'unfinished' | 'imported' | 'undoing' | 'undone'
}

export interface Imports {
  /** Newest first. `upload` is set while this copy of the console is sending it. */
  imports: (ImportRow & { upload: string | null })[]
  /** With those that are too old to be listed. */
  count: number
  /** Whether the list may lack the latest changes. */
  isBehind: boolean
  streams: string[]
  presets: readonly string[]
  timezone: string
  uploadBytesMax: number
}
