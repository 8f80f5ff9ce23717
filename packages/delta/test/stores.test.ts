import { randomUUID } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { createServer, type IncomingMessage } from 'node:http'
import { startS3, type TestS3, tempDir } from '@weir/testkit'
import pMap from 'p-map'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { compareWithDeltaRs } from '../../../test/support/delta-rs.ts'
import { openStore, type Store } from '../src/index.ts'
import { type Fault, faultyProxy, listen } from './faulty-proxy.ts'
import { advanceClock, dataKeys, HOUR_MS, ITEMS, idsOf, items, reopen, rowsOf, testLake, upTo } from './support.ts'

let s3: TestS3
beforeAll(async () => {
  s3 = await startS3()
})
afterAll(() => s3?.stop())

async function s3Store(endpoint = s3.endpoint, url = `s3://${s3.bucket}/${randomUUID()}`): Promise<Store> {
  const store = await openStore(url, { ...s3, endpoint })
  onTestFinished(() => store.close())
  return store
}

const isCommit = ({ method, url }: IncomingMessage) => method === 'PUT' && /\d{20}\.json/.test(url ?? '')

/** Writers that start together, append with no position to protect them, update one shared row, and compact. */
async function expectWritersToAddUp(store: Store): Promise<void> {
  const [writers, rounds] = [4, 6]
  const versions = await pMap(upTo(writers), async (writer) => {
    const lake = await testLake(store)
    const table = await lake.table('t', { ...ITEMS, properties: { 'delta.checkpointInterval': '5' } })
    const own = []
    for (const round of upTo(rounds)) {
      own.push(await table.append(items(writer * rounds + round, writer * rounds + round + 1, { days: 2 })))
      if (round % 3 === 0) own.push(await table.merge(items(-1, 0), { key: ['id'] }))
      await (round === writer ? table.optimize() : table.maintain())
    }
    return own.map((result) => (result.kind === 'committed' ? result.version : -1))
  })
  const { lake, table } = await reopen(store, 't')
  expect(await idsOf(lake, table)).toEqual(upTo(writers * rounds, -1))
  const logged = (await table.history()).filter(({ operation }) => ['WRITE', 'MERGE'].includes(operation))
  expect(logged.map(({ version }) => version)).toEqual(versions.flat().sort((a, b) => b - a))
}

describe.each([
  ['a folder', () => openStore(tempDir())],
  ['S3', () => s3Store()],
])('in %s', (_, open) => {
  test('objects can be made once, read, listed and deleted', async () => {
    const store = await open()
    const won = await Promise.all(upTo(8).map((writer) => store.createOnce('a/b %2F/c', `writer ${writer}`)))
    expect(won.filter(Boolean)).toHaveLength(1)
    expect(String(await store.get('a/b %2F/c'))).toBe(`writer ${won.indexOf(true)}`)
    for (const body of ['first', 'second']) await store.put('a/d', body)
    await store.put('ab', '')
    expect(await store.list('a')).toMatchObject([{ key: 'a/b %2F/c' }, { key: 'a/d', size: 6 }])
    expect([await store.children(''), await store.children('a')]).toEqual([
      ['a', 'ab'],
      ['b %2F', 'd'],
    ])
    for (const _ of upTo(2)) await store.delete('a/d')
    expect([await store.get('a/d'), await store.stat('a/d'), await store.list('z')]).toEqual([null, null, []])
  })

  test('concurrent writers lose and double nothing', async () => expectWritersToAddUp(await open()))
})

