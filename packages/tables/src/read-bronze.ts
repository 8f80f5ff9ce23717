import { type Event, parseEvent, parseJson, type Stream } from '@weir/contracts'
import { type Lake, type Snapshot, sqlText } from '@weir/delta'
import { bronzeOffsets, importIdSql } from './bronze.ts'
import type { DateRange } from './dates.ts'

/** The offsets of one partition from `from` up to, but not including, `to`. */
export interface Span {
  partition: number
  from: number
  to: number
}

/** Where a record is in the log, and when it got there. */
export interface Origin {
  partition: number
  offset: number
  receivedMs: number
}

/** Chooses rows by their import: all but those of some imports, or only those. */
export type ImportFilter = { except: readonly string[] } | { only: readonly string[] }

/** With `near`, rows whose events are plainly not on these dates, in any zone, are left out too. */
export type BronzeFilter = ImportFilter & { near?: DateRange | undefined }

/** The furthest that two zones are apart. */
const ZONES_APART = `interval 26 hours`

/** A time in any other form than ISO 8601 is left to the contract's parser, and so is an event with no time. */
function nearCondition({ timeFields }: Stream, range: DateRange | undefined): string {
  if (!range || timeFields.length === 0) return 'true'
  const texts = timeFields.map((name) => `try(json_extract_string(payload, ${sqlText(`$."${name}"`)}))`)
  const time = `try_cast(regexp_extract(coalesce(${texts}), '^\\d{4}-\\d\\d-\\d\\d.*') as timestamp)`
  const first = range.from === null ? `timestamp '-infinity'` : `${sqlText(range.from)}::date - ${ZONES_APART}`
  const last = range.to === null ? `timestamp 'infinity'` : `${sqlText(range.to)}::date + 1 + ${ZONES_APART}`
  return `(${time} between ${first} and ${last}) is not false`
}

async function snapshotOf(lake: Lake, stream: Stream): Promise<Snapshot | undefined> {
  return (await lake.open(`bronze/${stream.name}`))?.snapshot()
}

/** How far bronze has read each partition. */
export async function bronzeEnds(lake: Lake, stream: Stream): Promise<{ partition: number; next: number }[]> {
  const snapshot = await snapshotOf(lake, stream)
  return snapshot ? [...bronzeOffsets(snapshot, stream.topic)].map(([partition, next]) => ({ partition, next })) : []
}

function importCondition(snapshot: Snapshot, filter: ImportFilter): string {
  const ids = 'only' in filter ? filter.only : filter.except
  const isListed = ids.length === 0 ? 'false' : `(${importIdSql(snapshot)} in (${ids.map(sqlText)})) is true`
  return 'only' in filter ? isListed : `not (${isListed})`
}

/** A `from` and a `where` clause for the rows in these spans, or null while bronze has not read that far. */
async function rowsSql(
  lake: Lake,
  stream: Stream,
  spans: readonly Span[],
  filter: BronzeFilter,
): Promise<string | null> {
  const snapshot = await snapshotOf(lake, stream)
  if (snapshot === undefined) return null
  const ends = bronzeOffsets(snapshot, stream.topic)
  if (spans.some(({ partition, to }) => to > (ends.get(partition) ?? 0))) return null
  const offsets = spans.flatMap(({ from, to }) => [from, to - 1])
  const range = { column: '_kafka_offset', min: Math.min(...offsets), max: Math.max(...offsets) }
  const inSpans = spans.map(
    ({ partition, from, to }) => `_kafka_partition = ${partition} and _kafka_offset between ${from} and ${to - 1}`,
  )
  return `from ${await snapshot.scan({ range })}
    where _kafka_topic = ${sqlText(stream.topic)} and _kafka_offset between ${range.min} and ${range.max}
      and (${inSpans.join(' or ')}) and ${importCondition(snapshot, filter)} and ${nearCondition(stream, filter.near)}`
}

/** Narrows each span to the first and last row of these imports, and drops a span with none. Null while bronze has not read that far. */
export async function spansOfImports(
  lake: Lake,
  stream: Stream,
  spans: readonly Span[],
  only: readonly string[],
): Promise<Span[] | null> {
  if (spans.length === 0) return []
  const rows = await rowsSql(lake, stream, spans, { only })
  if (rows === null) return null
  return lake.duck.all<Span>(
    `select _kafka_partition as partition, min(_kafka_offset) as "from", max(_kafka_offset) + 1 as "to" ${rows} group by 1`,
  )
}

/** Shortens the spans until about `count` of their rows pass the filter. Null while bronze has not read that far. */
export async function spansWithAtMost(
  lake: Lake,
  stream: Stream,
  spans: readonly Span[],
  filter: BronzeFilter,
  count: number,
): Promise<Span[] | null> {
  const rows = await rowsSql(lake, stream, spans, filter)
  if (rows === null) return null
  const [last] = await lake.duck.all<{ end: number }>(
    `select _kafka_offset + 1 as "end" ${rows} order by _kafka_offset limit 1 offset ${count}`,
  )
  const cut = spans.map((span) => ({ ...span, to: Math.min(span.to, last?.end ?? span.to) }))
  return cut.filter(({ from, to }) => from < to)
}

/** Where these imports' rows in these spans are in the log, valid or not. Null while bronze has not read that far. */
export async function originsOfImports(
  lake: Lake,
  stream: Stream,
  spans: readonly Span[],
  only: readonly string[],
): Promise<Omit<Origin, 'receivedMs'>[] | null> {
  const rows = await rowsSql(lake, stream, spans, { only })
  return rows === null ? null : lake.duck.all(`select _kafka_partition as partition, _kafka_offset as "offset" ${rows}`)
}

/** Whether bronze may hold an event of the stream on these dates. It errs on the side of true. */
export async function hasEventsNear(lake: Lake, stream: Stream, range: DateRange): Promise<boolean> {
  const snapshot = await snapshotOf(lake, stream)
  if (!snapshot?.files.length) return false
  const sql = `select 1 from ${await snapshot.scan()} where ${nearCondition(stream, range)} limit 1`
  return (await lake.duck.all(sql)).length > 0
}

/** The ids of the imports that have written to the stream of this name. */
export async function importsInBronze(lake: Lake, name: string): Promise<string[]> {
  const snapshot = await (await lake.open(`bronze/${name}`))?.snapshot()
  if (!snapshot) return []
  const rows = await lake.duck.all<{ id: string | null }>(
    `select distinct ${importIdSql(snapshot)} as id from ${await snapshot.scan()}`,
  )
  return rows.flatMap(({ id }) => id ?? [])
}

/** The result of `make` for each valid event in these spans, or null while bronze has not read that far. */
export async function readBronze<T>(
  lake: Lake,
  stream: Stream,
  spans: readonly Span[],
  make: (event: Event, origin: Origin) => T,
  filter: BronzeFilter = { except: [] },
): Promise<T[] | null> {
  const wanted = await rowsSql(lake, stream, spans, filter)
  if (wanted === null) return null
  const batches = lake.duck.stream<Origin & { payload: string }>(`
    select _kafka_partition as partition, _kafka_offset as "offset", epoch_ms(_ingested_at) as "receivedMs", payload
    ${wanted} order by _kafka_offset, _kafka_partition`)
  const made: T[] = []
  for await (const rows of batches) {
    for (const row of rows) {
      const parsed = parseEvent(stream, parseJson(row.payload))
      if (parsed.ok) made.push(make(parsed.event, row))
    }
  }
  return made
}
