import { marksLeft } from '@weir/progress'
import { consumersOf, lagOf } from '../consumers.ts'
import type { Parts } from '../parts.ts'

export interface Lag {
  service: string
  group: string
  records: number
  /** Only the topics with unread records. */
  topics: Record<string, number>
  /** Only for silver, while it has any: the changed keys whose rows it has yet to derive. */
  marks?: number
}

export async function gatherLag(parts: Parts): Promise<Lag[]> {
  const [log, consumers] = await Promise.all([parts.log(), consumersOf(parts)])
  const ends = await log.endOffsets([...new Set(consumers.flatMap((consumer) => consumer.topics))])
  const marks = await marksLeft(await parts.database(), Number.MAX_SAFE_INTEGER)
  return Promise.all(
    consumers.map(async (consumer) => {
      const lags = await lagOf(log, consumer, ends)
      const records = lags.values().reduce((sum, lag) => sum + lag, 0)
      const lag = { service: consumer.service, group: consumer.group, records, topics: Object.fromEntries(lags) }
      return consumer.service === 'silver' && marks > 0 ? { ...lag, marks } : lag
    }),
  )
}
