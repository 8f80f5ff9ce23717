// What the windows of a list of events are, worked out the slow way and with none of the engine's code.
const localDate = new Intl.DateTimeFormat('sv', { timeZone: 'America/Chicago' })

/** Rounds a fraction to hundredths, half away from zero, as Postgres writes it. */
function hundredths(numerator: bigint, denominator: bigint): string {
  const size = ((numerator < 0n ? -numerator : numerator) * 200n + denominator) / (2n * denominator)
  const digits = String(size).padStart(3, '0')
  return `${numerator < 0n && size > 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`
}

/** `units` are ten-thousandths. */
function measuresOf(events) {
  const values = events.flatMap(({ units }) => units ?? []).sort((a, b) => (a < b ? -1 : 1))
  const sum = values.reduce((total, value) => total + value, 0n)
  const money = (units, count = 1) => (values.length === 0 ? null : hundredths(units, 10_000n * BigInt(count)))
  return {
    n: String(events.length),
    total: money(sum),
    mean: money(sum, values.length),
    low: money(values[0]),
    high: money(values.at(-1)),
  }
}

export function windowEnds(timeMs: number, sizeS: number, everyS: number): number[] {
  const second = Math.floor(timeMs / 1000)
  const ends = Array.from({ length: sizeS }, (_, ahead) => second + 1 + ahead)
  return ends.filter((end) => (end - sizeS) % everyS === 0).map((end) => end * 1000)
}

/** By aggregate, the keys of the rows that an event counts in. */
const KEYS = {
  tumbling: ({ timeMs }) => windowEnds(timeMs, 5, 5).map(String),
  sliding: ({ timeMs, shop }) => windowEnds(timeMs, 50, 20).map((end) => `${end} ${JSON.stringify(shop)}`),
  daily: ({ timeMs, shop }) => [`${localDate.format(timeMs)} ${JSON.stringify(shop)}`],
  ever: () => ['ever'],
}

export function rowsOf(aggregate: string, events) {
  const byKey = Map.groupBy(
    events.flatMap((event) => KEYS[aggregate](event).map((key) => ({ key, event }))),
    ({ key }) => key,
  )
  return Object.fromEntries([...byKey].map(([key, members]) => [key, measuresOf(members.map(({ event }) => event))]))
}
