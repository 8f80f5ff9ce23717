// @module-tag quick
import { expect, test } from 'vitest'
import type { Lake, Table } from '../src/index.ts'
import { beforeCommit, dataKeys, ITEMS, idsOf, items, reopen, rowsOf, testLake, upTo } from './support.ts'

/** A table with the ids 0 to 3 in two files, and a writer whom `rival` beats to its first commit. */
async function race(rival: (table: Table, lake: Lake) => Promise<unknown>) {
  const other = await testLake()
  const table = await other.table('t', ITEMS)
  for (const first of [0, 2]) await table.append(items(first, first + 2))
  return reopen(
    beforeCommit(other.store, () => rival(table, other)),
    't',
  )
}

const note = (id: number, text: string) => items(id, id + 1, { note: `'${text}'` })
const BY_ID = { key: ['id'] }

test('an append takes the next version without writing its rows again', async () => {
  const { lake, table } = await race((rival) => rival.overwrite(items(0, 1)))
  expect(await table.append(items(1, 2))).toEqual({ kind: 'committed', version: 4 })
  expect(await idsOf(lake, table)).toEqual([0, 1])
  expect(table.written.data).toBe((await table.history(1))[0]?.bytesAdded)
})

test('a writer whose position was moved meanwhile is fenced, and takes its files away', async () => {
  const progress = [{ appId: 'w', from: null, next: 1 }]
  const { lake, table } = await race((rival) => rival.append(items(4, 5), { progress }))
  expect(await table.append(items(4, 5), { progress })).toEqual({ kind: 'fenced', appId: 'w' })
  expect(await idsOf(lake, table)).toEqual(upTo(5))
  expect(await dataKeys(lake.store, 't')).toHaveLength(3)
})

test.each([
  ['inserts its key', (rival: Table) => rival.append(note(4, 'theirs')), 4, ['n', 'n', 'n', 'n', 'ours']],
  ['changes its file', (rival: Table) => rival.merge(note(1, 'theirs'), BY_ID), 0, ['ours', 'theirs', 'n', 'n']],
  ['compacts its file', (rival: Table) => rival.optimize(), 0, ['ours', 'n', 'n', 'n']],
])('a merge starts over when another writer %s', async (_, rival, id, notes) => {
  const { lake, table } = await race(rival)
  await table.merge(note(id, 'ours'), BY_ID)
  expect((await rowsOf(lake, table)).map((row) => row.note)).toEqual(notes)
})

const SET_NOTE = { on: 'old.id = new.id', set: ['note'] }

test.each([
  ['adds a row that matches', (rival: Table) => rival.append(note(4, 'theirs')), ['ours', 'n', 'n', 'n', 'ours']],
  ['changes its file', (rival: Table) => rival.merge(note(1, 'theirs'), BY_ID), ['ours', 'theirs', 'n', 'n']],
  ['compacts its file', (rival: Table) => rival.optimize(), ['ours', 'n', 'n', 'n']],
])('an update starts over when another writer %s', async (_, rival, notes) => {
  const { lake, table } = await race(rival)
  await table.update(`SELECT unnest([0, 4]) AS id, 'ours' AS note`, SET_NOTE)
  expect((await rowsOf(lake, table)).map((row) => row.note)).toEqual(notes)
})

test('a merge in steps starts over, and adds nothing twice, when another writer inserts the key of a later step', async () => {
  const { lake, table } = await race((rival) => rival.append(note(5, 'theirs')))
  const steps = [
    { selectSql: note(4, 'new'), isAllNew: true },
    { selectSql: note(0, 'ours') },
    { selectSql: note(5, 'ours') },
  ]
  await table.mergeInSteps(steps, BY_ID)
  expect((await rowsOf(lake, table)).map((row) => row.note)).toEqual(['ours', 'n', 'n', 'n', 'new', 'ours'])
})

const FIRST = [{ appId: 'w', from: null, next: 1 }]

test.each([
  ['an update', (table: Table) => table.update(note(0, 'ours'), { ...SET_NOTE, progress: FIRST })],
  [
    'a merge in steps',
    (table: Table) =>
      table.mergeInSteps(
        [0, 2].map((id) => ({ selectSql: note(id, 'ours') })),
        { ...BY_ID, progress: FIRST },
      ),
  ],
])('%s is fenced, and takes its files away', async (_, write) => {
  // An update that changes nothing still moves the position.
  const { lake, table } = await race((rival) => rival.update(note(0, 'n'), { ...SET_NOTE, progress: FIRST }))
  expect(await write(table)).toEqual({ kind: 'fenced', appId: 'w' })
  expect((await rowsOf(lake, table)).map((row) => row.note)).toEqual(['n', 'n', 'n', 'n'])
  expect(await dataKeys(lake.store, 't')).toHaveLength(2)
})

test('an overwrite also replaces the rows that came meanwhile', async () => {
  const { lake, table } = await race((rival) => rival.append(items(4, 6, { days: 2 })))
  await table.overwrite(items(9, 10), { partitions: { day: ['2026-01-01'] } })
  expect(await idsOf(lake, table)).toEqual([5, 9])
})

test('a compaction does not bring back a row that was replaced meanwhile', async () => {
  const { lake, table } = await race((rival) => rival.merge(note(1, 'theirs'), BY_ID))
  expect((await table.optimize()).filesAdded).toBe(1)
  expect((await rowsOf(lake, table)).map((row) => row.note)).toEqual(['n', 'theirs', 'n', 'n'])
})

test('two writers who each add a column end with both', async () => {
  const withColumn = (name: string) => ({ ...ITEMS, columns: [...ITEMS.columns, { name, type: 'long' as const }] })
  const { lake, table } = await race((_, other) => other.table('t', withColumn('theirs')))
  await lake.table('t', withColumn('ours'))
  expect((await table.snapshot()).columns.map(({ name }) => name)).toEqual(['id', 'note', 'day', 'theirs', 'ours'])
})
