/** Corrects the merchant features in the lake's `orders_enriched`, on the days that `stale-days.ts` has recorded. */
import { dateIn } from '@weir/contracts'
import { bytesOf, inBatches, type Lake, type Snapshot, type TableColumn } from '@weir/delta'
import {
  DAY,
  FEATURE_DECLARATIONS,
  MERCHANT_FEATURES,
  merchantFeaturesOn,
  StoredMerchantDays,
  WINDOW_DAYS,
} from '@weir/features'
import { rebuildState } from '@weir/progress'
import {
  type Database,
  type Queryable,
  type Service,
  type ServiceContext,
  selectRows,
  startLoop,
  type Waker,
  whileHolding,
} from '@weir/runtime'
import { lakeColumns, ORDERS_ENRICHED, type Upkeep, type WriteBudgetLimits } from '@weir/tables'
import { ORDERS_TABLE, openSilverTable } from './lake-tables.ts'
import { sleepUnlessAwaited } from './outbox.ts'
import { QueueBudget, type Waiting } from './queue-budget.ts'
import type { StaleRange } from './stale-days.ts'

/** The id under which the table counts its corrections, so that a stalled worker cannot put older values back. */
const APP_ID = 'weir-silver-merchants'

/** One commit corrects the dates whose files have about this size. */
const PAGE_BYTES = 4 * 2 ** 20
/** A late order can change 30 days of rows, so late orders that come meanwhile share the next correction. */
const BUDGET: WriteBudgetLimits = { burst: 2, worthwhileSize: Infinity, delayMaxMs: 1_800_000 }
const PAGE_RECORDS = 1_000
const WAITING_POLL_MS = 1_000
const IDLE_POLL_MS = 5_000

const DAY_SQL = (table: string): string => `floor(epoch_us(${table}.created_ts)::hugeint / ${DAY})::integer`
const COLUMNS: TableColumn[] = [
  { name: 'merchant_id', type: 'string' },
  { name: 'day', type: 'integer' },
  ...lakeColumns(MERCHANT_FEATURES.map((name) => ({ name, kind: FEATURE_DECLARATIONS[name].kind }))),
]

type MerchantDay = { merchant_id: string; day: number } & Record<string, unknown>

interface StaleDays {
  seq: number
  first_day: number
  last_day: number
  merchants: string | null
}

/** A record is ready once the lake has the rows that were numbered before it. */
const IS_READY = `seq < (select coalesce(min(seq), 'infinity'::float8) from weir.silver_outbox where path = '${ORDERS_ENRICHED}')`

const FIRST_RECORD = `select seq as first_entry, extract(epoch from now() - queued_at)::float8 as age_seconds, 0 as bytes,
    seq <= (select seq from weir.silver_awaited) as is_awaited, ${IS_READY} as is_ready
  from weir.silver_stale_days order by seq limit 1`

interface Stale {
  days: Set<number>
  /** Null for all merchants. */
  merchants: string[] | null
  lastRecord: number
}

function rangesOf({ first_day, last_day, merchants }: StaleDays): [string | null, number, number][] {
  return merchants === null ? [[null, first_day, last_day]] : (JSON.parse(merchants) as StaleRange[])
}

/** Everything that the ready records name, or null if none is ready. */
async function readStale(database: Queryable): Promise<Stale | null> {
  const [days, merchants] = [new Set<number>(), new Set<string | null>()]
  const sql = `select * from weir.silver_stale_days where seq > $1 and ${IS_READY} order by seq limit ${PAGE_RECORDS}`
  let lastRecord = 0
  for (let hasMore = true; hasMore; ) {
    const records = await selectRows<StaleDays>(database, sql, [lastRecord])
    for (const [merchant, first, last] of records.flatMap(rangesOf)) {
      merchants.add(merchant)
      for (let day = first; day <= last; day++) days.add(day)
    }
    lastRecord = records.at(-1)?.seq ?? lastRecord
    hasMore = records.length === PAGE_RECORDS
  }
  if (lastRecord === 0) return null
  return { days, merchants: merchants.has(null) ? null : ([...merchants] as string[]), lastRecord }
}

