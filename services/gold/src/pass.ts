import type { Settings } from '@weir/books'
import type { Lake, Snapshot, Table } from '@weir/delta'
import type { Expectation } from '@weir/quality'
import { type Connection, type Database, inTransaction, type Logger } from '@weir/runtime'
import { rebuildState } from '@weir/settings'
import {
  type DateRange,
  FX_RATES,
  ORDERS_ENRICHED,
  OUTBOX_APP_ID,
  REFUND_ENTRIES,
  REFUNDS_ENRICHED,
  type Upkeep,
} from '@weir/tables'
import type { GoldTable } from './gold-table.ts'
import { openRequests, type PartName } from './requests.ts'

/** The id under which a gold table counts its commits, so that a stalled worker cannot put older figures back. */
export const GOLD_APP_ID = 'weir-gold'

/** Another worker has taken over. The pass ends, and the next one starts afresh. */
export class Overtaken extends Error {}

export interface Source {
  table: Table
  snapshot: Snapshot
}

export interface Target {
  table: Table
  commits: number | null
}

export interface PassParts {
  database: Database
  lake: Lake
  upkeep: Upkeep
  logger: Logger
  expectations: readonly Expectation[]
}

const SOURCE_PATHS = { orders: ORDERS_ENRICHED, refunds: REFUNDS_ENRICHED, entries: REFUND_ENTRIES, rates: FX_RATES }
type Sources = Record<keyof typeof SOURCE_PATHS, Source>

/** One go at bringing a part of gold up to fixed versions of silver. */
export interface Pass extends PassParts, Sources {
  /** What those versions were built by. */
  settings: Settings
  /** Whether all of the part is computed anew. */
  startsOver: boolean
  tables: Map<GoldTable, Target>
  /** Dates that were asked for. */
  ranges: DateRange[]
  expired: boolean
  /** The dates in which the source has changed since the last pass. Null if that cannot be told. */
  changedDates(source: Source): Promise<string[] | null>
  /** Throws unless this is still the latest pass, and keeps it so until the transaction ends. */
  fence(connection: Connection): Promise<void>
}

export type PassResult = 'unchanged' | { expiresAtMs: number | null }

export interface Part {
  name: PartName
  tables: readonly GoldTable[]
  compute(pass: Pass): Promise<PassResult>
}

async function openSources(lake: Lake): Promise<Sources | null> {
  const sources: Record<string, Source> = {}
  for (const [name, path] of Object.entries(SOURCE_PATHS)) {
    const table = await lake.open(path)
    if (!table) return null
    sources[name] = { table, snapshot: await table.snapshot() }
  }
  return sources as Sources
}

/** While silver is being replayed it is incomplete, and before an upgrade it is outdated. Gold keeps its last figures. */
const REPLAYING = `(exists (select from weir.silver_replays where finished_at is null)
  or exists (select from weir.silver_rebuild where due = 'upgrade'))`

const LAST_REPLAY = '(select max(id) from weir.silver_replays)'

/** Silver keeps rows from the lake for this long only while it is working off a backlog, or cannot commit. */
const SILVER_LAGS = `exists (select from weir.silver_outbox where queued_at < now() - interval '5 s')`

/**
 * Why a pass is called for: someone is waiting for one, a replay has ended, or silver has moved on, by so many commits, perhaps in a
 * backlog that will soon outdate the pass. Or why none can be made.
 */
export async function reasonForPass(
  { database, lake }: PassParts,
  part: PartName,
): Promise<{ reason: 'asked' | 'behind' | 'backlog' | 'no silver' | null; commits: number }> {
  const { rows } = await database.query(
    `select versions, expires_at <= now() as expired, ${REPLAYING} as replaying, ${SILVER_LAGS} as silver_lags,
       exists (select from weir.gold_requests where part = $1)
         or (versions ->> 'replay')::int is distinct from ${LAST_REPLAY} as asked
     from weir.gold_progress where part = $1`,
    [part],
  )
  const [state] = rows
  const sources = await openSources(lake)
  if (!sources) return { reason: 'no silver', commits: 0 }
  if (state.replaying) return { reason: null, commits: 0 }
  const commits = Object.values(sources).reduce(
    (sum, { table, snapshot }) => sum + Math.abs(snapshot.version - (state.versions[table.path] ?? -1)),
    0,
  )
  if (state.asked) return { reason: 'asked', commits }
  if (!state.expired && commits === 0) return { reason: null, commits }
  return { reason: state.silver_lags ? 'backlog' : 'behind', commits }
}

