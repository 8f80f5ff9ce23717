import { promisify } from 'node:util'
import { constants, zstdCompress } from 'node:zlib'
import { dateIn, type Micros } from '@weir/contracts'
import { entryOf } from '@weir/features'
import type { Connection } from '@weir/runtime'
import { BOOKED_TABLES, type SilverTable, ZSTD_CHUNK_BYTES } from '@weir/tables'
import { Csv, cellWriter } from './csv.ts'

/** Gold and the jobs ask on which dates the books have changed, or are about to. */
const DATED_TABLES = [...BOOKED_TABLES, 'silver/orders', 'silver/refunds']

const compress = promisify(zstdCompress)

/**
 * The rows of one entry, gathered by date. A row that moves to another date is removed from the one and new on the
 * other, so that each date can be merged into the lake by itself.
 */
export class OutboxRows {
  readonly byDate: Map<string, Csv> = new Map()
  /** The event times of the rows that are replaced or removed. */
  readonly replaced: Set<Micros> = new Set()
  readonly target: SilverTable
  /** The traces in which the rows' lake commit shows. */
  traces: string[]
  readonly #timezone: string
  #date = ''
  #csv: Csv | undefined

  constructor(target: SilverTable, timezone: string, traces: string[]) {
    this.target = target
    this.traces = traces
    this.#timezone = timezone
  }

  /** Gives the CSV to which the caller writes one row's cells, before it calls `end`. */
  begin(date: string): Csv {
    if (date !== this.#date) this.#csv = entryOf(this.byDate, date, () => new Csv())
    this.#date = date
    return this.#csv as Csv
  }

  /** `replaces` is the event time of the row that the table has under this key, if it has one. */
  end(key: string, replaces: Micros | undefined): void {
    const isInPlace = replaces !== undefined && dateIn(this.#timezone, replaces) === this.#date
    this.#endLine(!isInPlace)
    if (isInPlace) this.replaced.add(replaces)
    else if (replaces !== undefined) this.remove(key, replaces)
  }

  remove(key: string, time: Micros): void {
    const event_date = dateIn(this.#timezone, time)
    const write = cellWriter(this.target.columns.map(({ name }) => name))
    write(this.begin(event_date), { [this.target.key]: key, event_date })
    this.#endLine(null)
    this.replaced.add(time)
  }

  #endLine(isNew: boolean | null): void {
    const csv = this.#csv as Csv
    csv.cell(isNew)
    csv.endLine()
  }
}

/** What one transaction adds to the outbox. */
export class NewEntries {
  readonly #entries = new Map<string, OutboxRows>()
  /** The zone of the rows' dates. */
  readonly #timezone: string
  readonly #traces: string[]

  constructor(timezone: string, traces: string[] = []) {
    this.#traces = traces
    this.#timezone = timezone
  }

  rowsOf(target: SilverTable): OutboxRows {
    return entryOf(this.#entries, target.path, () => new OutboxRows(target, this.#timezone, this.#traces))
  }

  async store(connection: Connection): Promise<void> {
    const entries = [...this.#entries.values()].filter(({ byDate }) => byDate.size > 0)
    const packed = await Promise.all(entries.map(pack))
    for (const [index, { target, replaced, traces }] of entries.entries()) {
      await connection.query(
        `insert into weir.silver_outbox (csv, bytes, dates, path, target, replaced, traces, timezone, notes_dates)
         values ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
        [
          ...(packed[index] as unknown[]),
          target.path,
          JSON.stringify(target),
          JSON.stringify([...replaced]),
          traces,
          this.#timezone,
          DATED_TABLES.includes(target.path),
        ],
      )
    }
  }
}

/** The compressed CSV, its size, and each date's size within it. */
async function pack({ byDate }: OutboxRows): Promise<unknown[]> {
  const bytes = Buffer.concat([...byDate.values()].map((csv) => csv.written()))
  const csv = await compress(bytes, { chunkSize: ZSTD_CHUNK_BYTES, params: { [constants.ZSTD_c_compressionLevel]: 1 } })
  return [csv, bytes.length, JSON.stringify(Array.from(byDate, ([date, { at }]) => [date, at]))]
}
