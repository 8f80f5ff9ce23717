import type { Settings } from '@weir/books'
import { newestEntries, rebuildState, silverStatus } from '@weir/progress'
import { inTransaction } from '@weir/runtime'
import type { DateRange } from '@weir/tables'
import { changedDates, changedRowsSql } from './changes.ts'
import { type PassParts, type StoredProgress, type Turn, takeTurn } from './fence.ts'
import type { GoldTable } from './gold-table.ts'
import { copyToLake, openLakeTable } from './lake-copy.ts'
import { openRequests, type TableSetName } from './requests.ts'
import { ScratchTables } from './scratch-tables.ts'
import { lostRowsError, openView, type SilverView, type Source } from './silver-view.ts'
import { markUncopied } from './uncopied.ts'

/** One computation of a table set from fixed states of silver's tables. */
export interface Pass extends Turn {
  /** The settings that silver built its tables with. */
  settings: Settings
  /** Whether the whole table set is computed again. */
  startsOver: boolean
  /** Whether the stored figures are the ones that this worker's last pass left. */
  continues: boolean
  /** Dates that were asked for. */
  ranges: DateRange[]
  /** Whether the time has come that the last pass gave as `expiresAtMs`. */
  expired: boolean
  /** They are dropped when the pass ends. */
  scratch: ScratchTables
  view(path: string): SilverView
  /** Whether the source has a commit or an outbox entry that the last pass did not see. */
  hasChanged(path: string): boolean
  /** The dates on which the source can have changed since the last pass. Null if they are unknown. */
  changedDates(path: string): Promise<string[] | null>
  /** A table of the rows that have changed on these dates, as `changedRowsSql` gives them. Null if they are unknown. */
  changedRows(path: string, dates: readonly string[]): Promise<string | null>
}

export type PassResult = 'unchanged' | { expiresAtMs: number | null }

/** Gold tables that are computed together, at their own pace. */
export interface TableSet {
  name: TableSetName
  tables: readonly GoldTable[]
  sources: readonly Source[]
  compute(pass: Pass): Promise<PassResult>
}

type Views = ReadonlyMap<string, SilverView>

/**
 * Makes the passes over one table set. It keeps the views of its last pass, to find the rows that have changed since.
 * That only saves work: after a restart, a failure or another worker's pass, the changed dates are computed whole.
 */
export class Passes {
  readonly #parts: PassParts
  readonly #tableSet: TableSet
  #views: Views = new Map()
  /** The last pass after which the stored figures were those of `#views`. */
  #matchingPass: number | null = null

  constructor(parts: PassParts, tableSet: TableSet) {
    this.#parts = parts
    this.#tableSet = tableSet
  }

  /**
   * `compute` brings Postgres up to silver, and `copy` brings the lake up to Postgres. While someone is waiting, a
   * `compute` does both.
   */
  async run(work: 'compute' | 'copy'): Promise<void> {
    const { database, lake } = this.#parts
    const { name, tables } = this.#tableSet
    // Requests are read before silver, so that the pass covers every change that was made before them.
    const requests = work === 'compute' ? await openRequests(database, name) : []
    const isAsked = requests.length > 0
    const targets = work === 'copy' || isAsked ? await Promise.all(tables.map((gold) => openLakeTable(lake, gold))) : []
    const { turn, stored } = await takeTurn(this.#parts, name)
    this.#matchingPass = this.#matchingPass === stored.pass - 1 ? stored.pass : null
    const ranges = requests.filter((request) => !request.empty)
    const isComputed = work === 'compute' && (await this.#compute(turn, stored, ranges))
    for (const { gold, commits } of targets) if (commits === null) await markUncopied(database, gold, null)
    await copyToLake(turn, targets)
    if (!isAsked || !isComputed) return
    await inTransaction(database, async (connection) => {
      await turn.fence(connection)
      await connection.query('delete from weir.gold_requests where id = any($1)', [requests.map(({ id }) => id)])
    })
  }

  /** False if silver is incomplete. Progress is recorded last, so a pass that dies is done again. */
  async #compute(turn: Turn, stored: StoredProgress, ranges: DateRange[]): Promise<boolean> {
    const { database, lake } = turn
    // Silver's tables are complete, and have these settings, only if no replay began or ended while they were opened.
    const before = await silverStatus(database)
    const { id: rebuild, settings } = await rebuildState(database)
    if (before.isIncomplete) return false
    const startsOver = stored.versions.rebuild !== rebuild
    const continues = !startsOver && this.#matchingPass === stored.pass
    const bookedOf = (path: string): number => (startsOver ? 0 : (stored.entries[path] ?? 0))
    const [earlier, views] = [this.#views, new Map<string, SilverView>()]
    const scratch = new ScratchTables(lake.duck)
    this.#views = views
    this.#matchingPass = null
    try {
      // In a backlog the outbox can hold hundreds of megabytes, and gold waits for the lake.
      const newest = before.hasBacklog ? new Map() : await newestEntries(database)
      for (const source of this.#tableSet.sources) {
        const { path } = source
        const reach = { booked: bookedOf(path), until: newest.get(path) ?? 0 }
        const view = await openView(turn, source, { ...reach, earlier: startsOver ? undefined : earlier.get(path) })
        if (!view) return false
        views.set(path, view)
      }
      const after = await silverStatus(database)
      if (after.isIncomplete || after.lastReplay !== before.lastReplay) return false
      for (const [path, { entry }] of views) if (entry < bookedOf(path)) throw lostRowsError(path)

      const view = (path: string): SilverView => views.get(path) as SilverView
      const result = await this.#tableSet.compute({
        ...turn,
        ...{ settings, startsOver, continues, ranges, scratch, view, expired: stored.expired === true },
        hasChanged: (path) =>
          startsOver || view(path).snapshot.version !== stored.versions[path] || view(path).entry !== bookedOf(path),
        async changedDates(path) {
          const version = startsOver ? null : (stored.versions[path] ?? null)
          return version === null ? null : changedDates(database, view(path), { version, entry: bookedOf(path) })
        },
        async changedRows(path, dates) {
          const sql = continues ? await changedRowsSql(earlier.get(path) as SilverView, view(path), dates) : null
          return sql === null ? null : scratch.create(sql)
        },
      })
      await this.#record(turn, { rebuild, replay: after.lastReplay }, settings, result)
      this.#matchingPass = stored.pass
      return true
    } finally {
      await scratch.dropAll()
      for (const [path, { overlay }] of earlier) {
        if (overlay && overlay !== views.get(path)?.overlay) await lake.duck.run(`drop table ${overlay.table}`)
      }
    }
  }

  #record(turn: Turn, replays: StoredProgress['versions'], settings: Settings, result: PassResult): Promise<void> {
    const { name } = this.#tableSet
    const byPath = (value: (view: SilverView) => number): Record<string, number> =>
      Object.fromEntries([...this.#views].map(([path, view]) => [path, value(view)]))
    return inTransaction(turn.database, async (connection) => {
      await turn.fence(connection)
      await connection.query(
        'update weir.gold_progress set versions = $2, entries = $3, settings = $4 where part = $1',
        [name, { ...byPath(({ snapshot }) => snapshot.version), ...replays }, byPath(({ entry }) => entry), settings],
      )
      if (result === 'unchanged') return
      await connection.query('update weir.gold_progress set computed_at = now(), expires_at = $2 where part = $1', [
        name,
        result.expiresAtMs === null ? null : new Date(result.expiresAtMs),
      ])
    })
  }
}
