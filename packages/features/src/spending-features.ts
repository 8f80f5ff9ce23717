import { type Micros, moneyToUnits } from '@weir/contracts'
import { type Amount, AmountWindow } from './amount-window.ts'
import type { EnrichedOrder } from './enriched-order.ts'
import { byOrderTime, type PastOrder, type UserHistory } from './facts.ts'
import { countUpTo, DAY, HOUR, WINDOW } from './time.ts'
import { decodeVerdicts } from './verdicts.ts'

const RECENT: Micros = 7 * DAY

/** A user's earlier orders in one currency: those of 30 days, of 7 days, and those of 30 days known to be good. */
interface Windows {
  month: AmountWindow
  recent: AmountWindow
  good: AmountWindow
}

interface Entry extends Amount {
  created_ts: Micros
  windows: Windows
}

/** An order starts (+1) or stops (-1) counting as known fraud or known good. */
interface VerdictStep {
  created_ts: Micros
  entry: Entry
  fraud: boolean
  sign: 1 | -1
}

function ratio(amount: number | null, base: number | null): number | null {
  return amount === null || !base ? null : amount / base
}

function entriesOf(orders: readonly PastOrder[]): Entry[] {
  const byCurrency = new Map<string, Windows>()
  return orders.map((order) => {
    let windows = byCurrency.get(order.currency)
    if (!windows) {
      windows = { month: new AmountWindow(), recent: new AmountWindow(), good: new AmountWindow() }
      byCurrency.set(order.currency, windows)
    }
    const units = moneyToUnits(order.total_amount)
    return { created_ts: order.created_ts, units, value: Number(units), windows }
  })
}

function verdictSteps(orders: readonly PastOrder[], entries: readonly Entry[], until: Micros): VerdictStep[] {
  const steps: VerdictStep[] = []
  entries.forEach((entry, index) => {
    const timeline = decodeVerdicts((orders[index] as PastOrder)._verdicts)
    timeline.forEach(({ after, fraud }, position) => {
      const start = entry.created_ts + after
      const end = entry.created_ts + Math.min(WINDOW, timeline[position + 1]?.after ?? WINDOW)
      if (start >= end || start > until) return
      steps.push({ created_ts: start, entry, fraud, sign: 1 })
      if (end <= until) steps.push({ created_ts: end, entry, fraud, sign: -1 })
    })
  })
  return steps.sort((a, b) => a.created_ts - b.created_ts)
}

/**
 * Fills in the features that compare an order with the user's earlier ones, in one sliding pass.
 * `targets` are sorted, and each is among the history's orders too. It needs `chargeback_count` to be set.
 */
export function addSpendingFeatures(targets: readonly EnrichedOrder[], history: UserHistory): void {
  const orders = history.orders.sort(byOrderTime)
  const entries = entriesOf(orders)
  const steps = verdictSteps(orders, entries, targets.at(-1)?.created_ts ?? 0)
  let earlier = 0
  let monthStart = 0
  let recentStart = 0
  let stepsTaken = 0
  let frauds = 0

  for (const target of targets) {
    const time = target.created_ts
    for (; byOrderTime(orders[earlier] as PastOrder, target) < 0; earlier++) {
      const entry = entries[earlier] as Entry
      entry.windows.month.add(entry)
      entry.windows.recent.add(entry)
    }
    for (
      let old = entries[monthStart] as Entry;
      old.created_ts <= time - WINDOW;
      old = entries[++monthStart] as Entry
    ) {
      old.windows.month.remove(old)
    }
    for (
      let old = entries[recentStart] as Entry;
      old.created_ts <= time - RECENT;
      old = entries[++recentStart] as Entry
    ) {
      old.windows.recent.remove(old)
    }
    for (let step = steps[stepsTaken]; step && step.created_ts <= time; step = steps[++stepsTaken]) {
      if (step.fraud) frauds += step.sign
      else if (step.sign > 0) step.entry.windows.good.add(step.entry)
      else step.entry.windows.good.remove(step.entry)
    }

    const { value, windows } = entries[earlier] as Entry
    const goodMean = windows.good.mean
    target.velocity_1h = earlier - countUpTo(entries, time - HOUR)
    target.velocity_24h = earlier - countUpTo(entries, time - DAY)
    target.velocity_7d = earlier - recentStart
    target.amount_vs_user_avg = ratio(value, windows.month.mean)
    target.amount_vs_user_p95 = ratio(value, windows.month.quantile(0.95))
    target.chargeback_rate = ratio(target.chargeback_count, history.ordersLeftOut + earlier)
    target.amount_vs_good_avg = ratio(value, goodMean)
    target.amount_vs_good_max = ratio(value, windows.good.max)
    target.recent_max_vs_good_avg = ratio(windows.recent.max, goodMean)
    target.user_frauds_30d = frauds
  }
}
