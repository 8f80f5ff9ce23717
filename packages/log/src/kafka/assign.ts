import type { TopicPartition } from '../types.ts'

export interface Member {
  memberId: string
  topics: string[]
}

/** Deals the partitions in turn, going on from one topic to the next, so that no member gets every topic's remainder. */
export function assign(members: Member[], partitions: TopicPartition[]): Map<string, TopicPartition[]> {
  const sorted = members.toSorted((a, b) => (a.memberId < b.memberId ? -1 : 1))
  const shares = new Map(sorted.map(({ memberId }): [string, TopicPartition[]] => [memberId, []]))
  const inOrder = partitions.toSorted((a, b) =>
    a.topic === b.topic ? a.partition - b.partition : a.topic < b.topic ? -1 : 1,
  )
  for (const [index, where] of inOrder.entries()) {
    const readers = sorted.filter(({ topics }) => topics.includes(where.topic))
    const reader = readers[index % readers.length]
    if (reader !== undefined) shares.get(reader.memberId)?.push(where)
  }
  return shares
}
