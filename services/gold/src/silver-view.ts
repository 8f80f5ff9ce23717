/** Silver's lake commits can be minutes apart, so gold reads a table together with its rows that wait in the outbox. */
import { type DataFile, type FileFilter, type Lake, type Snapshot, sqlName, sqlText, type Table } from '@weir/delta'
import { publishedEntry } from '@weir/progress'
import type { Database } from '@weir/runtime'
import { datesOf, OUTBOX_APP_ID } from '@weir/tables'
import { extendOverlay, type Overlay, waitingEntries } from './overlay.ts'

/** A silver table, and the columns that gold reads of it. */
export interface Source {
  path: string
  columns: readonly string[]
}

export function lostRowsError(path: string): Error {
  return new Error(`${path} in the lake has lost rows, so gold keeps its figures: run \`weir replay\``)
}

/** The rows of a silver table after one outbox entry: those of the snapshot, less the replaced ones, plus the overlay's. */
export class SilverView {
  readonly table: Table
  readonly snapshot: Snapshot
  readonly overlay: Overlay | null
  /** The last outbox entry that the view includes. */
  readonly entry: number
  /** The columns as an SQL list. */
  readonly columns: string
  /** The files in which the overlay can replace rows. */
  readonly #overlaid: ReadonlySet<DataFile>

  constructor(table: Table, snapshot: Snapshot, overlay: Overlay | null, columns: readonly string[]) {
    this.table = table
    this.snapshot = snapshot
    this.overlay = overlay
    this.entry = overlay?.entry ?? snapshot.progress(OUTBOX_APP_ID) ?? 0
    this.columns = columns.map(sqlName).join(', ')
    this.#overlaid = new Set(overlay?.replaced.length ? snapshot.filesMatching(replacedRowsFilter(overlay)) : [])
  }

  /** The dates that can have rows, in order. */
  get dates(): string[] {
    return [...new Set([...datesOf(this.snapshot), ...(this.overlay?.dates ?? [])])].sort()
  }

  filesOn(dates: readonly string[]): DataFile[] {
    return this.snapshot.filesMatching({ partitions: { event_date: dates } })
  }

  rowsOn(dates: readonly string[]): Promise<string> {
    return this.#rows(this.filesOn(dates), this.overlayRows(dates))
  }

  /** All rows in the range, and possibly others. */
  rowsAround(range: FileFilter['range']): Promise<string> {
    return this.#rows(this.snapshot.filesMatching({ range }), this.overlayRows([...(this.overlay?.dates ?? [])]))
  }

  /** A query for the rows of these files, whether or not the overlay replaces them. */
  async fileRows(files: readonly DataFile[]): Promise<string> {
    return `select ${this.columns} from ${await this.snapshot.scanFiles(files)}`
  }

  /** A query for the rows that the overlay adds on these dates. Null if it has none. */
  overlayRows(dates: readonly string[]): string | null {
    const own = dates.filter((date) => this.overlay?.dates.has(date))
    if (own.length === 0) return null
    return `select ${this.columns} from ${this.overlay?.table} where not _is_deleted and event_date in (${own.map(sqlText)})`
  }

  /** A query for the rows that the overlay replaces or deletes on these dates. Null if there can be none. */
  replacedRows(dates: readonly string[]): Promise<string | null> {
    return this.#joinOverlay('semi', this.filesOn(dates))
  }

  async #joinOverlay(kind: 'semi' | 'anti', files: readonly DataFile[]): Promise<string | null> {
    const overlaid = files.filter((file) => this.#overlaid.has(file))
    if (!this.overlay || overlaid.length === 0) return null
    return `select ${this.columns} from ${await this.snapshot.scanFiles(overlaid)} stored
      ${kind} join ${this.overlay.table} using (${this.overlay.key.map(sqlName)})`
  }

  async #rows(files: readonly DataFile[], added: string | null): Promise<string> {
    const untouched = await this.fileRows(files.filter((file) => !this.#overlaid.has(file)))
    const parts = [untouched, await this.#joinOverlay('anti', files), added]
    return `(${parts.filter((part) => part !== null).join(' union all ')})`
  }
}

function replacedRowsFilter({ dates, timeColumn, replaced }: Overlay): FileFilter {
  const anyOf = timeColumn === null ? undefined : { column: timeColumn, values: replaced }
  return { partitions: { event_date: [...dates] }, anyOf }
}

export interface ViewOptions {
  /** An earlier view, whose overlay is built upon unless the lake has taken entries since. */
  earlier: SilverView | undefined
  /** The last entry that gold's figures include. The view reaches at least as far, so that they never go back. */
  booked: number
  /** The last entry to read from the outbox otherwise. */
  until: number
}

/** Null if the table does not exist. The caller drops the view's overlay. */
export async function openView(
  { database, lake }: { database: Database; lake: Lake },
  { path, columns }: Source,
  { earlier, ...reach }: ViewOptions,
): Promise<SilverView | null> {
  const table = await lake.open(path)
  if (!table) return null
  const published = await publishedEntry(database, path)
  let snapshot = await table.snapshot()
  for (;;) {
    const committed = snapshot.progress(OUTBOX_APP_ID) ?? 0
    if (committed < published) throw lostRowsError(path)
    const base = earlier?.overlay?.after === committed ? earlier.overlay : null
    const entries = await waitingEntries(database, path, base ?? { entry: committed, bytes: 0 }, reach)
    // Entries leave the outbox only after their commit. So none is missing if the lake has taken none meanwhile.
    snapshot = await table.snapshot()
    if ((snapshot.progress(OUTBOX_APP_ID) ?? 0) !== committed) continue
    // A tenant's own stream named fx_rates has other columns.
    const present = columns.filter((name) => snapshot.columns.some((column) => column.name === name))
    const overlay = await extendOverlay(lake, base, entries, { after: committed, columns: present })
    return new SilverView(table, snapshot, overlay, present)
  }
}
