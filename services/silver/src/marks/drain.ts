/** One transaction's share of the marks. */
import type { Micros } from '@weir/contracts'
import { rebuildState } from '@weir/progress'
import { type Connection, type Queryable, selectRows } from '@weir/runtime'
import { currentCounts, type KnownCounts } from '../stale-days.ts'
import { enterHistory, withWork } from '../transaction.ts'
import { drainDevices } from './devices.ts'
import { type Kind, type Marks, Need, type OwnerMark, type Work } from './marks.ts'
import { drainMerchants } from './merchants.ts'
import { drainOrders } from './orders.ts'
import { drainRates } from './rates.ts'
import { drainRefunds } from './refunds.ts'
import { type Allowance, drainUsers } from './users.ts'

/** Each of these leads to marks of the later ones, so draining them in this order computes most rows only once. */
export const PROMPT_KINDS: readonly Kind[] = ['rates', 'orders', 'refunds', 'merchants', 'devices', 'users']
/** These are drained a page at a time, when the others are done. */
const PACED_KINDS: readonly Kind[] = ['fan-out rest', 'fan-out', 'device fan-out rest', 'device fan-out']

/** A transaction takes shards until it has about this many marks. */
const TAKE_MARKS = 20_000
/** It takes no more than this from a single shard. */
const TAKE_MARKS_MAX = 200_000
const TRACES_MAX = 1_000
/**
 * How many orders a transaction computes for their features alone. Each user may have `perUser` in any case, so that a
 * transaction with many users still ends most of them.
 */
const FAN_OUT_ORDERS = { prompt: 2_000, paced: 5_000, perUser: 10 }

/** The marks of one kind in one shard. */
export interface Waiting {
  kind: Kind
  shard: number
  count: number
  first_origin: number
  last_origin: number
  age_seconds: number
}

/** Oldest first. */
export function waitingMarks(database: Queryable): Promise<Waiting[]> {
  return selectRows<Waiting>(
    database,
    `select kind, shard, sum(count) as count, min(origin) as first_origin, max(origin) as last_origin,
       extract(epoch from clock_timestamp() - min(marked_at))::float8 as age_seconds
     from weir.silver_marks group by kind, shard order by first_origin, shard`,
    [],
  )
}

export const countOf = (waiting: readonly Waiting[]): number => waiting.reduce((sum, { count }) => sum + count, 0)

/** The prompt marks by kind, in the order in which to drain them. */
export function promptGroups(waiting: readonly Waiting[]): Waiting[][] {
  return PROMPT_KINDS.map((kind) => waiting.filter((marks) => marks.kind === kind)).filter((own) => own.length > 0)
}

/**
 * The paced marks in groups that can each be drained together, the one to try first leading. A shard ends the fan-out
 * that it has begun before it begins the next. Begun ones of different origins are kept apart: what is left of a page
 * takes the page's lowest origin, so together they could keep an old origin, and `weir wait`, from ever ending.
 */
export function pacedGroups(waiting: readonly Waiting[]): Waiting[][] {
  const begun = new Set(waiting.map(({ kind, shard }) => `${kind} ${shard}`))
  const groups = PACED_KINDS.flatMap((kind) => {
    const own = waiting.filter((marks) => marks.kind === kind && !begun.has(`${kind} rest ${marks.shard}`))
    return [...Map.groupBy(own, (marks) => (kind.endsWith('rest') ? marks.first_origin : 0)).values()]
  })
  return groups.sort((a, b) => (a[0] as Waiting).first_origin - (b[0] as Waiting).first_origin)
}

interface TakenRow {
  origin: number
  traces: string[] | null
  marks: string
}

