import { join } from 'node:path'
import { tempDir } from '@weir/testkit'
import parquet from 'parquetjs-lite'
import { expect, test } from 'vitest'
import { compareWithDeltaRs, runDeltaRs } from '../../../test/support/delta-rs.ts'
import { sqlText, type TableDefinition } from '../src/index.ts'
import { advanceClock, commitKey, HOUR_MS, ITEMS, idsOf, items, reopen, testLake, upTo } from './support.ts'

const EVERY_TYPE: TableDefinition = {
  columns: [
    { name: 'id', type: 'long' },
    { name: 'text', type: 'string' },
    { name: 'payload', type: 'string' },
    { name: 'bytes', type: 'binary' },
    { name: 'flag', type: 'boolean' },
    { name: 'count', type: 'integer' },
    { name: 'score', type: 'double' },
    { name: 'amount', type: 'decimal(18,4)' },
    { name: 'time', type: 'timestamp' },
    { name: 'born', type: 'date' },
    { name: 'day', type: 'date' },
  ],
  partitionBy: ['day'],
  properties: { 'delta.checkpointInterval': '2' },
}

const YEAR_1900 = -2_208_988_799_999_999
const YEAR_2200 = 7_258_118_399_999_999
const BATCHES = [
  [
    [
      1,
      'a',
      'x'.repeat(300),
      Buffer.from([0, 255]),
      true,
      1,
      0.1,
      '0.0001',
      1_700_000_000_000_001,
      '2000-02-29',
      '2026-01-01',
    ],
    [2, "it's", 'short', null, false, -5, -1e300, '-0.5000', YEAR_1900, '1900-01-01', '2026-01-02'],
    [3, null, null, null, null, null, null, null, null, null, null],
  ],
  [
    [
      '9007199254740993',
      '😀',
      'z'.repeat(70),
      Buffer.alloc(0),
      true,
      2 ** 31 - 1,
      Infinity,
      '99999999999999.9999',
      YEAR_2200,
      '2200-01-01',
      '2026-01-01',
    ],
    [
      5,
      '\uffff',
      'a'.repeat(300),
      null,
      null,
      0,
      1e-7,
      '-99999999999999.9999',
      1_700_000_000_000_999,
      null,
      '2026-01-01',
    ],
    [6, '', '{"a": "b\\n"}', null, false, 7, Number.NaN, '12.3400', 0, null, '2026-01-02'],
  ],
]

test('delta-rs reads every type after appends, a merge, checkpoints, compaction, a new column and vacuum', async () => {
  const lake = await testLake()
  const table = await lake.table('all/types', EVERY_TYPE)
  for (const [index, rows] of BATCHES.entries()) {
    const progress = [{ appId: `writer/${index}`, from: null, next: 40 + index }]
    await lake.withRows(EVERY_TYPE.columns, rows, (relation) => table.append(`FROM ${relation}`, { progress }))
  }
  await table.maintain()
  await table.merge(`SELECT 2 AS id, 'merged' AS text, DATE '2026-01-02' AS day`, { key: ['id'] })
  await table.optimize({ zOrderBy: ['text', 'amount'] })
  await lake.table('all/types', { ...EVERY_TYPE, columns: [...EVERY_TYPE.columns, { name: 'Added', type: 'string' }] })
  await table.append(`SELECT 7 AS id, 'new' AS added, DATE '2026-01-01' AS day`)
  await table.maintain()
  const versions = await compareWithDeltaRs(lake, { tables: upTo(7).map((version) => ({ path: table.path, version })) })
  expect(versions.flatMap((version) => version.differences)).toEqual([])
  expect(versions.map((version) => version.rows)).toEqual([0, 3, 6, 6, 6, 6, 7])
  expect(versions[2]?.filters).toBeGreaterThan(25)

  advanceClock(HOUR_MS)
  expect((await table.vacuum({ retainMs: 0 })).files.length).toBeGreaterThan(3)
  expect(await table.cleanLog({ retainMs: 0 })).toBeGreaterThan(5)
  expect(await compareWithDeltaRs(lake)).toMatchObject([{ rows: 7, differences: [] }])
})

test('delta-rs reads a merge in steps and an update, in files that are cut by rows and copied with zstd', async () => {
  const lake = await testLake()
  const properties = { 'parquet.targetFileRows': '2048', 'rewrite.compression': 'zstd' }
  const table = await lake.table('items', { ...ITEMS, properties })
  await table.append(items(0, 5_000), { partition: { day: '2026-01-01' } })
  const steps = [
    { selectSql: items(5_000, 5_010, { days: 2 }), isAllNew: true },
    { selectSql: `SELECT *, id = 7 AS _is_deleted FROM (${items(7, 9, { note: "'merged'" })})` },
  ]
  await table.mergeInSteps(steps, { key: ['id'], progress: [{ appId: 'w', from: null, next: 1 }] })
  await table.update(`SELECT 'updated' AS note`, { on: 'old.id % 1000 = 1', set: ['note'] })
  await table.optimize()
  const found = await compareWithDeltaRs(lake, { tables: [2, 3, 4].map((version) => ({ path: 'items', version })) })
  expect(found).toMatchObject(Array(3).fill({ rows: 5_009, differences: [] }))
})

