/**
 * A mark says that rows derived from a key are out of date. It is committed with the change that outdates them, and
 * deleted in the transaction that derives them again from what is committed by then. That transaction holds the lock
 * of the key's shard, so the last one to write a row has seen every change to it.
 */
import type { Settings } from '@weir/books'
import type { Micros } from '@weir/contracts'
import { entryOf, type Ranges, widen } from '@weir/features'
import { type Connection, selectRows } from '@weir/runtime'
import type { NewEntries } from '../outbox-entries.ts'
import { MarkList } from './mark-list.ts'

/** At most this many workers can drain one kind of mark at a time. Stored marks depend on the number. */
export const SHARDS = 32

/** An order's row is written by the shard of its owner: its user, or for a guest the order itself. */
export const ownerOf = (order: { order_id: string; user_id: string | null }): string => order.user_id ?? order.order_id

/** How an order's own fields have changed. */
export const Change = {
  /** They have not, but an event that names the order has. */
  none: 0,
  /** The order is new. */
  added: 1,
  /** It was updated or removed. */
  replaced: 2,
} as const
export type Change = (typeof Change)[keyof typeof Change]

/** How soon, and whether, an order's row must be written. */
export const Need = {
  /** Only its features can have changed, so it may wait behind on-time work. */
  features: 0,
  /** Its figures in the books can have changed. */
  books: 1,
  /** It must be written even if its derived columns are as they were. */
  rewrite: 2,
} as const
export type Need = (typeof Need)[keyof typeof Need]

export type OwnerMark = [owner: string, orderId: string, need: Need] | [user: string, from: Micros, to: Micros]

/** The marks of each kind. The first member is the key that gives the shard. */
export interface Marks {
  rates: [key: '', date: string]
  orders: [orderId: string, change: Change, formerOwner?: string]
  refunds: [refundId: string]
  /** Adds an order and its verdicts to the merchant's counts, or subtracts them. */
  merchants: [merchant: string, time: Micros, verdicts: string, sign: 1 | -1]
  devices: [device: string, from: Micros]
  users: OwnerMark
  /** What the users' marks led to beyond a bounded amount of work. */
  'fan-out': OwnerMark
  /** The rest of a fan-out that has been begun. New marks do not join it, so that it ends. */
  'fan-out rest': OwnerMark
  /** The same two stages for the later orders of a busy device. */
  'device fan-out': Marks['devices']
  'device fan-out rest': Marks['devices']
}
export type Kind = keyof Marks

/** FNV-1a, whose high bits are the well-mixed ones. */
export function shardOf(key: string): number {
  let hash = 0x811c9dc5
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193)
  return Math.floor(((Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32) * SHARDS)
}

interface CountedOrder {
  merchant_id: string | null
  created_ts: Micros
  _verdicts: string
}

/** What a transaction's marks follow from. */
export interface Cause {
  /** Null for a batch of events. Marks that follow from others keep their origin, so that `weir wait` covers them too. */
  origin: number | null
  /** The sampled traces of the events. */
  traces: string[]
}

const newList = (): MarkList => new MarkList()
const newLists = (): Map<number, MarkList> => new Map()

/** The marks that one transaction leaves. */
export class NewMarks {
  readonly #lists = new Map<Kind, Map<number, MarkList>>()
  readonly #ranges: Ranges = new Map()

  add<K extends Kind>(kind: K, mark: Marks[K]): void {
    entryOf(entryOf(this.#lists, kind, newLists), shardOf(mark[0]), newList).add(mark)
  }

  /** Marks the user's orders between two times, both included. A guest has no history, and is left out. */
  addRange(user: string | null, from: Micros, to: Micros): void {
    widen(this.#ranges, user, from, to)
  }

  countForMerchant({ merchant_id, created_ts, _verdicts }: CountedOrder, sign: 1 | -1): void {
    if (merchant_id !== null) this.add('merchants', [merchant_id, created_ts, _verdicts, sign])
  }

  async store(connection: Connection, { origin, traces }: Cause): Promise<void> {
    for (const [user, { from, to }] of this.#ranges) this.add('users', [user, from, to])
    const rows = [...this.#lists].flatMap(([kind, lists]) =>
      Array.from(lists, ([shard, list], index) => ({ kind, shard, list, isTraced: index === 0 && traces.length > 0 })),
    )
    if (rows.length === 0) return
    // JSON holds no line break, and one text that the server splits needs no escapes.
    await selectRows(
      connection,
      `insert into weir.silver_marks (origin, kind, shard, count, marks, traces)
       select (select coalesce($1::bigint, nextval('weir.silver_origins'))), kind, shard, count, marks,
         case when is_traced then $7::json end
       from unnest($2::text[], $3::int[], $4::int[], string_to_array($5, e'\\n'), $6::boolean[])
         new(kind, shard, count, marks, is_traced)`,
      [
        origin,
        rows.map((row) => row.kind),
        rows.map((row) => row.shard),
        rows.map((row) => row.list.count),
        Buffer.concat(rows.map((row) => row.list.line())).subarray(0, -1),
        rows.map((row) => row.isTraced),
        JSON.stringify(traces),
      ],
    )
  }
}

/** What a transaction of silver works with. */
export interface Work {
  connection: Connection
  settings: Settings
  labelDelay: Micros
  outbox: NewEntries
  marks: NewMarks
  /** Writes that must be numbered after this transaction's outbox entries. */
  afterOutbox: (() => Promise<void>)[]
}
