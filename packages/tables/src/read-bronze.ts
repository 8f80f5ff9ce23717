import { type Event, parseEvent, parseJson, type Stream } from '@weir/contracts'
import { type Lake, type Snapshot, sqlText } from '@weir/delta'
import { bronzeOffsets } from './bronze.ts'

/** The offsets of one partition from `from` up to, but not including, `to`. */
export interface Span {
  partition: number
  from: number
  to: number
}

/** Where a record stands in the log, and when it got there. */
export interface Origin {
  partition: number
  offset: number
  receivedMs: number
}

async function snapshotOf(lake: Lake, stream: Stream): Promise<Snapshot | undefined> {
  return (await lake.open(`bronze/${stream.name}`))?.snapshot()
}

/** How far bronze has read each partition. */
export async function bronzeEnds(lake: Lake, stream: Stream): Promise<{ partition: number; next: number }[]> {
  const snapshot = await snapshotOf(lake, stream)
  return snapshot ? [...bronzeOffsets(snapshot, stream.topic)].map(([partition, next]) => ({ partition, next })) : []
}

/** What `make` makes of each valid event in these spans, or null while bronze has not read that far. */
export async function readBronze<T>(
  lake: Lake,
  stream: Stream,
  spans: readonly Span[],
  make: (event: Event, origin: Origin) => T,
): Promise<T[] | null> {
  const snapshot = await snapshotOf(lake, stream)
  if (snapshot === undefined) return null
  const ends = bronzeOffsets(snapshot, stream.topic)
  if (spans.some(({ partition, to }) => to > (ends.get(partition) ?? 0))) return null
  const offsets = spans.flatMap(({ from, to }) => [from, to - 1])
  const range = { column: '_kafka_offset', min: Math.min(...offsets), max: Math.max(...offsets) }
  const inSpans = spans.map(
    ({ partition, from, to }) => `_kafka_partition = ${partition} and _kafka_offset between ${from} and ${to - 1}`,
  )
  const batches = lake.duck.stream<Origin & { payload: string }>(`
    select _kafka_partition as partition, _kafka_offset as "offset", epoch_ms(_ingested_at) as "receivedMs", payload
    from ${await snapshot.scan({ range })}
    where _kafka_topic = ${sqlText(stream.topic)} and _kafka_offset between ${range.min} and ${range.max}
      and (${inSpans.join(' or ')})
    order by _kafka_offset, _kafka_partition`)
  const made: T[] = []
  for await (const rows of batches) {
    for (const row of rows) {
      const parsed = parseEvent(stream, parseJson(row.payload))
      if (parsed.ok) made.push(make(parsed.event, row))
    }
  }
  return made
}
