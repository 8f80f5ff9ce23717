import type { Connection } from '@weir/runtime'

const LINES_MAX = 5_000
const LINE_CHARS_MAX = 2_000

/** Text that Postgres can hold, and that is not too long to show. */
export function storable(text: string): string {
  const short = text.length > LINE_CHARS_MAX ? `${text.slice(0, LINE_CHARS_MAX)}…` : text
  return short.replaceAll('\0', '').toWellFormed()
}

/** One attempt's log. Lines are stored in order, several at a time while they come faster than Postgres takes them. */
export class RunLog {
  readonly #store: (lines: [at: Date, line: string][]) => Promise<unknown>
  readonly #now: () => Date
  readonly #pending: [at: Date, line: string][] = []
  #stored: Promise<unknown> = Promise.resolve()
  #count = 0

  constructor(connection: Connection, runId: number, now: () => Date) {
    this.#now = now
    this.#store = (lines) =>
      connection.query(
        'insert into weir.job_logs (run_id, logged_at, line) select $1, * from unnest($2::timestamptz[], $3::text[])',
        [runId, lines.map(([at]) => at), lines.map(([, line]) => line)],
      )
  }

  write(line: string): void {
    if (++this.#count > LINES_MAX) return
    this.#add(this.#count < LINES_MAX ? line : `the log is cut here, at ${LINES_MAX} lines`)
  }

  /** Stores a last line, and drops any that come later. */
  async end(line: string): Promise<void> {
    this.#count = LINES_MAX
    this.#add(line)
    await this.#stored
  }

  #add(line: string): void {
    if (this.#pending.push([this.#now(), storable(line)]) > 1) return
    // The only cause of a failure is a lost connection, which ends the attempt too.
    this.#stored = this.#stored.then(() => this.#store(this.#pending.splice(0))).catch(() => {})
  }
}
