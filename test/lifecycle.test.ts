import { once } from 'node:events'
import { cpSync, existsSync, readFileSync, rmSync, statSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { processIdentity, runProgram } from '@weir/runtime'
import { eventually, queryOnce, startPlatform, type TestPlatform, tempDir, weir } from '@weir/testkit'
import { afterAll, describe, expect, onTestFinished, test } from 'vitest'

const SENDERS = 4
const REQUESTS_MAX = 5_000

const order = (order_id) => ({ order_id, created_ts: '2024-01-01', total_amount: 1, currency: 'GBP' })
const oneLine = (text) => expect.stringMatching(new RegExp(`^weir: .*${text}.*\\n$`))

async function processesOn(dataDir) {
  return (await runProgram('ps', ['-axww', '-o', 'args='])).split('\n').filter((line) => line.includes(dataDir))
}

const query = (platform, sql) => queryOnce(platform.endpoints.postgres, sql)

// One data folder, through a life of stops, crashes and losses. Each test goes on from the one before.
describe('a data folder', () => {
  const dataDir = tempDir()
  const backup = tempDir()
  const acknowledged = []
  let platform: TestPlatform
  let next = 0

  const start = async (env) => {
    platform = await startPlatform({ dataDir, env })
  }

  /** Sends orders until the signal has ended the platform, and notes those that it acknowledged. */
  async function stopUnderLoad(signal) {
    const enough = acknowledged.length + 100
    const senders = Array.from({ length: SENDERS }, async () => {
      for (let sent = 0; sent < REQUESTS_MAX; sent++) {
        const id = `order-${next++}`
        const reply = await platform.post('/ingest-orders', order(id)).catch(() => null)
        if (reply?.status !== 200) return
        acknowledged.push(id)
      }
    })
    await eventually(() => acknowledged.length >= enough, { intervalMs: 5 })
    const outcome = await platform.stop(signal)
    await Promise.all(senders)
    return outcome
  }

  async function expectAllOnce() {
    await platform.wait()
    const [{ ids, gmv }] = await platform.sql(`select list(payload ->> 'order_id') as ids,
      (select sum(gmv) from gold.revenue_daily) as gmv from bronze.orders`)
    expect(acknowledged.filter((id) => !ids.includes(id))).toEqual([])
    expect(new Set(ids).size).toBe(ids.length)
    expect(gmv).toBe(ids.length)
    return ids.length
  }

  afterAll(() => platform?.stop())

  test('gets its addresses in a private file, and only one up', async () => {
    await start()
    expect(statSync(join(dataDir, 'endpoints.json')).mode & 0o777).toBe(0o600)
    for (const name of ['ingest', 'scoring', 'console']) {
      expect((await fetch(`${platform.endpoints[name]}/ready`)).status).toBe(200)
    }
    expect(platform.process.output.stdout).not.toContain(new URL(platform.endpoints.postgres).password)
    expect(await platform.weir(['up', '--port', '0'])).toEqual({
      code: 2,
      stdout: '',
      stderr: oneLine(`already running .*process ${platform.process.pid}`),
    })
  })

  test('is drained by Ctrl-C, with no process left, and can be queried while stopped', async () => {
    const { code, stderr } = await stopUnderLoad('SIGINT')
    expect(code).toBe(0)
    expect(stderr).not.toMatch(/"level":"(warn|error)"/)
    expect(await processesOn(dataDir)).toEqual([])
    expect(existsSync(join(dataDir, 'endpoints.json'))).toBe(false)
    cpSync(join(dataDir, 'postgres'), backup, { recursive: true })
    expect(await platform.sql('select count(*) as n from bronze.payments')).toEqual([{ n: 0 }])

    const { postgres } = platform.endpoints
    await start()
    expect(platform.endpoints.postgres).toBe(postgres)
    expect(await expectAllOnce()).toBe(acknowledged.length)
  })

  test('keeps every acknowledged event through kill -9 of Weir and of Postgres', async () => {
    const postmaster = Number.parseInt(readFileSync(join(dataDir, 'postgres/data/postmaster.pid'), 'utf8'), 10)
    platform.process.ended.then(() => process.kill(postmaster, 'SIGKILL')).catch(() => {})
    await stopUnderLoad('SIGKILL')
    await eventually(async () => (await processIdentity(postmaster)) === null)
    expect(await platform.weir(['status'])).toMatchObject({ code: 1, stderr: oneLine('not running') })
    await start()
    await expectAllOnce()
  })

  test('is not started on a database that is older than its lake', async () => {
    await platform.stop()
    rmSync(join(dataDir, 'postgres'), { recursive: true })
    cpSync(backup, join(dataDir, 'postgres'), { recursive: true })
    await runProgram('chmod', ['-R', 'go-rwx', join(dataDir, 'postgres/data')])
    await runProgram('chmod', ['711', join(dataDir, 'postgres')])
    const outcome = await platform.weir(['up', '--port', '0'])
    expect(outcome).toMatchObject({ code: 2, stderr: oneLine('the event log is older than the lake') })
    expect(await processesOn(dataDir)).toEqual([])
  })

  test('says that its log was lost, is rebuilt from bronze, and skips no new event', async () => {
    rmSync(join(dataDir, 'postgres'), { recursive: true })
    await start()
    expect(platform.process.output.stderr).toContain('THE EVENT LOG WAS LOST')
    expect((await platform.post('/ingest-orders', order('after-the-loss'))).status).toBe(200)
    acknowledged.push('after-the-loss')
    const count = await expectAllOnce()
    expect(await query(platform, 'select sum(total_orders)::int as count from gold.revenue_daily')).toEqual([{ count }])
  })

  test('has the records that every consumer holds deleted from its log once they are old', async () => {
    const segments = `select from weir.log_segments s join weir.log_partitions p on p.id = partition_id where topic = 'orders'`
    expect(await query(platform, segments)).toHaveLength(1)
    await platform.stop()
    await start({ WEIR_EVENT_RETENTION_DAYS: '0' })
    await eventually(async () => (await query(platform, segments)).length === 0)
  })
})

test('a taken port is explained in one line, before anything is started', async () => {
  const taken = createServer().listen(0, '127.0.0.1')
  await once(taken, 'listening')
  onTestFinished(() => void taken.close())
  const { port } = taken.address()
  const dataDir = tempDir()
  expect(await weir(['up', '--data', dataDir, '--port', String(port)])).toEqual({
    code: 2,
    stdout: '',
    stderr: oneLine(`port ${port} is already in use`),
  })
  expect(existsSync(join(dataDir, 'postgres'))).toBe(false)
})
