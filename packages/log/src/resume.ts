import type { Logger } from '@weir/runtime'
import { OffsetOutOfRangeError } from './errors.ts'
import { Lane } from './lane.ts'
import { offsetsOf, type Source } from './source.ts'
import { type Offsets, partitionKey, type Subscription, type TopicPartition } from './types.ts'

/** A recreated log grows past the sink's offset in time, and to go on from there would skip all that came before. */
async function refuseOverruns(
  source: Source,
  group: string,
  assigned: TopicPartition[],
  stored: Offsets,
): Promise<void> {
  const marks = (await source.overruns(assigned)).filter(({ offset }) => offset > 0)
  const standing = marks.find((mark) => stored.get(partitionKey(mark)) === mark.offset)
  // Standing marks are written again, since Kafka forgets old offsets.
  await source.markOverruns(standing === undefined ? marks.map((mark) => ({ ...mark, offset: 0 })) : marks)
  if (standing !== undefined) throw new OffsetOutOfRangeError(group, standing, standing.offset)
}

/** Decides where each assigned partition is read from. */
export async function openLanes(
  source: Source,
  subscription: Subscription,
  assigned: TopicPartition[],
  logger: Logger | undefined,
): Promise<Lane[]> {
  const { group } = subscription
  const stored = await subscription.resume(assigned)
  await refuseOverruns(source, group, assigned, stored)
  const starts = await source.oldest(assigned)
  const trimmed = starts.filter((start) => start.offset > 0 && !stored.has(partitionKey(start)))
  const published = offsetsOf(trimmed.length > 0 ? await source.published(trimmed) : [])
  const unseen = trimmed.map(partitionKey).filter((key) => !published.has(key))
  if (unseen.length > 0) logger?.warn(`${group} is new to ${unseen.join(', ')}, whose first records have expired`)
  return starts.map((start) => {
    const key = partitionKey(start)
    // A sink stores nothing for a partition that was empty. Its group's offset shows if records came and went since.
    const offset = stored.get(key) ?? Math.min(start.offset, published.get(key) ?? start.offset)
    return new Lane({ ...start, offset }, stored.has(key))
  })
}