/** The partitions that have files and overlap these UTC days, in pages. */
function pagesOf(snapshot: Snapshot, days: Iterable<number>, timezone: string): string[][] {
  const files = Map.groupBy(snapshot.files, (file) => file.partitionValues.event_date)
  const dates = new Set(
    [...days].flatMap((day) => [day * DAY, (day + 1) * DAY - 1].map((time) => dateIn(timezone, time))),
  )
  const stored = [...dates].filter((date) => files.has(date)).sort()
  return inBatches(stored, (date) => bytesOf(files.get(date) ?? []), PAGE_BYTES)
}

/** The current features of those of these merchants' days whose stored ones differ. */
async function outdated(database: Queryable, stored: readonly MerchantDay[]): Promise<MerchantDay[]> {
  const counts = new StoredMerchantDays()
  for (const { merchant_id, day } of stored) counts.want(merchant_id, day - WINDOW_DAYS, day - 1)
  const merchants = await counts.read(database)
  const current = new Map<string, MerchantDay>()
  for (const row of stored) {
    const { merchant_id, day } = row
    const features = merchantFeaturesOn(merchants.get(merchant_id), day)
    if (MERCHANT_FEATURES.some((name) => features[name] !== row[name]))
      current.set(`${day} ${merchant_id}`, { merchant_id, day, ...features })
  }
  return [...current.values()]
}

export interface CorrectorParts extends ServiceContext {
  database: Database
  lake: Lake
  upkeep: Upkeep
  waker: Waker
}

export function startCorrector({ database, lake, upkeep, waker, logger }: CorrectorParts): Service {
  const budget = new QueueBudget(BUDGET)

  function storedFeatures(relation: string, { merchants }: Stale): Promise<MerchantDay[]> {
    const select = (condition: string): Promise<MerchantDay[]> =>
      lake.duck.all(`select distinct merchant_id, ${DAY_SQL('orders')} as day, ${MERCHANT_FEATURES}
        from ${relation} orders where merchant_id ${condition}`)
    if (merchants === null) return select('is not null')
    const rows = merchants.map((merchant) => [merchant])
    return lake.withRows(COLUMNS.slice(0, 1), rows, (listed) => select(`in ${listed}`))
  }

  /** False if another worker has taken over, or this one is stopping. */
  async function correct(stale: Stale, signal: AbortSignal): Promise<boolean> {
    const table = await openSilverTable(lake, ORDERS_TABLE)
    const snapshot = await table.snapshot()
    const { timezone } = (await rebuildState(database)).settings
    const days = [...stale.days].sort((a, b) => a - b)
    const range = { column: 'created_ts', min: (days[0] as number) * DAY, max: ((days.at(-1) as number) + 1) * DAY - 1 }
    let corrections = snapshot.progress(APP_ID)
    for (const event_date of pagesOf(snapshot, days, timezone)) {
      if (signal.aborted) return false
      const within = { partitions: { event_date }, range }
      const stored = await storedFeatures(await (await table.snapshot()).scan(within), stale)
      if (stored.length === 0) continue
      // With nothing to change there is still a commit, which fences a worker that has read older counts.
      const progress = { appId: APP_ID, from: corrections, next: (corrections ?? 0) + 1 }
      const result = await lake.withRows(COLUMNS, await outdated(database, stored), (rows) =>
        table.update(`from ${rows}`, {
          on: `old.merchant_id = new.merchant_id and ${DAY_SQL('old')} = new.day`,
          set: MERCHANT_FEATURES,
          within,
          progress: [progress],
        }),
      )
      if (result.kind === 'fenced') return false
      corrections = progress.next
      upkeep.wrote(table)
    }
    return true
  }

  async function correctReady(signal: AbortSignal): Promise<void> {
    const stale = await readStale(database)
    if (stale && (await correct(stale, signal)))
      await database.query('delete from weir.silver_stale_days where seq <= $1', [stale.lastRecord])
  }

  return startLoop('silver merchant features', logger, async (signal, worked) => {
    const [waiting] = await selectRows<Waiting & { is_ready: boolean }>(database, FIRST_RECORD, [])
    budget.observe(waiting)
    if (waiting?.is_ready && budget.isDue())
      await whileHolding(database, 'weir.silver.merchant-features', () => correctReady(signal))
    worked()
    await (waiting
      ? sleepUnlessAwaited(database, waiting.first_entry, WAITING_POLL_MS, signal)
      : waker.sleep(IDLE_POLL_MS, signal))
  })
}