async function replays(database: Database): Promise<{ replaying: boolean; last: number | null }> {
  return (await database.query(`select ${REPLAYING} as replaying, ${LAST_REPLAY} as last`)).rows[0]
}

/** Progress is recorded last. A pass that dies is done again, which replaces the same dates with the same figures. */
export async function runPass(parts: PassParts, part: Part): Promise<void> {
  const { database, lake } = parts
  // Requests and commit counts are read before silver, so that the pass covers all that came before them.
  const requests = await openRequests(database, part.name)
  const tables = new Map<GoldTable, Target>()
  for (const gold of part.tables) {
    const table = await lake.table(`gold/${gold.name}`, gold.definition)
    tables.set(gold, { table, commits: (await table.snapshot()).progress(GOLD_APP_ID) })
  }
  const { rows } = await database.query(
    `update weir.gold_progress set pass = pass + 1 where part = $1
     returning pass, versions, entries, expires_at <= now() as expired`,
    [part.name],
  )
  const [state] = rows
  // Silver's tables are whole, and have these settings, only if no replay began or ended while they were opened.
  const before = await replays(database)
  const { id: rebuild, settings } = await rebuildState(database)
  const opened = await openSources(lake)
  const after = await replays(database)
  if (!opened || before.replaying || after.replaying || after.last !== before.last) return
  const sources = Object.values(opened)
  const isRebuilt = state.versions.rebuild !== rebuild
  for (const { table, snapshot } of isRebuilt ? [] : sources) {
    if ((snapshot.progress(OUTBOX_APP_ID) ?? 0) >= (state.entries[table.path] ?? 0)) continue
    throw new Error(`${table.path} in the lake has lost rows, so gold keeps its figures: run \`weir replay\``)
  }
  // A table with no commit is new, or was deleted.
  const startsOver = isRebuilt || [...tables.values()].some(({ commits }) => commits === null)

  const pass: Pass = {
    ...parts,
    ...opened,
    settings,
    startsOver,
    tables,
    ranges: requests.filter((request) => !request.empty),
    expired: state.expired === true,
    changedDates: async ({ table, snapshot }) => {
      const seen: number | undefined = state.versions[table.path]
      if (startsOver || seen === undefined || seen > snapshot.version) return null
      const changed = await table.changedPartitions(seen, snapshot.version)
      return changed === 'unknown' ? null : changed.flatMap((values) => values.event_date ?? [])
    },
    fence: async (connection) => {
      const held = await connection.query('select from weir.gold_progress where part = $1 and pass = $2 for update', [
        part.name,
        state.pass,
      ])
      if (held.rowCount === 0) throw new Overtaken()
    },
  }
  const result = await part.compute(pass)
  await inTransaction(database, async (connection) => {
    await pass.fence(connection)
    const versions = Object.fromEntries(sources.map(({ table, snapshot }) => [table.path, snapshot.version]))
    const entries = Object.fromEntries(
      sources.map(({ table, snapshot }) => [table.path, snapshot.progress(OUTBOX_APP_ID)]),
    )
    await connection.query('update weir.gold_progress set versions = $2, entries = $3, settings = $4 where part = $1', [
      part.name,
      { ...versions, rebuild, replay: after.last },
      entries,
      settings,
    ])
    if (result !== 'unchanged') {
      await connection.query('update weir.gold_progress set computed_at = now(), expires_at = $2 where part = $1', [
        part.name,
        result.expiresAtMs === null ? null : new Date(result.expiresAtMs),
      ])
    }
    await connection.query('delete from weir.gold_requests where id = any($1)', [requests.map(({ id }) => id)])
  })
}
