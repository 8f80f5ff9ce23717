import { type Connection, type Queryable, selectRows } from '@weir/runtime'
import type { Order } from '../facts.ts'
import { entryOf } from '../maps.ts'
import { MerchantDays, runOf } from '../merchant-days.ts'
import { dayOf, WINDOW_DAYS } from '../time.ts'

/** A stored run is its counts as little-endian 32-bit integers. */
function decodeRun(bytes: Buffer): Int32Array {
  const counts = new Int32Array(bytes.length / 4)
  for (let index = 0; index < counts.length; index++) counts[index] = bytes.readInt32LE(index * 4)
  return counts
}

function encodeRun(counts: Int32Array): Buffer {
  const bytes = Buffer.allocUnsafe(counts.length * 4)
  for (let index = 0; index < counts.length; index++) bytes.writeInt32LE(counts[index] as number, index * 4)
  return bytes
}

/** Merchants' counts, read from history as they are asked for. Counts that have been read are not read again. */
export class StoredMerchantDays {
  readonly merchants: Map<string, MerchantDays> = new Map()
  /** By merchant, the runs that have been asked for, whether or not history has them. */
  readonly #asked = new Map<string, Set<number>>()
  #unread: { merchant: string; run: number }[] = []
  #size = 0

  /** How many runs it holds. Each takes about half a kilobyte. */
  get size(): number {
    return this.#size
  }

  /** Asks for the counts of these days, both included. */
  want(merchant: string, firstDay: number, lastDay: number): void {
    const asked = entryOf(this.#asked, merchant, () => new Set<number>())
    for (let run = runOf(firstDay); run <= runOf(lastDay); run++) {
      if (asked.has(run)) continue
      asked.add(run)
      this.#unread.push({ merchant, run })
      this.#size++
    }
  }

  /** Asks for the counts that the merchant features of these orders read. */
  wantFor(orders: readonly Pick<Order, 'merchant_id' | 'created_ts'>[]): void {
    for (const { merchant_id, created_ts } of orders) {
      if (merchant_id !== null) this.want(merchant_id, dayOf(created_ts) - WINDOW_DAYS, dayOf(created_ts) - 1)
    }
  }

  async read(database: Queryable): Promise<Map<string, MerchantDays>> {
    const keys = this.#unread
    if (keys.length === 0) return this.merchants
    const rows = await selectRows<{ merchant_id: string; run: number; counts: Buffer }>(
      database,
      `select found.* from unnest($1::text[], $2::int[]) k(merchant_id, run),
       lateral (select * from history.merchant_days where merchant_id = k.merchant_id and run = k.run offset 0) found`,
      [keys.map((key) => key.merchant), keys.map((key) => key.run)],
    )
    this.#unread = []
    for (const row of rows)
      entryOf(this.merchants, row.merchant_id, () => new MerchantDays()).runs.set(row.run, decodeRun(row.counts))
    return this.merchants
  }
}

/** The days that the merchant features of these orders read. */
export function loadMerchantDays(database: Queryable, orders: readonly Order[]): Promise<Map<string, MerchantDays>> {
  const stored = new StoredMerchantDays()
  stored.wantFor(orders)
  return stored.read(database)
}

/** Adds changes to the counts in `stored` and in history. Nobody else may write these merchants meanwhile. */
export async function addMerchantDays(
  connection: Connection,
  changes: Map<string, MerchantDays>,
  stored = new StoredMerchantDays(),
): Promise<void> {
  if (changes.size === 0) return
  for (const [merchant, change] of changes) for (const day of change.days()) stored.want(merchant, day, day)
  const merchants = await stored.read(connection)
  const rows = [...changes].flatMap(([merchant, change]) => {
    const days = entryOf(merchants, merchant, () => new MerchantDays())
    return [...change.runs]
      .filter(([, counts]) => counts.some((count) => count !== 0))
      .map(([run, counts]) => {
        days.addRun(run, counts)
        return { merchant, run, bytes: encodeRun(days.runs.get(run) as Int32Array) }
      })
  })
  if (rows.length === 0) return
  // One binary value cut up by the server is far cheaper than an array of hex strings.
  await connection.query(
    `insert into history.merchant_days
     select merchant_id, run, substring($3::bytea, (position::int - 1) * $4 + 1, $4)
     from unnest($1::text[], $2::int[]) with ordinality k(merchant_id, run, position)
     on conflict (merchant_id, run) do update set counts = excluded.counts`,
    [
      rows.map((row) => row.merchant),
      rows.map((row) => row.run),
      Buffer.concat(rows.map((row) => row.bytes)),
      rows[0]?.bytes.length,
    ],
  )
}
