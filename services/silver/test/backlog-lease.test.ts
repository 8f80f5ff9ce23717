import { silverStatus } from '@weir/progress'
import { openDatabase } from '@weir/runtime'
import { eventually, testContext, testDatabase } from '@weir/testkit'
import { afterAll, expect, test } from 'vitest'
import { LEASE_SECONDS, startBacklogLease } from '../src/backlog-lease.ts'

const { logger } = testContext()
const { database, url, drop } = await testDatabase()
afterAll(drop)

const hasBacklog = async () => (await silverStatus(database)).hasBacklog
const leases = async () => (await database.query('select from weir.silver_backlogs')).rowCount
const letLeaseTimePass = () =>
  database.query(`update weir.silver_backlogs set expires_at = expires_at - interval '${LEASE_SECONDS} s'`)

test('the backlog lasts until the last worker has caught up or is stopped', async () => {
  const [first, second] = [startBacklogLease(database, logger), startBacklogLease(database, logger)]
  expect(await hasBacklog()).toBe(false)
  first.setBehind('log', Infinity)
  second.setBehind('marks', Infinity)
  await eventually(async () => (await leases()) === 2)
  first.setBehind('log', 0)
  await eventually(async () => (await leases()) === 1)
  expect(await hasBacklog()).toBe(true)
  await second.stop()
  expect(await hasBacklog()).toBe(false)
  await first.stop()
})

test('a running worker renews its lease, and that of a worker cut off from Postgres expires', async () => {
  const own = openDatabase(url, logger)
  const lease = startBacklogLease(own, logger)
  lease.setBehind('log', Infinity)
  await eventually(hasBacklog)
  await letLeaseTimePass()
  await eventually(hasBacklog)
  await own.end()
  await lease.stop()
  expect(await leases()).toBe(1)
  await letLeaseTimePass()
  expect(await hasBacklog()).toBe(false)
})
