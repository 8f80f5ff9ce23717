import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { eventually, queryOnce, tempDir } from '@weir/testkit'
import taxi from '../../tenants/taxi.ts'
import { checkLog } from './check-log.ts'
import { checkStreams } from './check-streams.ts'
import { checkTables, LAKE_TABLES } from './check-tables.ts'
import { PATIENCE } from './readiness.ts'
import { openStores } from './stores.ts'

const WATERMARK_DELAY_MS = 10_000

/** Arguments for the shipped tenant, except that an outage does not count as the end of the input and close every window. */
export function patientTenant(): string[] {
  const file = join(tempDir(), 'taxi.json')
  writeFileSync(file, JSON.stringify({ ...taxi, watermark: { quiet: '1h' } }))
  return ['--tenant', file]
}

/** Arguments that give a platform these settings of the business. */
export function configured(settings): string[] {
  const file = join(tempDir(), 'settings.json')
  writeFileSync(file, JSON.stringify(settings))
  return ['--config', file]
}

/** Compares every table and topic with the requests, of which the last holds the last trips. `weir wait` comes first. */
export async function check(attempts, where, settings = {}) {
  const closedMs = Date.parse(attempts.at(-1).items[0].event.trip_start_timestamp) - WATERMARK_DELAY_MS
  const announced = `select from weir.stream_sources where watermark_ms >= ${closedMs} and not exists (table weir.stream_outbox)`
  await eventually(async () => (await queryOnce(where.postgres, announced)).length > 0, PATIENCE)

  const stores = await openStores(where, LAKE_TABLES)
  try {
    const found = await checkLog(attempts, stores, where.readTopic)
    found.results.push(...(await checkTables(found.events, stores, settings)))
    found.results.push(...(await checkStreams(found.events, closedMs, stores, where.readTopic)))
    return found
  } finally {
    await stores.close()
  }
}
