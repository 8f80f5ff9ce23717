import { openPostgresLog } from '@weir/log'
import { type Database, migrate, openDatabase } from '@weir/runtime'
import { eventually, startPostgres, type TestPostgres, testContext } from '@weir/testkit'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { conformance } from './conformance.ts'
import { drain, numbered, record, subscribe, take, unique, valuesOf } from './support.ts'

let server: TestPostgres
let database: Database

beforeAll(async () => {
  server = await startPostgres()
  database = openDatabase(server.url, testContext().logger)
  await migrate(database)
})

afterAll(async () => {
  await database.end()
  await server.stop()
})

const open = conformance({
  open: (options) => openPostgresLog(database, options),
  server: () => server,
  address: () => server.url,
  async truncate(topic) {
    await database.query(
      `with emptied as (update weir.log_partitions set start_offset = end_offset where topic = $1 returning id)
       delete from weir.log_segments where partition_id in (select id from emptied)`,
      [topic],
    )
  },
})

test('retention keeps what is young, and what any group lacks', async () => {
  const log = await open()
  const [topic, bronze] = [unique(), unique('g')]
  await log.expire({ keepFor: [], retainMs: 0 })
  const expire = (retainMs?: number) => log.expire({ keepFor: [{ group: bronze, topics: [topic] }], retainMs })
  for (const value of 'abc') await log.append([record(topic, 'k', value), record(topic, 'k', value)])
  expect(await expire(0)).toBe(0)

  const slow = await subscribe(log, [topic])
  await drain(slow, 3, { recordsMax: 3 })
  await drain(await subscribe(log, [topic], bronze), 6)
  expect(await expire()).toBe(0)
  expect(await expire(0)).toBe(2)
  expect(valuesOf(await drain(await subscribe(log, [topic]), 4))).toEqual(['b', 'b', 'c', 'c'])
  await drain(slow, 3)
  expect(await expire(0)).toBe(4)
  await log.append([record(topic, 'k', 'd')])
  expect((await drain(slow, 1))[0]).toMatchObject({ from: 6, next: 7 })
})

test('concurrent appends share a write, and an idle reader makes no query', async () => {
  const log = await open()
  const topic = unique()
  const reader = await subscribe(log, [topic])
  const queries = vi.spyOn(database, 'query')
  await Promise.all(numbered(topic, 500).map((one) => log.append([one])))
  expect(queries).toHaveBeenCalledTimes(1)
  await drain(reader, 500)
  await take(reader)
  queries.mockClear()
  await take(reader)
  expect(queries).not.toHaveBeenCalled()
  queries.mockRestore()
})

test('a reader whose session is ended lets go of its partitions and misses nothing', async () => {
  const log = await open()
  const topic = unique()
  const reader = await subscribe(log, [topic])
  await take(reader)
  await database.query(`select pg_terminate_backend(pid) from pg_locks where locktype = 'advisory'`)
  await eventually(() => reader.assignment().length === 0)
  await log.append([record(topic, 'k', 'unheard')])
  expect(valuesOf(await drain(reader, 1))).toEqual(['unheard'])
})

test('readers with shares divide the partitions evenly, and a reader of all stands by for each', async () => {
  const [topics, group] = [[unique(), unique()], unique()]
  const join = async (share) => (await open({ share })).subscribe({ group, topics, resume: async () => new Map() })
  const readers = await Promise.all([0, 1, 2, 3].map((index) => join({ index, count: 4 })))
  expect(readers.map((reader) => reader.assignment().length)).toEqual([3, 3, 3, 3])
  const log = await open()
  await log.append(
    topics.flatMap((topic) => Array.from({ length: 50 }, (_, key) => record(topic, `${key}`, `${topic} ${key}`))),
  )
  const read = await Promise.all(readers.map(async (reader) => valuesOf(await take(reader))))
  expect([read.flat().length, new Set(read.flat()).size]).toEqual([100, 100])

  const standby = await join(undefined)
  expect(standby.assignment()).toEqual([])
  await readers[0].close()
  expect(valuesOf(await drain(standby, read[0].length)).sort()).toEqual(read[0].sort())
})
