// @module-tag quick
import { utimesSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { COMPACTED_TAG, planUpkeep } from '../src/core/compaction-plan.ts'
import { Replay } from '../src/core/replay.ts'
import { emptyMetadata } from '../src/core/schema.ts'
import { sqlPath } from '../src/index.ts'
import {
  advanceClock,
  beforeCommit,
  commitKey,
  dataKeys,
  HOUR_MS,
  ITEMS,
  idsOf,
  items,
  reopen,
  testLake,
  upTo,
} from './support.ts'

describe('compaction', () => {
  test('upkeep merges small files in order, checkpoints, and reports no changed rows', async () => {
    const lake = await testLake()
    const table = await lake.table('t', ITEMS)
    for (const id of upTo(110)) {
      await table.append(items(id, id + 1))
      await table.maintain()
    }
    const snapshot = await table.snapshot()
    expect(snapshot.files.length).toBeLessThan(15)
    expect((await lake.duck.all(`SELECT id FROM ${await snapshot.scan()}`)).map((row) => row.id)).toEqual(upTo(110))
    const compactions = (await table.history()).filter((entry) => entry.operation === 'OPTIMIZE')
    expect(compactions).toHaveLength(1)
    const version = compactions[0]?.version as number
    expect(await table.changedPartitions(version - 1, version)).toEqual([])
    expect(table.written.compaction).toBe(compactions[0]?.bytesAdded)
    expect(table.written.checkpoint).toBeGreaterThan(0)
  })

  test.each([
    { bytes: 300, commits: 30_000, rewrites: 2, filesAllowed: 220 },
    { bytes: 30_000, commits: 12_000, rewrites: 1, filesAllowed: 340 },
  ])('over $commits commits of $bytes bytes, files stay few and a row is rewritten $rewrites times', (given) => {
    const replay = new Replay('t')
    const protocol = { minReaderVersion: 1, minWriterVersion: 2 }
    replay.apply(0, [{ protocol }, { metaData: emptyMetadata('id', ['day'], 0) }])
    let [added, rewritten, filesMax, actionsMax, names] = [0, 0, 0, 0, 0]
    for (let second = 0; second < given.commits; second++) {
      const file = (size: number) => ({
        path: `${names++}`,
        size,
        modificationTime: second * 1000,
        dataChange: true,
        partitionValues: { day: '1' },
      })
      replay.apply(replay.version + 1, [{ add: file(given.bytes) }])
      added += given.bytes
      if (second % 10 > 0) continue
      filesMax = Math.max(filesMax, replay.fileCount)
      actionsMax = Math.max(actionsMax, replay.checkpointActions().length)
      for (const bin of planUpkeep(replay.state(), 2 ** 25)) {
        const size = bin.reduce((sum, { size }) => sum + size, 0)
        const removes = bin.map(({ path }) => ({
          remove: { path, dataChange: false, deletionTimestamp: second * 1000 },
        }))
        replay.apply(replay.version + 1, [...removes, { add: { ...file(size), tags: { [COMPACTED_TAG]: 'true' } } }])
        rewritten += size
      }
    }
    expect(filesMax).toBeLessThan(given.filesAllowed)
    expect(actionsMax).toBeLessThan(given.filesAllowed + 280)
    expect(rewritten / added).toBeGreaterThan(given.rewrites - 1)
    expect(rewritten / added).toBeLessThanOrEqual(given.rewrites)
  })

  test('Z-order lets a filter on either column skip files, and is not done twice', async () => {
    const lake = await testLake()
    const columns = [
      { name: 'x', type: 'long' },
      { name: 'y', type: 'string' },
      { name: 'pad', type: 'string' },
    ] as const
    const table = await lake.table('t', { columns, partitionBy: [], properties: { 'delta.targetFileSize': '24kb' } })
    await table.append(`SELECT i % 128 AS x, lpad((i // 128)::VARCHAR, 3, '0') AS y, md5(i::VARCHAR) AS pad
      FROM range(16384) t(i) ORDER BY pad`)
    async function shareRead(column: string, value: string | number) {
      const relation = await (await table.snapshot()).scan({ anyOf: { column, values: [value] } })
      const sql = `SELECT count(*) / 16384 AS share, count(*) FILTER (${column} = $1) AS hits FROM ${relation}`
      const [found] = await lake.duck.all(sql, [value])
      expect(found?.hits).toBe(128)
      return found?.share
    }
    expect(await shareRead('x', 20)).toBe(1)
    await table.optimize({ zOrderBy: ['x', 'y'] })
    expect(await shareRead('x', 20)).toBeLessThan(0.4)
    expect(await shareRead('y', '100')).toBeLessThan(0.4)
    expect(await table.optimize({ zOrderBy: ['x', 'y'] })).toEqual({ filesRemoved: 0, filesAdded: 0 })
    await expect(table.optimize({ zOrderBy: ['z'] })).rejects.toThrow('no column z')
  })

  test('a checkpoint keeps tombstones until they expire', async () => {
    const lake = await testLake()
    const table = await lake.table('t', { ...ITEMS, properties: { 'delta.checkpointInterval': '1' } })
    async function tombstonesAfter(write: Promise<unknown>) {
      await write
      await table.maintain()
      const key = commitKey('t', (await table.snapshot()).version).replace('.json', '.checkpoint.parquet')
      return (await lake.duck.all(`SELECT count(remove) AS n FROM ${sqlPath(join(lake.store.url, key))}`))[0]?.n
    }
    await table.append(items(0, 2, { days: 2 }))
    expect(await tombstonesAfter(table.overwrite(items(0, 1)))).toBe(2)
    advanceClock(8 * 24 * HOUR_MS)
    expect(await tombstonesAfter(table.append(items(1, 2)))).toBe(0)
  })
})

describe('vacuum', () => {
  test('removes a replaced file only once no retained version needs it', async () => {
    const lake = await testLake()
    const table = await lake.table('t', ITEMS)
    await table.append(items(0, 1))
    const replaced = (await table.snapshot()).files.map((file) => file.path)
    advanceClock(10 * 24 * HOUR_MS)
    await table.overwrite(items(1, 2))
    advanceClock(6 * 24 * HOUR_MS)
    expect((await table.vacuum()).files).toEqual([])
    advanceClock(2 * 24 * HOUR_MS)
    expect((await table.vacuum({ dryRun: true })).files).toEqual(replaced)
    expect(await idsOf(lake, table, { version: 1 })).toEqual([0])
    expect((await table.vacuum()).files).toEqual(replaced)
    expect(await dataKeys(lake.store, 't')).toHaveLength(1)
    expect(await idsOf(lake, table)).toEqual([1])
    await expect(table.vacuum({ retainMs: -1 })).rejects.toThrow('zero or more')
  })

  test('spares the files of a commit in flight, hidden files and inner tables, and removes old orphans', async () => {
    const { store } = await testLake()
    const table = await (await testLake(store)).table('t', ITEMS)
    await (await (await testLake(store)).table('t/inner', ITEMS)).append(items(0, 1))
    for (const key of ['t/day=2020-01-01/orphan.parquet', 't/_notes/keep.txt']) await store.put(key, 'x')
    for (const { key } of await store.list('t')) utimesSync(join(store.url, key), 1e9, 1e9)
    let removed: string[] = []
    const vacuum = async () => {
      removed = (await table.vacuum({ retainMs: 0 })).files
    }
    const writer = await reopen(beforeCommit(store, vacuum), 't')
    await writer.table.append(items(0, 3))
    expect(removed).toEqual(['day=2020-01-01/orphan.parquet'])
    expect(await idsOf(writer.lake, table)).toEqual([0, 1, 2])
  })

  test('keeps every retained version readable when there are too many tombstones to keep', async () => {
    const lake = await testLake()
    const table = await lake.table('t', ITEMS)
    await table.append(items(0, 300, { days: 300 }))
    advanceClock(4 * HOUR_MS)
    await table.overwrite(items(0, 1))
    expect((await table.vacuum({ retainMs: HOUR_MS })).files).toEqual([])
    advanceClock(2 * HOUR_MS)
    expect((await table.vacuum({ retainMs: HOUR_MS })).files).toHaveLength(300)
  })
})

test('log clean-up stops at the newest checkpoint before the cut-off, and a writer that it passed loses nothing', async () => {
  const lake = await testLake()
  const table = await lake.table('t', { ...ITEMS, properties: { 'delta.checkpointInterval': '3' } })
  const sleeper = await reopen(lake.store, 't')
  for (const id of upTo(10)) {
    if (id === 8) {
      expect(await table.cleanLog({ retainMs: 0 })).toBe(0)
      advanceClock(8 * 24 * HOUR_MS)
    }
    await table.append(items(id, id + 1))
    await table.maintain()
  }
  expect(await table.cleanLog()).toBe(7)
  expect((await table.history()).map((entry) => entry.version)).toEqual([10, 9, 8, 7, 6])
  expect(await idsOf(lake, table, { version: 6 })).toEqual(upTo(6))
  await expect(table.snapshot({ version: 5 })).rejects.toMatchObject({ code: 'NO_SUCH_VERSION' })
  expect(await table.changedPartitions(2, 10)).toBe('unknown')
  expect(await sleeper.table.append(items(10, 11))).toEqual({ kind: 'committed', version: 11 })
  expect(await idsOf(lake, table)).toEqual(upTo(11))
})
