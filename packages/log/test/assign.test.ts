// @module-tag quick
import { expect, test } from 'vitest'
import { assign } from '../src/kafka/assign.ts'

const partitionsOf = (...topics) =>
  topics.flatMap((topic) => [0, 1, 2, 3, 4, 5].map((partition) => ({ topic, partition })))

test('four members share two topics of six partitions equally, and each reads both', () => {
  const members = ['a', 'b', 'c', 'd'].map((memberId) => ({ memberId, topics: ['orders', 'payments'] }))
  const shares = [...assign(members, partitionsOf('payments', 'orders')).values()]
  expect(shares.map((own) => [own.length, new Set(own.map(({ topic }) => topic)).size])).toEqual(Array(4).fill([3, 2]))
  expect(shares.flat()).toEqual(expect.arrayContaining(partitionsOf('orders', 'payments')))
})

test('a topic goes only to the members that have asked for it', () => {
  const members = [
    { memberId: 'a', topics: ['orders'] },
    { memberId: 'b', topics: ['orders', 'sales'] },
  ]
  const shares = assign(members, partitionsOf('orders', 'sales', 'unread'))
  expect(shares.get('a').map(({ topic }) => topic)).toEqual(Array(3).fill('orders'))
  expect(shares.get('b').length).toBe(9)
})
