import { readdir, readFile, stat } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import { openLake, openStore, sqlPath } from '@weir/delta'
import { type TestPlatform, tempDir } from '@weir/testkit'
import type { Figures } from '../support/measure.ts'
import { scrape, total } from '../support/metrics.ts'

const LAYERS = ['bronze', 'silver', 'gold']
const KINDS = ['data', 'merge', 'compaction', 'log', 'checkpoint']

/**
 * The bytes that a platform has written to its lake so far. `files` and `<layer>_files` are the sizes of the files in
 * the folder, from which nothing is deleted for a week. Files do not tell a merge from new data, so the kinds come from
 * the workers' metric.
 */
export async function bytesWritten({ endpoints }: TestPlatform): Promise<Figures> {
  const bytes: Figures = { files: 0 }
  for (const { parentPath, name } of await readdir(endpoints.lake, { recursive: true, withFileTypes: true })) {
    const path = join(parentPath, name)
    // A commit's hidden file comes and goes.
    const file = await stat(path).catch(() => null)
    if (!file?.isFile()) continue
    for (const key of ['files', `${relative(endpoints.lake, path).split(sep)[0]}_files`])
      bytes[key] = (bytes[key] ?? 0) + file.size
  }
  const samples = await scrape(endpoints.console)
  for (const kind of KINDS) {
    bytes[kind] = total(samples, 'weir_lake_written_bytes_total', `kind="${kind}"`)
    for (const layer of LAYERS)
      bytes[`${layer}_${kind}`] = total(samples, 'weir_lake_written_bytes_total', `kind="${kind}"`, `table="${layer}/`)
  }
  return bytes
}

/** What was written between two readings of `bytesWritten`: bytes an event, and the write amplification. */
export function costBetween(before: Figures, after: Figures, events: number): Figures {
  const grown = (key: string): number => (after[key] ?? 0) - (before[key] ?? 0)
  const parts = Object.keys(after).filter((key) => key.includes('_') && grown(key) > 0)
  return {
    bytes_per_event: grown('files') / events,
    write_amplification: KINDS.reduce((sum, kind) => sum + grown(kind), 0) / grown('data'),
    ...Object.fromEntries(parts.sort().map((key) => [key, grown(key) / events])),
  }
}

/** For each record that the log has received since a time, the seconds until its bronze commit was written. */
export async function secondsToBronze({ endpoints }: TestPlatform, sinceMs: number): Promise<number[]> {
  const commits: [path: string, committedMs: number][] = []
  for (const name of await readdir(join(endpoints.lake, 'bronze'))) {
    const table = join(endpoints.lake, 'bronze', name)
    for (const commit of (await readdir(join(table, '_delta_log'))).filter((file) => /^\d+\.json$/.test(file))) {
      const path = join(table, '_delta_log', commit)
      const { ctimeMs } = await stat(path)
      for (const line of ctimeMs < sinceMs ? [] : (await readFile(path, 'utf8')).trim().split('\n')) {
        const { add } = JSON.parse(line)
        if (add?.dataChange) commits.push([join(table, add.path), ctimeMs])
      }
    }
  }
  const lake = await openLake({ store: await openStore(endpoints.lake), scratchDir: tempDir() })
  const rows = await lake.duck
    .all<{ position: number; receivedMs: number }>(
      `select file_index::integer as position, epoch_ms(_ingested_at) as receivedMs
       from read_parquet([${commits.map(([path]) => sqlPath(path))}]) where receivedMs >= ${sinceMs}`,
    )
    .finally(() => lake.close())
  return rows.map(({ position, receivedMs }) => ((commits[position]?.[1] as number) - receivedMs) / 1000)
}