/** Locks those of the shards that are free, until they hold enough marks, and deletes their marks. */
async function take(connection: Connection, waiting: readonly Waiting[]): Promise<TakenRow[]> {
  const { kind } = waiting[0] as Waiting
  // These three write the same rows.
  const lock = kind === 'fan-out' || kind === 'fan-out rest' ? 'users' : kind
  const mean = countOf(waiting) / waiting.length
  const locked = await selectRows<{ shard: number }>(
    connection,
    'select shard from unnest($1::int[]) shard where pg_try_advisory_xact_lock(hashtext($2), shard) limit $3',
    [waiting.map(({ shard }) => shard), `weir.silver.${lock}`, Math.ceil(TAKE_MARKS / mean)],
  )
  if (locked.length === 0) return []
  return selectRows(
    connection,
    `delete from weir.silver_marks where ctid = any(array(
       select ctid from (
         select ctid, sum(count) over (order by origin, ctid) - count as before
         from weir.silver_marks where kind = $1 and shard = any($2::int[])
       ) marks where before < ${TAKE_MARKS_MAX}
     )) returning origin, traces, marks`,
    [kind, locked.map(({ shard }) => shard)],
  )
}

/** Keeps merchants' counts from one transaction to the next, so each worker needs its own. */
export class MarkDrain {
  readonly #labelDelay: Micros
  readonly #fanOutOrders: typeof FAN_OUT_ORDERS
  #counts: KnownCounts | undefined

  constructor(labelDelay: Micros, fanOutOrders = FAN_OUT_ORDERS) {
    this.#labelDelay = labelDelay
    this.#fanOutOrders = fanOutOrders
  }

  /** Drains some of these marks of one kind, inside the caller's transaction. Gives how many: 0 if others have them. */
  async drain(connection: Connection, waiting: readonly Waiting[]): Promise<number> {
    await enterHistory(connection)
    const rows = await take(connection, waiting)
    if (rows.length === 0) return 0
    const taken = rows.flatMap(({ marks }) => JSON.parse(marks) as Marks[Kind][])
    const origin = rows.reduce((lowest, row) => Math.min(lowest, row.origin), Infinity)
    const traces = [...new Set(rows.flatMap((row) => row.traces ?? []))].slice(0, TRACES_MAX)
    const { settings } = await rebuildState(connection)
    const drainKind = this.#drains[(waiting[0] as Waiting).kind] as (work: Work, taken: Marks[Kind][]) => Promise<void>
    await withWork(connection, { settings, labelDelay: this.#labelDelay, cause: { origin, traces } }, (work) =>
      drainKind(work, taken),
    )
    return taken.length
  }

  /** Frees the merchants' counts. */
  rest(): void {
    this.#counts = undefined
  }

  readonly #drains: { [K in Kind]: (work: Work, taken: Marks[K][]) => Promise<void> } = {
    rates: drainRates,
    orders: drainOrders,
    refunds: drainRefunds,
    merchants: drainMerchants,
    devices: (work, taken) =>
      drainDevices(work, taken, { orders: this.#fanOutOrders.prompt, kind: 'users', rest: 'device fan-out' }),
    users: (work, taken) => {
      // Computing a large batch's fan-out with it saves reading the same histories again.
      const urgent = taken.filter(([, id, need]) => typeof id === 'string' && need !== Need.features).length
      return this.#drainUsers(work, taken, this.#fanOutOrders.prompt + urgent, 'fan-out')
    },
    'fan-out': (work, taken) => this.#drainUsers(work, taken, this.#fanOutOrders.paced, 'fan-out rest'),
    'fan-out rest': (work, taken) => this.#drains['fan-out'](work, taken),
    'device fan-out': (work, taken) =>
      drainDevices(work, taken, { orders: this.#fanOutOrders.paced, kind: 'fan-out', rest: 'device fan-out rest' }),
    'device fan-out rest': (work, taken) => this.#drains['device fan-out'](work, taken),
  }

  async #drainUsers(work: Work, taken: OwnerMark[], orders: number, rest: Allowance['rest']): Promise<void> {
    this.#counts = await currentCounts(work.connection, this.#counts)
    await drainUsers(work, taken, { orders, perUser: this.#fanOutOrders.perUser, rest }, this.#counts)
  }
}
