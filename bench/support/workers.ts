import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { type Lake, openLake, openStore } from '@weir/delta'
import type { EventLog, Offsets } from '@weir/log'
import { goldBarrier, recordsReadBySilver, silverBarrier } from '@weir/progress'
import { type Database, migrate, openDatabase, sleep } from '@weir/runtime'
import { bronzeAppId } from '@weir/tables'
import { type ClusterService, tempDir, testContext } from '@weir/testkit'
import type { Defer } from './clean-up.ts'
import { COMMERCE_STREAMS } from './commerce.ts'
import type { Testbed } from './testbed.ts'

const POLL_MS = 100
const WAIT_MAX_MS = 30 * 60_000

/** A database with empty tables, and a lake folder for one run. */
export interface Destination {
  url: string
  database: Database
  lake: Lake
}

export async function openDestination({ cluster }: Testbed, defer: Defer): Promise<Destination> {
  const { logger } = testContext()
  const name = `bench_${randomBytes(6).toString('hex')}`
  const admin = openDatabase(cluster.postgres.url, logger, 1)
  await admin.query(`create database ${name}`)
  const url = new URL(`/${name}`, cluster.postgres.url).href
  const database = openDatabase(url, logger)
  await migrate(database)
  const lake = await openLake({ store: await openStore(join(tempDir(), 'lake')), scratchDir: tempDir() })
  defer(async () => {
    await Promise.all([lake.close(), database.end()])
    // The database is dropped, or its vacuum would run while the next variant is timed.
    await admin.query(`drop database ${name} with (force)`).finally(() => admin.end())
  })
  return { url, database, lake }
}

/** Starts a worker process for each name, writing to the destination. */
export function startWorkers(
  testbed: Testbed,
  to: Destination,
  names: string[],
  defer: Defer,
  env: Record<string, string> = {},
): Promise<ClusterService[]> {
  return Promise.all(
    names.map(async (name) => {
      const worker = await testbed.cluster.add(name, { ...env, DATABASE_URL: to.url, LAKE_URL: to.lake.store.url })
      defer(() => worker.stop())
      return worker
    }),
  )
}

export async function until(check: () => Promise<string | null>): Promise<void> {
  const deadline = Date.now() + WAIT_MAX_MS
  for (let behind = await check(); behind !== null; behind = await check()) {
    if (Date.now() > deadline) throw new Error(`still waiting for ${behind}`)
    await sleep(POLL_MS)
  }
}

async function commerceEnds(log: EventLog): Promise<Offsets> {
  return new Map([...(await log.endOffsets(COMMERCE_STREAMS.map(({ topic }) => topic)))].filter(([, end]) => end > 0))
}

/** Waits on the offsets stored with the data, since the consumer groups still hold the offsets of an earlier run. */
export async function bronzeCaughtUp(testbed: Testbed, { lake }: Destination): Promise<void> {
  for (const [key, end] of await commerceEnds(testbed.log)) {
    const [topic, partition] = key.split('/') as [string, string]
    await until(async () => {
      const snapshot = await (await lake.open(`bronze/${topic}`))?.snapshot()
      return (snapshot?.progress(bronzeAppId(topic, Number(partition))) ?? 0) >= end ? null : `bronze in ${key}`
    })
  }
}

export async function silverHasRead(log: EventLog, { database }: Destination): Promise<void> {
  const total = (await commerceEnds(log)).values().reduce((sum, end) => sum + end, 0)
  await until(async () => ((await recordsReadBySilver(database)) >= total ? null : 'silver'))
}

/** Waits until the lake has all that follows from what silver has read. */
export async function silverHasWritten({ database }: Destination): Promise<void> {
  await until(await silverBarrier(database))
}

export async function allCaughtUp(testbed: Testbed, to: Destination): Promise<void> {
  await silverHasRead(testbed.log, to)
  await silverHasWritten(to)
  await until(await goldBarrier(to.database))
  await bronzeCaughtUp(testbed, to)
}
