import { BRONZE_GROUP, bronzeTopics } from '@weir/bronze'
import type { EventLog, Offsets } from '@weir/log'
import { SILVER_GROUP } from '@weir/silver'
import { streamsGroups } from '@weir/streams'
import type { Parts } from './parts.ts'

export interface Consumer {
  service: string
  group: string
  topics: string[]
}

/** Who reads the log. `wait` waits for them, `status` shows their lag, and retention keeps what they have not read. */
export async function consumersOf(parts: Parts): Promise<Consumer[]> {
  const streams = await parts.streams()
  return [
    { service: 'bronze', group: BRONZE_GROUP, topics: bronzeTopics(streams) },
    { service: 'silver', group: SILVER_GROUP, topics: streams.map((stream) => stream.topic) },
    ...streamsGroups(await parts.tenants()).map((reader) => ({ service: 'streams', ...reader })),
  ]
}

/** How many offsets the consumer lacks of `ends`, for each topic in which it lacks any. */
export async function lagOf(log: EventLog, { group, topics }: Consumer, ends: Offsets): Promise<Map<string, number>> {
  const done = await log.groupOffsets(group, topics)
  const lags = new Map<string, number>()
  for (const [key, end] of ends) {
    const topic = key.slice(0, key.lastIndexOf('/'))
    const lag = end - (done.get(key) ?? 0)
    if (lag > 0 && topics.includes(topic)) lags.set(topic, (lags.get(topic) ?? 0) + lag)
  }
  return lags
}
