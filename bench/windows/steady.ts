import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { type Database, openDatabase, sleep } from '@weir/runtime'
import { startPlatform, tempDir, testContext } from '@weir/testkit'
import { tripAt } from './trips.ts'

const RATE = 360
const SAMPLE_EVERY_MS = 200

async function lagOf(database: Database): Promise<number> {
  const { rows } = await database.query(`
    select ((select coalesce(sum(end_offset), 0) from weir.log_partitions where topic = 'tenantstreamapp_ingestData')
      - (select coalesce(sum(trips_total), 0) from tenantstreamapp.tripstotal))::int as lag`)
  return rows[0].lag
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length
}

/** Imports at a fixed rate into a whole platform, and watches how many accepted trips the windows still lack. */
export async function steadyImport(seconds: number): Promise<Record<string, number>> {
  const trips = Math.ceil(seconds * RATE)
  const file = join(tempDir(), 'trips.jsonl')
  await writeFile(file, Array.from({ length: trips }, (_, number) => `${JSON.stringify(tripAt(number, 0))}\n`).join(''))
  const platform = await startPlatform()
  const database = openDatabase(platform.endpoints.postgres, testContext().logger, 1)
  try {
    const startMs = performance.now()
    let endMs: number | undefined
    const importing = platform.weir(['import', 'taxi_trips', file, '--rate', String(RATE), '--restamp']).finally(() => {
      endMs = performance.now()
    })
    const lags: number[] = []
    for (; endMs === undefined; await sleep(SAMPLE_EVERY_MS)) lags.push(await lagOf(database))
    const { code, stderr } = await importing
    if (code !== 0) throw new Error(`the import failed: ${stderr}`)
    await platform.wait()
    if ((await lagOf(database)) !== 0) throw new Error('the windows lack trips that were accepted')
    // The first third is left out, since it holds the importer's start.
    const third = Math.floor(lags.length / 3)
    return {
      steady_trips_per_second: (trips * 1000) / (endMs - startMs),
      steady_lag_max_trips: Math.max(...lags),
      steady_lag_middle_third_trips: mean(lags.slice(third, -third)),
      steady_lag_last_third_trips: mean(lags.slice(-third)),
    }
  } finally {
    await database.end()
    await platform.stop()
  }
}
