import { readFileSync } from 'node:fs'

/** `{ case, events: [[stream, body]], net_revenue: { date: amount } }`. Each has a month of 2023 to itself, in USD. */
export const REVENUE_CASES = readFileSync(new URL('../fixtures/revenue-cases.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))

export const NET_BY_DATE = `select event_date::text as date, sum(net_revenue)::float8 as net from gold.revenue_daily
  where currency = 'USD' and event_date < '2024-01-01' group by 1 order by 1`

export const RIGHT_NET_BY_DATE = REVENUE_CASES.flatMap(({ net_revenue }) =>
  Object.entries(net_revenue).map(([date, net]) => ({ date, net })),
)

/** Posts `[stream, body]` pairs one after another. */
export async function sendEach(platform, events) {
  for (const [stream, body] of events) {
    const reply = await platform.post(`/ingest-${stream.replace('_', '-')}`, body)
    if (reply.status !== 200) throw new Error(JSON.stringify(reply))
  }
}
