import type { TopicPartition } from '../types.ts'

export interface Member {
  memberId: string
  topics: string[]
}

/** Partition N of every topic goes to one member, so that all events of a key meet in one worker. */
export function assign(members: Member[], partitions: TopicPartition[]): Map<string, TopicPartition[]> {
  const sorted = members.toSorted((a, b) => (a.memberId < b.memberId ? -1 : 1))
  const shares = new Map(sorted.map(({ memberId }): [string, TopicPartition[]] => [memberId, []]))
  for (const where of partitions) {
    const readers = sorted.filter(({ topics }) => topics.includes(where.topic))
    const reader = readers[where.partition % readers.length]
    if (reader !== undefined) shares.get(reader.memberId)?.push(where)
  }
  return shares
}
