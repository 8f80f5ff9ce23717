/** How far a batch's count of frauds may lie from the expected one: by chance, and by too little to matter. */
const DEVIATIONS_MAX = 3
const RELATIVE_GAP_MAX = 0.05

/** The orders of one date whose decisions are of one batch. */
export interface Tally {
  /** Null for the orders that have no decision. */
  batch: string | null
  /** Whether the batch was made at checkout. */
  is_checkout: boolean | null
  event_date: string
  orders: number
  frauds: number
}

type Counts = Pick<Tally, 'orders' | 'frauds'>

function countsOf(tallies: readonly Counts[]): Counts {
  return tallies.reduce((a, b) => ({ orders: a.orders + b.orders, frauds: a.frauds + b.frauds }), {
    orders: 0,
    frauds: 0,
  })
}

function countsByDate(tallies: readonly Tally[]): Map<string, Counts> {
  return new Map([...Map.groupBy(tallies, (tally) => tally.event_date)].map(([date, own]) => [date, countsOf(own)]))
}

/**
 * Whether these orders hold about as many frauds as a blind draw from their dates would (the Cochran-Mantel-Haenszel
 * test). Comparing date by date lets a batch of whole dates pass, also if those dates saw an attack.
 */
function isBlindDraw(drawn: readonly Tally[], dates: ReadonlyMap<string, Counts>): boolean {
  let [expected, variance] = [0, 0]
  for (const [date, { orders }] of countsByDate(drawn)) {
    const all = dates.get(date) as Counts
    const rate = all.frauds / all.orders
    expected += orders * rate
    variance += (orders * rate * (1 - rate) * (all.orders - orders)) / Math.max(1, all.orders - 1)
  }
  const { orders, frauds } = countsOf(drawn)
  // The 1 is for small counts, where a single fraud is many deviations.
  const gapMax = Math.max(DEVIATIONS_MAX * Math.sqrt(variance) + 1, RELATIVE_GAP_MAX * expected)
  return frauds < orders && Math.abs(frauds - expected) <= gapMax
}

/**
 * The batches of decisions that training may use. Served features differ from silver's, so if orders were picked for
 * scoring by their verdict, a model would learn the verdict from that difference.
 */
export function blindBatches(tallies: readonly Tally[]): Set<string> {
  const dates = countsByDate(tallies)
  const scored = tallies.filter((tally) => tally.batch !== null)
  const passed = [...Map.groupBy(scored, (tally) => tally.batch).values()].filter((own) => isBlindDraw(own, dates))
  const together = passed.flat()
  // Many batches can each be too small to show what they show together.
  const kept = isBlindDraw(together, dates) ? together : together.filter((tally) => tally.is_checkout)
  return new Set(kept.map((tally) => tally.batch as string))
}