describe('on S3', () => {
  test('concurrent writers lose and double nothing when requests and replies are lost', async () => {
    const scripts: Fault[][] = [['lose-reply'], ['busy', 'lose-request'], ['lose-reply', 'busy'], ['lose-request']]
    const commits = new Map<unknown, Fault[]>()
    const endpoint = await faultyProxy(s3.endpoint, (sent) => {
      if (!isCommit(sent)) return undefined
      const body = sent.headers['x-amz-content-sha256']
      if (!commits.has(body)) commits.set(body, [...(scripts[commits.size % scripts.length] ?? [])])
      return commits.get(body)?.shift()
    })
    await expectWritersToAddUp(await s3Store(endpoint))
    expect(commits.size).toBeGreaterThan(32)
  })

  test('a commit whose fate cannot be learnt says so, keeps its files, and is not made twice', async () => {
    let state: 'up' | 'failing' | 'down' = 'up'
    const endpoint = await faultyProxy(s3.endpoint, (sent) => {
      if (state === 'down') return 'lose-request'
      if (state === 'up' || !isCommit(sent)) return undefined
      state = 'down'
      return 'lose-reply'
    })
    const store = await s3Store(endpoint)
    const table = await (await testLake(store)).table('t', ITEMS)
    const append = () => table.append(items(0, 3), { progress: [{ appId: 'w', from: null, next: 3 }] })
    state = 'failing'
    await expect(append()).rejects.toMatchObject({ code: 'IN_DOUBT', retryable: true })
    const message = expect.stringMatching(/cannot read s3:.*(socket hang up|ECONNRESET)/)
    await expect(append()).rejects.toMatchObject({ code: 'UNAVAILABLE', retryable: true, message })
    state = 'up'
    expect(await append()).toEqual({ kind: 'fenced', appId: 'w' })
    const fresh = await reopen(store, 't')
    expect(await idsOf(fresh.lake, fresh.table)).toEqual([0, 1, 2])
  })

  test('a failed upload commits nothing and leaves nothing in the cache', async () => {
    let isFailing = true
    const isData = ({ method, url }: IncomingMessage) => method === 'PUT' && /\.parquet/.test(url ?? '')
    const endpoint = await faultyProxy(s3.endpoint, (sent) => (isFailing && isData(sent) ? 'lose-reply' : undefined))
    const scratchDir = tempDir()
    const lake = await testLake(await s3Store(endpoint), { scratchDir })
    const table = await lake.table('t', ITEMS)
    await expect(table.append(items(0, 4))).rejects.toMatchObject({ code: 'UNAVAILABLE' })
    expect(cachedFiles(scratchDir)).toEqual([])
    expect(await dataKeys(lake.store, 't')).toEqual([])
    isFailing = false
    expect(await table.append(items(0, 4))).toEqual({ kind: 'committed', version: 1 })
  })

  test('a store that ignores conditional writes is refused', async () => {
    const endpoint = await listen(
      createServer((incoming, outgoing) => incoming.resume().on('end', () => outgoing.end())),
    )
    await expect(s3Store(endpoint)).rejects.toThrow('ignores conditional writes (If-None-Match)')
  })

  test('wrong credentials are named, and a missing bucket is made', async () => {
    const credentials = { ...s3.credentials, secretAccessKey: 'wrong' }
    await expect(openStore(`s3://${s3.bucket}`, { ...s3, credentials })).rejects.toThrow(/SignatureDoesNotMatch/)
    expect(await (await s3Store(s3.endpoint, 's3://another')).children('')).toEqual([])
  })

  test('a listing goes past one page', async () => {
    const store = await s3Store()
    const names = upTo(1005).map((n) => String(n).padStart(4, '0'))
    await pMap(names, (name) => store.put(`many/${name}`, ''), { concurrency: 16 })
    expect(await store.children('many')).toEqual(names)
    expect(await store.list('many')).toHaveLength(1005)
  })

  test('a file is downloaded once, and leaves a full cache only when its scan is long over', async () => {
    let downloads = 0
    const endpoint = await faultyProxy(s3.endpoint, ({ method, url }) => {
      if (method === 'GET' && url?.includes('.parquet')) downloads++
      return undefined
    })
    const store = await s3Store(endpoint)
    await (await (await testLake(store)).table('t', ITEMS)).append(items(0, 3, { days: 3 }))
    const scratchDir = tempDir()
    const lake = await testLake(store, { scratchDir, cacheBytesMax: 1 })
    const table = await lake.table('t', ITEMS)
    expect(await Promise.all(upTo(2).map(() => idsOf(lake, table)))).toEqual([upTo(3), upTo(3)])
    expect([downloads, cachedFiles(scratchDir).length]).toEqual([3, 3])
    advanceClock(HOUR_MS / 10)
    await (await table.snapshot()).scan({ partitions: { day: ['2026-01-01'] } })
    expect([downloads, cachedFiles(scratchDir).length]).toEqual([3, 1])
  })

  test('delta-rs reads a table after a merge, a checkpoint, compaction and vacuum', async () => {
    const lake = await testLake(await s3Store())
    const table = await lake.table('a/t', { ...ITEMS, properties: { 'delta.checkpointInterval': '2' } })
    await table.append(items(0, 10, { days: 2 }))
    await table.merge(items(5, 15, { days: 2, note: "'merged'" }), { key: ['id'] })
    await table.optimize()
    expect((await table.vacuum({ retainMs: 0 })).files).toHaveLength(6)
    expect(await dataKeys(lake.store, 'a/t')).toHaveLength(2)
    expect((await rowsOf(lake, table)).filter((row) => row.note === 'merged')).toHaveLength(10)
    expect(await compareWithDeltaRs(lake, { s3 })).toMatchObject([{ path: 'a/t', rows: 15, differences: [] }])
  })
})

function cachedFiles(scratchDir: string): string[] {
  return readdirSync(scratchDir, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.parquet'))
}
