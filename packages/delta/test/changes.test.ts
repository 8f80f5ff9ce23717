// @module-tag quick
import { describe, expect, test } from 'vitest'
import type { Table } from '../src/index.ts'
import { dataKeys, ITEMS, idsOf, items, rowsOf, testLake, upTo } from './support.ts'

const BY_ID = { key: ['id'] }
const SET_NOTE = { on: 'old.id = new.id', set: ['note'] }
const FIRST_DAY = { day: '2026-01-01' }

async function tableOf(rows: string[], properties?: Record<string, string>) {
  const lake = await testLake()
  const table = await lake.table('t', { ...ITEMS, properties })
  for (const sql of rows) await table.append(sql)
  return { lake, table, notes: async () => (await rowsOf(lake, table)).map((row) => row.note) }
}

const rowsByFile = async (table: Table): Promise<number[]> =>
  (await table.snapshot()).files.map((file) => JSON.parse(file.stats).numRecords).sort((a, b) => a - b)

describe('a merge in steps', () => {
  test('adds, replaces and deletes in one commit', async () => {
    const { lake, table, notes } = await tableOf([items(0, 4, { days: 2 })])
    const steps = [
      { selectSql: items(4, 5, { note: "'added'" }), isAllNew: true },
      { selectSql: items(0, 1, { note: "'replaced'" }), partition: FIRST_DAY },
      { selectSql: 'SELECT 1 AS id, true AS _is_deleted', within: { partitions: { day: ['2026-01-02'] } } },
    ]
    expect(await table.mergeInSteps(steps, BY_ID)).toEqual({ kind: 'committed', version: 2 })
    expect(await idsOf(lake, table)).toEqual([0, 2, 3, 4])
    expect(await notes()).toEqual(['replaced', 'n', 'n', 'added'])
  })

  test.each([
    ['replaces a row in the same file', items(1, 2), /same file/],
    ['fails', `SELECT 9 AS id, error('no note') AS note`, /no note/],
  ])('leaves no trace of the first step if the second %s', async (_, selectSql, message) => {
    const { lake, table, notes } = await tableOf([items(0, 3)])
    const steps = [{ selectSql: items(0, 1, { note: "'lost'" }) }, { selectSql }]
    await expect(table.mergeInSteps(steps, BY_ID)).rejects.toThrow(message)
    expect(await notes()).toEqual(['n', 'n', 'n'])
    expect(await dataKeys(lake.store, 't')).toHaveLength(1)
  })
})

describe('an update', () => {
  test('can set null, adds no row, and copies only the files in which a value changes', async () => {
    const { table, notes } = await tableOf([items(0, 2), items(2, 4), items(4, 6)])
    await table.update(`FROM (VALUES (0, NULL), (2, 'n'), (9, 'absent')) t(id, note)`, SET_NOTE)
    expect(await notes()).toEqual([null, 'n', 'n', 'n', 'n', 'n'])
    expect(await table.history(1)).toMatchObject([{ operation: 'UPDATE', filesAdded: 1, filesRemoved: 1 }])
    expect(await table.update(items(1, 6), SET_NOTE)).toEqual({ kind: 'committed', version: 4 })
  })

  test('stays within the files that it is told to', async () => {
    const { table, notes } = await tableOf([items(0, 4, { days: 2 })])
    await table.update(items(0, 4, { note: "'set'" }), { ...SET_NOTE, within: { partitions: { day: ['2026-01-02'] } } })
    expect(await notes()).toEqual(['n', 'set', 'n', 'set'])
  })

  test.each([
    ['double a row', `SELECT 0 AS id, unnest(['a', 'b']) AS note`, ['note'], /matches two rows/],
    ['move a row', `SELECT 0 AS id, DATE '2027-01-01' AS day`, ['day'], /partition column/],
  ])('refuses to %s', async (_, sql, set, message) => {
    const { lake, table } = await tableOf([items(0, 2)])
    await expect(table.update(sql, { ...SET_NOTE, set })).rejects.toThrow(message)
    expect((await table.snapshot()).version).toBe(1)
    expect(await dataKeys(lake.store, 't')).toHaveLength(1)
  })
})

describe('with a target number of rows', () => {
  const TARGET = { 'parquet.targetFileRows': '2048' }

  test('a changed row copies one file, and no merge or compaction makes a larger one', async () => {
    const { lake, table } = await tableOf([], TARGET)
    await table.append(items(0, 8_192), { partition: FIRST_DAY })
    expect(await rowsByFile(table)).toEqual([2_048, 2_048, 2_048, 2_048])
    await table.merge(items(5, 6), BY_ID)
    expect(await rowsByFile(table)).toEqual([1, 2_047, 2_048, 2_048, 2_048])
    await table.merge(`FROM (${items(0, 8_192)}) WHERE id % 2048 = 9`, BY_ID)
    await table.optimize()
    expect(await rowsByFile(table)).toEqual([5, 2_046, 2_047, 2_047, 2_047])
    expect(await idsOf(lake, table)).toEqual(upTo(8_192))
  })

  test('a large file from before the target is cut up when one of its rows changes', async () => {
    const { lake, table } = await tableOf([items(0, 20_000)])
    await lake.table('t', { ...ITEMS, properties: TARGET })
    await table.merge(items(5, 6), BY_ID)
    expect(Math.max(...(await rowsByFile(table)))).toBeLessThan(2 * 2_048)
    expect(await idsOf(lake, table)).toEqual(upTo(20_000))
  })
})
