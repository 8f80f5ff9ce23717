import { copyCsv, inTransaction, lockUntilCommit } from '@weir/runtime'
import { type TestDatabase, testDatabase } from '@weir/testkit'
import { from as copyFrom } from 'pg-copy-streams'
import { afterAll, beforeAll, expect, test } from 'vitest'

let db: TestDatabase
beforeAll(async () => {
  db = await testDatabase()
  await db.database.query('create table numbers (n integer)')
})
afterAll(() => db.drop())

const count = async () => Number((await db.database.query('select count(*) from numbers')).rows[0].count)

function* pieces(middle: () => string) {
  for (let n = 0; n < 100; n++) yield Buffer.from(n === 50 ? middle() : '1\n'.repeat(20_000))
}

test('a copy that fails part-way gives its cause and stores nothing', async () => {
  const copy = (middle) =>
    inTransaction(db.database, (connection) => copyCsv(connection, 'numbers', ['n'], pieces(middle)))
  await expect(copy(() => 'one\n')).rejects.toThrow(/invalid input syntax for type integer: "one"/)
  await expect(
    copy(() => {
      throw new Error('no such piece')
    }),
  ).rejects.toThrow('no such piece')
  expect(await count()).toBe(0)
  await copy(() => '2\n')
  expect(await count()).toBe(99 * 20_000 + 1)
})

test('a worker that freezes in the middle of a copy loses its lock to the one that waits for it', async () => {
  const frozen = await db.database.connect()
  await frozen.query('begin')
  await lockUntilCommit(frozen, 'work')
  const copy = frozen.query(copyFrom('copy numbers from stdin'))
  const ended = new Promise((resolve) => copy.on('error', resolve))
  await inTransaction(db.database, (connection) => lockUntilCommit(connection, 'work'), 300)
  expect(String(await ended)).toMatch(/terminat/)
  frozen.release(true)
})

test('a worker that is only slow keeps its lock', async () => {
  const holds = Promise.withResolvers<void>()
  const slow = inTransaction(db.database, async (connection) => {
    await lockUntilCommit(connection, 'work')
    holds.resolve()
    return (await connection.query('select pg_sleep(1), 1 as done')).rows[0].done
  })
  await holds.promise
  await inTransaction(db.database, (connection) => lockUntilCommit(connection, 'work'), 300)
  expect(await slow).toBe(1)
})
