/** Drains the marks of users and guests: it computes their orders' rows. */
import type { Micros } from '@weir/contracts'
import { addHistoryFeatures, dayOf, entryOf, IN_USER_RANGE, loadHistory } from '@weir/features'
import { selectRows } from '@weir/runtime'
import { loadOrderFacts, type OrderFact, SELECT_ORDER_FACTS } from '../order-facts.ts'
import { type KnownCounts, noteComputedDays } from '../stale-days.ts'
import { booked } from './booked-orders.ts'
import { differs, loadDerived, removeOrders, writeOrders } from './derived-orders.ts'
import { Change, Need, type OwnerMark, ownerOf, type Work } from './marks.ts'

/** About this many marked orders have their users' histories in memory at once. */
const PAGE_ORDERS = 2_000

/** All the marks of one owner. */
interface Owner {
  key: string
  range: { from: Micros; to: Micros } | null
  needs: Map<string, Need>
  /** How many of its orders cannot wait. */
  urgent: number
}

/** How many orders a transaction may compute for their features alone, and where the marks of the others go. */
export interface Allowance {
  orders: number
  perUser: number
  rest: 'fan-out' | 'fan-out rest'
}

/** The owners are sorted, so that a page reads one range of each index. */
function ownersOf(taken: readonly OwnerMark[]): Owner[] {
  const owners = new Map<string, Owner>()
  for (const [key, first, second] of taken) {
    const owner = entryOf(owners, key, () => ({ key, range: null, needs: new Map(), urgent: 0 }))
    if (typeof first === 'string') {
      const need = owner.needs.get(first) ?? Need.features
      if (need === Need.features && second !== Need.features) owner.urgent++
      owner.needs.set(first, Math.max(need, second) as Need)
    } else {
      owner.range = {
        from: Math.min(first, owner.range?.from ?? first),
        to: Math.max(second, owner.range?.to ?? second),
      }
    }
  }
  return [...owners.values()].sort((a, b) => (a.key < b.key ? -1 : 1))
}

function* pagesOf(owners: readonly Owner[]): Iterable<Owner[]> {
  let [page, size]: [Owner[], number] = [[], 0]
  for (const owner of owners) {
    page.push(owner)
    size += Math.max(1, owner.needs.size)
    if (size < PAGE_ORDERS) continue
    yield page
    ;[page, size] = [[], 0]
  }
  if (page.length > 0) yield page
}

/** The first orders of each owner's range. What is left of a range is marked again. */
async function ordersInRanges(work: Work, page: readonly Owner[], allowance: Allowance): Promise<OrderFact[]> {
  const ranged = page.flatMap((owner) => (owner.range ? [{ ...owner, ...owner.range }] : []))
  if (ranged.length === 0) return []
  if (allowance.orders <= 0) {
    for (const { key, from, to } of ranged) work.marks.add(allowance.rest, [key, from, to])
    return []
  }
  const share = Math.max(allowance.perUser, Math.floor(allowance.orders / ranged.length))
  const orders = await selectRows<OrderFact>(
    work.connection,
    `select found.* from unnest($1::text[], $2::bigint[], $3::bigint[], $4::int[]) r(id, first, last, count),
     lateral (${SELECT_ORDER_FACTS} where ${IN_USER_RANGE} order by created_ts fetch first (r.count) rows with ties) found`,
    [
      ranged.map(({ key }) => key),
      ranged.map(({ from }) => from),
      ranged.map(({ to }) => to),
      ranged.map(({ urgent }) => urgent + share),
    ],
  )
  const byUser = Map.groupBy(orders, (order) => order.user_id)
  for (const { key, to, urgent, needs } of ranged) {
    const own = byUser.get(key) ?? []
    for (const { order_id } of own) if (!needs.get(order_id)) allowance.orders--
    if (own.length < urgent + share) continue
    const reached = own.reduce((time, order) => Math.max(time, order.created_ts), -Infinity)
    work.marks.add(allowance.rest, [key, reached + 1, to])
  }
  return orders
}

interface Targets {
  orders: OrderFact[]
  /** The users whose orders among these leave no gap in time. */
  whole: Set<string>
  rewrites: Set<string>
  /** Orders that have been removed from history. */
  missing: string[]
}

async function targetsOf(work: Work, page: readonly Owner[], allowance: Allowance): Promise<Targets> {
  const { connection, marks } = work
  const found = new Map((await ordersInRanges(work, page, allowance)).map((order) => [order.order_id, order]))
  const wanted: string[] = []
  for (const { key, needs } of page) {
    for (const [id, need] of needs) {
      if (found.has(id)) continue
      if (need !== Need.features || allowance.orders-- > 0) wanted.push(id)
      else {
        marks.add(allowance.rest, [key, id, need])
        needs.delete(id)
      }
    }
  }
  const others = new Map((await loadOrderFacts(connection, wanted)).map((order) => [order.order_id, order]))
  const targets: Targets = { orders: [...found.values()], whole: new Set(), rewrites: new Set(), missing: [] }
  for (const { key, needs } of page) {
    targets.whole.add(key)
    for (const [id, need] of needs) {
      const order = found.get(id) ?? others.get(id)
      if (!order) targets.missing.push(id)
      else if (ownerOf(order) !== key) marks.add('users', [ownerOf(order), id, need])
      else {
        if (need === Need.rewrite) targets.rewrites.add(id)
        if (found.has(id)) continue
        targets.orders.push(order)
        targets.whole.delete(key)
      }
    }
  }
  return targets
}

export async function drainUsers(
  work: Work,
  taken: readonly OwnerMark[],
  allowance: Allowance,
  counts: KnownCounts,
): Promise<void> {
  const { connection, marks } = work
  const days = { first: Infinity, last: -Infinity }
  for (const page of pagesOf(ownersOf(taken))) {
    const { orders: facts, whole, rewrites, missing } = await targetsOf(work, page, allowance)
    // The order may have come back under another owner, who has written the row that is removed here.
    for (const id of await removeOrders(work, missing)) marks.add('orders', [id, Change.none])
    if (facts.length === 0) continue
    const orders = await booked(work, facts)
    counts.days.wantFor(orders)
    addHistoryFeatures(orders, await loadHistory(connection, orders, orders, await counts.days.read(connection), whole))
    const stored = await loadDerived(
      connection,
      orders.map((order) => order.order_id),
    )
    const needsOf = new Map(page.map(({ key, needs }) => [key, needs]))
    const changed = orders.filter((order) => {
      const row = stored.get(order.order_id)
      // A new order's first row waits for the order's own mark, which comes once its verdicts are known.
      return row
        ? rewrites.has(order.order_id) || differs(row, order)
        : needsOf.get(ownerOf(order))?.get(order.order_id)
    })
    await writeOrders(work, changed, stored)
    for (const { merchant_id, created_ts } of changed) {
      if (merchant_id === null) continue
      days.first = Math.min(days.first, dayOf(created_ts))
      days.last = Math.max(days.last, dayOf(created_ts))
    }
  }
  if (days.first <= days.last) work.afterOutbox.push(() => noteComputedDays(connection, days, counts))
}
