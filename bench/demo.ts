import { readdir, stat } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import { DAY_MS } from '@weir/contracts'
import { Demo } from '@weir/generator'
import { askScoring } from '@weir/operations/clients/scoring'
import { waitForAll } from '@weir/operations/wait'
import { nothingSent, sendGenerated } from '@weir/platform/generated'
import { sleep } from '@weir/runtime'
import { startPlatform } from '@weir/testkit'
import { withCleanUp } from './support/clean-up.ts'
import { startConnected } from './support/connected-platform.ts'
import type { Figures } from './support/measure.ts'

const MINUTE_MS = 60_000
const LIVE_MINUTES = 30
const DAY_MINUTES = 1_440
const QUARTER_MINUTES = DAY_MINUTES / 4
const BLOCK_BYTES = 512
const TABLES_SHOWN = 12

type Sizes = Map<string, number>

function categoryOf(path: string): string {
  const [top, ...rest] = path.split(sep)
  if (top === 'postgres') return rest.includes('pg_wal') ? 'postgres_wal' : 'postgres_tables'
  return top === 'lake' && rest.length > 2 ? `${rest[0]}.${rest[1]}` : 'other'
}

/** Megabytes of the disk that each table takes, as `du` counts them: a small file takes a whole block. */
async function sizesOf(dataDir: string): Promise<Sizes> {
  const sizes: Sizes = new Map()
  for (const { parentPath, name } of await readdir(dataDir, { recursive: true, withFileTypes: true })) {
    const path = join(parentPath, name)
    // Scratch files come and go.
    const blocks = (await stat(path).catch(() => null))?.blocks ?? 0
    const category = categoryOf(relative(dataDir, path))
    sizes.set(category, (sizes.get(category) ?? 0) + (blocks * BLOCK_BYTES) / 1e6)
  }
  return sizes
}

const total = (sizes: Sizes): number => sizes.values().reduce((sum, size) => sum + size, 0)
/** Postgres reuses the files of its WAL, so they are a level and not a rate. */
const kept = (sizes: Sizes): number => total(sizes) - (sizes.get('postgres_wal') ?? 0)
/** Over minutes only the lake's growth gives a rate, since vacuuming changes the size of Postgres's tables by more. */
const inLake = (sizes: Sizes): number => kept(sizes) - (sizes.get('postgres_tables') ?? 0)

function growthByTable(prefix: string, before: Sizes, after: Sizes): Figures {
  const growth = [...after].map(
    ([category, size]) => [`${prefix}_mb_${category}`, size - (before.get(category) ?? 0)] as const,
  )
  return Object.fromEntries(growth.sort((a, b) => b[1] - a[1]).slice(0, TABLES_SHOWN))
}

function live(scale: number): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const platform = await startPlatform({ args: ['--demo'] })
    defer(platform.stop)
    await platform.wait(600)
    const halfMinutes = (LIVE_MINUTES * scale) / 2
    const after = (minutes: number): Promise<Sizes> => sleep(minutes * MINUTE_MS).then(() => sizesOf(platform.dataDir))
    const [loaded, middle, end] = [await after(0), await after(halfMinutes), await after(halfMinutes)]
    return {
      live_loaded_mb: total(loaded),
      live_first_half_lake_mb_per_hour: ((inLake(middle) - inLake(loaded)) / halfMinutes) * 60,
      live_second_half_lake_mb_per_hour: ((inLake(end) - inLake(middle)) / halfMinutes) * 60,
      live_end_mb: total(end),
      ...growthByTable('live', loaded, end),
    }
  })
}

/**
 * The demo's bursts from a past midnight on, each sent once the one before is in gold, so that each has its own
 * commits.
 */
function replay(scale: number): Promise<Figures> {
  return withCleanUp(async (defer) => {
    const { platform, parts, client } = await startConnected(defer)
    const minutes = Math.ceil(DAY_MINUTES * scale)
    const startMs = Math.floor((Date.now() - minutes * MINUTE_MS) / DAY_MS) * DAY_MS
    const demo = new Demo(startMs, null)

    async function send(minute: number): Promise<void> {
      for await (const { events } of demo.stepsUntil(startMs + minute * MINUTE_MS)) {
        await sendGenerated(client, events, nothingSent())
        const orders =
          minute === 0 ? [] : events.filter(({ stream, event }) => stream === 'orders' && !event.updated_ts)
        for (const { event } of orders) await askScoring(parts, '/score', event)
      }
      const behind = await waitForAll(parts, { timeoutMs: 10 * MINUTE_MS })
      if (behind !== null) throw new Error(`still waiting for ${behind}`)
    }

    await send(0)
    const loaded = await sizesOf(platform.dataDir)
    const figures: Figures = { replay_loaded_mb: total(loaded) }
    let [last, lastMinute] = [loaded, 0]
    for (let minute = 1; minute <= minutes; minute++) {
      await send(minute)
      if (minute % QUARTER_MINUTES !== 0 && minute !== minutes) continue
      const sizes = await sizesOf(platform.dataDir)
      const name = `replay_mb_per_hour_until_hour_${Math.ceil(minute / 60)}`
      figures[name] = ((kept(sizes) - kept(last)) / (minute - lastMinute)) * 60
      console.error(`${name} ${figures[name].toFixed(1)}`)
      last = sizes
      lastMinute = minute
    }
    for (const job of ['dbt_transformations', 'data_quality', 'lake_maintenance']) await platform.json(['run', job])
    const end = await sizesOf(platform.dataDir)
    return { ...figures, replay_end_mb: total(end), ...growthByTable('replay', loaded, end) }
  })
}

/**
 * The size of the demo's data folder: over half an hour of the real one, and over a whole day's commits made in
 * a hurry.
 */
export async function run(scale = 1): Promise<Figures> {
  const [real, replayed] = await Promise.all([live(scale), replay(scale)])
  return { ...real, ...replayed }
}
