import { type EventLog, partitionKey } from '@weir/log'
import { groupOf, type Plan } from './engine/plan.ts'
import type { Partition } from './state/source.ts'

/** Asks the log where it ends now, and gives a test for the partitions in which stored offsets fall short of that. */
export async function unreadAsOfNow(
  log: EventLog,
  plan: Plan,
): Promise<(stored: readonly Partition[]) => Promise<number[]>> {
  const { topic } = plan.stream
  const ends = await log.endOffsets([topic])
  const numbers = Array.from({ length: ends.size }, (_, partition) => partition)
  const endOf = (partition: number): number => ends.get(partitionKey({ topic, partition })) ?? 0
  return async (stored) => {
    const nexts = new Map(stored.map(({ partition, next }) => [partition, next]))
    const unread = numbers.filter((partition) => (nexts.get(partition) ?? 0) < endOf(partition))
    if (unread.every((partition) => nexts.has(partition))) return unread
    // A partition whose records had all expired before the first read never gets a stored offset.
    const seated = await log.groupOffsets(groupOf(plan), [topic])
    return unread.filter(
      (partition) => nexts.has(partition) || (seated.get(partitionKey({ topic, partition })) ?? 0) < endOf(partition),
    )
  }
}
