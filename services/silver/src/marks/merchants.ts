/** Drains the marks of merchants: their counts by day, and the features that each day's orders share. */
import {
  addMerchantDays,
  dayOf,
  entryOf,
  FEATURE_DECLARATIONS,
  MERCHANT_FEATURES,
  MERCHANT_ORDERS,
  MerchantDays,
  merchantFeaturesOn,
  StoredMerchantDays,
  WINDOW_DAYS,
} from '@weir/features'
import { type Connection, selectRows } from '@weir/runtime'
import { noteChangedCounts, type StaleRange } from '../stale-days.ts'
import type { Marks, Work } from './marks.ts'

const TYPES = MERCHANT_FEATURES.map((name) => (FEATURE_DECLARATIONS[name].kind === 'integer' ? 'int' : 'float8'))
const columnsOf = (table: string): string => `row(${MERCHANT_FEATURES.map((name) => `${table}.${name}`)})`

const STORE_FEATURES = `
  insert into history.merchant_features as stored (_merchant, _day, ${MERCHANT_FEATURES})
  select * from unnest($1::text[], $2::int[], ${TYPES.map((type, index) => `$${index + 3}::${type}[]`)})
  on conflict (_merchant, _day) do update set (${MERCHANT_FEATURES}) = ${columnsOf('excluded')}
  where ${columnsOf('stored')} is distinct from ${columnsOf('excluded')}`

const DELETE_FEATURES = `
  delete from history.merchant_features using unnest($1::text[], $2::int[]) gone(merchant, day)
  where (_merchant, _day) = (merchant, day)`

interface MerchantDay {
  merchant: string
  day: number
}

const keysOf = (days: readonly MerchantDay[]): unknown[][] => [days.map((d) => d.merchant), days.map((d) => d.day)]

/** The days whose features read a changed count. Ranges that meet are joined. */
function rangesAfter(merchant: string, change: MerchantDays): StaleRange[] {
  const ranges: StaleRange[] = []
  for (const day of change.days()) {
    const last = ranges.at(-1)
    if (last && last[2] >= day) last[2] = day + WINDOW_DAYS
    else ranges.push([merchant, day + 1, day + WINDOW_DAYS])
  }
  return ranges
}

/** A day has a row of features for as long as it has orders. */
async function storeFeatures(
  connection: Connection,
  counts: ReadonlyMap<string, MerchantDays>,
  orderDays: ReadonlyMap<string, Set<number>>,
  stale: readonly StaleRange[],
): Promise<void> {
  const hasOrders = (merchant: string, day: number): boolean => !!counts.get(merchant)?.count(day, MERCHANT_ORDERS)
  for (const [merchant, first, last] of stale) {
    for (let day = first; day <= last; day++) if (hasOrders(merchant, day)) orderDays.get(merchant)?.add(day)
  }
  const [kept, gone]: [MerchantDay[], MerchantDay[]] = [[], []]
  for (const [merchant, days] of orderDays) {
    for (const day of days) (hasOrders(merchant, day) ? kept : gone).push({ merchant, day })
  }
  const features = kept.map(({ merchant, day }) => merchantFeaturesOn(counts.get(merchant), day))
  const values = MERCHANT_FEATURES.map((name) => features.map((own) => own[name]))
  if (kept.length > 0) await selectRows(connection, STORE_FEATURES, [...keysOf(kept), ...values])
  if (gone.length > 0) await selectRows(connection, DELETE_FEATURES, keysOf(gone))
}

export async function drainMerchants({ connection }: Work, taken: readonly Marks['merchants'][]): Promise<void> {
  const changes = new Map<string, MerchantDays>()
  const orderDays = new Map<string, Set<number>>()
  for (const [merchant, created_ts, _verdicts, sign] of taken) {
    entryOf(changes, merchant, () => new MerchantDays()).addOrder({ created_ts, _verdicts }, sign)
    entryOf(orderDays, merchant, () => new Set()).add(dayOf(created_ts))
  }
  const stale = [...changes].flatMap(([merchant, change]) => rangesAfter(merchant, change))
  const stored = new StoredMerchantDays()
  for (const [merchant, first, last] of stale) stored.want(merchant, first - WINDOW_DAYS, last)
  for (const [merchant, days] of orderDays) for (const day of days) stored.want(merchant, day - WINDOW_DAYS, day)
  await addMerchantDays(connection, changes, stored)
  await storeFeatures(connection, stored.merchants, orderDays, stale)
  await noteChangedCounts(connection, stale)
}