test('delta-rs reads awkward partition values', async () => {
  const lake = await testLake()
  const columns = [
    { name: 'id', type: 'integer' },
    { name: 'place', type: 'string' },
    { name: 'hour', type: 'timestamp' },
  ] as const
  const places = ['A/A', 'B B', '50%', '%20', 'a=b', 'é😀', 'a+b', 'x*?[', '..', "o'k", 'a:b#c', null]
  const rows = places.map((place, id) => [id, place, 1_700_000_000_000_001])
  const table = await lake.table('odd', { columns, partitionBy: ['place', 'hour'] })
  for (const _ of upTo(2)) await lake.withRows(columns, rows, (relation) => table.append(`FROM ${relation}`))
  await table.optimize()
  const stored = await lake.duck.all(
    `SELECT DISTINCT id, place FROM ${await (await table.snapshot()).scan()} ORDER BY id`,
  )
  expect(stored.map((row) => row.place)).toEqual(places)
  const found = await compareWithDeltaRs(lake, { tables: [{ path: 'odd', version: 1 }, 'odd'] })
  expect(found).toMatchObject([12, 24].map((rows) => ({ rows, differences: [] })))
})

test('delta-rs filters a table that has more columns than statistics', async () => {
  const lake = await testLake()
  const numbers = upTo(35).map((n) => ({ name: `n${n}`, type: 'long' as const }))
  const columns = [{ name: 'day', type: 'date' }, { name: 'bytes', type: 'binary' }, ...numbers] as const
  const table = await lake.table('wide', { columns, partitionBy: ['day'] })
  await table.append(`SELECT DATE '2026-01-01' AS day, ${numbers.map(({ name }) => `1 AS ${name}`)}`)
  expect(await compareWithDeltaRs(lake)).toMatchObject([{ rows: 1, filters: 37, differences: [] }])
})

test('delta-rs skips files by our statistics, and the comparison notices a wrong one', async () => {
  const lake = await testLake()
  const table = await lake.table('items', ITEMS)
  for (const first of [0, 10, 20]) await table.append(items(first, first + 10))
  expect(await runDeltaRs(lake, [{ do: 'filesKept', path: 'items', column: 'id', value: 15 }])).toEqual([1])

  const key = commitKey('items', 3)
  await lake.store.put(key, String(await lake.store.get(key)).replace('\\"id\\":29', '\\"id\\":28'))
  expect((await compareWithDeltaRs(lake))[0]?.differences).toEqual([expect.stringContaining('"id" = 29')])
})

test('we go on writing after delta-rs has appended, deleted, compacted and checkpointed', async () => {
  const lake = await testLake()
  const table = await lake.table('items', { ...ITEMS, properties: { 'delta.checkpointInterval': '3' } })
  await table.append(items(0, 10, { days: 2 }), { progress: [{ appId: 'w', from: null, next: 10 }] })
  const input = join(tempDir(), 'rows.parquet')
  await lake.duck.run(`COPY (${items(10, 20, { days: 2 })}) TO ${sqlText(input)}`)
  const theirs = [{ do: 'append', input }, { do: 'delete', where: 'id = 0' }, { do: 'compact' }, { do: 'checkpoint' }]
  await runDeltaRs(
    lake,
    theirs.map((request) => ({ ...request, path: 'items' })),
  )

  await table.append(items(20, 25, { days: 2 }), { progress: [{ appId: 'w', from: 10, next: 25 }] })
  const fresh = await reopen(lake.store, 'items')
  await fresh.table.merge(items(15, 30, { days: 2, note: "'merged'" }), { key: ['id'] })
  await fresh.table.append(items(30, 31))
  await fresh.table.maintain()
  expect(await lake.store.children('items/_delta_log')).toContain('00000000000000000007.checkpoint.parquet')
  expect(await idsOf(lake, table)).toEqual(upTo(31, 1))
  await table.optimize()
  expect((await table.snapshot()).progress('w')).toBe(25)
  expect(await compareWithDeltaRs(lake)).toMatchObject([{ rows: 30, differences: [] }])
})

test('parquetjs-lite and delta-rs read files of raw events, fresh and compacted', async () => {
  const lake = await testLake()
  const columns = [
    { name: '_kafka_topic', type: 'string' },
    { name: '_kafka_partition', type: 'integer' },
    { name: '_kafka_offset', type: 'long' },
    { name: '_ingested_at', type: 'timestamp' },
    { name: 'event_date', type: 'date' },
    { name: 'payload', type: 'string' },
    { name: '_import_id', type: 'string' },
  ] as const
  const table = await lake.table('bronze/orders', {
    columns,
    partitionBy: ['event_date'],
    properties: { 'parquet.enable.dictionary': 'false', 'compaction.gzipBelow': '1mb' },
  })
  const rows = upTo(3000).map((n) => [
    'orders',
    n % 6,
    n,
    1_767_225_600_000_000 + (n >> 4) * 1000,
    '2026-01-01',
    `{"é":${n}}`,
    n > 100 && n % 7 > 0 ? 'an-import' : null,
  ])
  async function readAll() {
    const read = []
    for (const { path } of (await table.snapshot()).files) {
      const reader = await parquet.ParquetReader.openFile(join(lake.store.url, table.path, path))
      const cursor = reader.getCursor()
      for (let row = await cursor.next(); row; row = await cursor.next()) {
        const time = row._ingested_at.getTime() * 1000
        const place = [row._kafka_topic, row._kafka_partition, Number(row._kafka_offset)]
        read.push([...place, time, '2026-01-01', row.payload, row._import_id ?? null])
      }
      await reader.close()
    }
    return read
  }
  for (const batch of [rows.slice(0, 1), rows.slice(1, 20), rows.slice(20)]) {
    await lake.withRows(columns, batch, (relation) => table.append(`FROM ${relation}`))
  }
  expect(await readAll()).toEqual(rows)
  expect(await table.optimize()).toEqual({ filesRemoved: 3, filesAdded: 1 })
  expect(await readAll()).toEqual(rows)
  expect(table.written.compaction).toBeLessThan(0.7 * table.written.data)
  expect(await compareWithDeltaRs(lake)).toMatchObject([{ rows: 3000, differences: [] }])
})
