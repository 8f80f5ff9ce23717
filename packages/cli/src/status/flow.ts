import type { Table } from '@weir/delta'
import { consumersOf, lagOf } from '../consumers.ts'
import { tableText } from '../output.ts'
import type { Parts } from '../parts.ts'

/** How far back to look for a commit that changed rows, past those of upkeep. */
const COMMITS_SEARCHED = 20
const AGE_UNITS = [
  ['d', 86_400],
  ['h', 3_600],
  ['min', 60],
] as const

export interface Lag {
  service: string
  group: string
  records: number
  /** Only those with records waiting. */
  topics: Record<string, number>
}

export interface Freshness {
  table: string
  version: number
  written_at: Date
  age_seconds: number
}

export async function gatherLag(parts: Parts): Promise<Lag[]> {
  const [log, consumers] = await Promise.all([parts.log(), consumersOf(parts)])
  const ends = await log.endOffsets([...new Set(consumers.flatMap((consumer) => consumer.topics))])
  return Promise.all(
    consumers.map(async (consumer) => {
      const lags = await lagOf(log, consumer, ends)
      const records = lags.values().reduce((sum, lag) => sum + lag, 0)
      return { service: consumer.service, group: consumer.group, records, topics: Object.fromEntries(lags) }
    }),
  )
}

export function showLag(lags: readonly Lag[]): string {
  return tableText(lags.map(({ group, records, topics }) => ({ group, records, in: Object.keys(topics).join(', ') })))
}

async function freshnessOf(table: Table): Promise<Freshness[]> {
  const { files, version } = await table.snapshot()
  if (files.length === 0) return []
  const commits = await table.history(COMMITS_SEARCHED)
  const last = commits.find((commit) => commit.operation !== 'OPTIMIZE' && commit.filesAdded > 0) ?? commits.at(-1)
  if (!last) return []
  const age_seconds = Math.max(0, Math.round((Date.now() - last.timeMs) / 1000))
  return [{ table: table.path.replace('/', '.'), version, written_at: new Date(last.timeMs), age_seconds }]
}

/** When each lake table that has rows was last written. */
export async function gatherFreshness(parts: Parts): Promise<Freshness[]> {
  const lake = await parts.lake()
  const tables = await Promise.all((await lake.list()).map((path) => lake.open(path)))
  return (await Promise.all(tables.filter((table) => table !== null).map(freshnessOf))).flat()
}

function ago(seconds: number): string {
  const [unit, length] = AGE_UNITS.find(([, size]) => seconds >= 2 * size) ?? ['s', 1]
  return `${Math.floor(seconds / length)} ${unit} ago`
}

export function showFreshness(tables: readonly Freshness[]): string {
  if (tables.length === 0) return 'No events yet.'
  return tableText(tables.map(({ table, version, age_seconds }) => ({ table, version, written: ago(age_seconds) })))
}
