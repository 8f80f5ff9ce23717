import { type Database, Waker } from '@weir/runtime'
import { FETCH_BYTES_MAX, PARTITIONS } from '../limits.ts'
import { unpackSegment } from '../segments.ts'
import type { Chunk, Fetched, Position, RecordSource } from '../source.ts'
import { partitionKey, type Share, type Subscription, type TopicPartition } from '../types.ts'
import { query } from './query.ts'
import type { Session, SessionListener } from './session.ts'

/** How often a standby reader tries to lock the partitions that another reader holds. */
const STANDBY_POLL_MS = 500
const FETCH_SEGMENTS_MAX = 500

const FETCH_SQL = `
  select p.topic, p.partition, p.start_offset::float8 as start, p.end_offset::float8 as end,
    s.first_offset::float8 as first, s.next_offset::float8 as next, s.received_ms::float8 as received, s.records
  from unnest($1::text[], $2::int[], $3::bigint[]) wanted (topic, partition, position)
  join weir.log_partitions p using (topic, partition)
  left join lateral (
    select *, sum(octet_length(records)) over (order by next_offset) - octet_length(records) as bytes_before
    from weir.log_segments
    where partition_id = p.id and next_offset > wanted.position
    order by next_offset limit ${FETCH_SEGMENTS_MAX}
  ) s on s.bytes_before < ${FETCH_BYTES_MAX}`

// If a crash loses this commit, the partitions' next owner makes it again, so it need not wait for the disk.
const COMMIT_OFFSETS_SQL = `
  insert into weir.log_group_offsets
  select $4, acknowledged.* from unnest($1::text[], $2::int[], $3::bigint[]) acknowledged,
    set_config('synchronous_commit', 'off', true)
  on conflict (group_name, topic, partition) do update set next_offset = excluded.next_offset`

const MARK_OVERRUNS_SQL = `
  insert into weir.log_overruns select $4, * from unnest($1::text[], $2::int[], $3::bigint[])
  on conflict (group_name, topic, partition) do update set next_offset = excluded.next_offset`

interface SegmentRow extends TopicPartition {
  start: number
  end: number
  first: number
  next: number
  received: number
  records: Buffer | null
}

function asColumns(positions: Position[]): unknown[] {
  return [positions.map((p) => p.topic), positions.map((p) => p.partition), positions.map((p) => p.offset)]
}

export function offsetsIn(
  database: Database,
  table: 'log_group_offsets' | 'log_overruns',
  group: string,
  topics: string[],
): Promise<Position[]> {
  const sql = `select topic, partition, next_offset::float8 as offset from weir.${table}`
  return query<Position>(database, `${sql} where group_name = $1 and topic = any($2)`, [group, topics])
}

function among(partitions: TopicPartition[], positions: Position[]): Position[] {
  const keys = new Set(partitions.map(partitionKey))
  return positions.filter((position) => keys.has(partitionKey(position)))
}

function chunksOf({ first, next, received, records }: SegmentRow): Chunk[] {
  if (records === null) return []
  return [{ next, timestampMs: received, bytes: records.length, read: () => unpackSegment(records, first, received) }]
}

/** The partitions are dealt out in turn, one topic after another, so that any number of readers get even shares. */
function partitionsOf(topics: readonly string[], { index, count }: Share): TopicPartition[] {
  return [...new Set(topics)]
    .flatMap((topic) => Array.from({ length: PARTITIONS }, (_, partition) => ({ topic, partition })))
    .filter((_, place) => place % count === index)
}

/**
 * A reader holds each partition of its share by an advisory lock. Another of its group that wants the partition stands
 * by until the first closes or dies.
 */
export class PostgresSource implements RecordSource, SessionListener {
  readonly #database: Database
  readonly #session: Session
  readonly #group: string
  readonly #wanted: TopicPartition[]
  readonly #waker = new Waker()
  /**
   * The known end offsets, by topic and partition. An append's notification deletes its topic's entry. A reader that is
   * at the known ends makes no query.
   */
  readonly #ends = new Map<string, number[]>()
  #assignment: TopicPartition[] = []
  #askedAt = Number.NEGATIVE_INFINITY
  #closed = false

  constructor(
    database: Database,
    session: Session,
    { group, topics }: Subscription,
    share: Share = { index: 0, count: 1 },
  ) {
    this.#database = database
    this.#session = session
    this.#group = group
    this.#wanted = partitionsOf(topics, share)
    session.listeners.add(this)
  }

  appended(topic: string): void {
    if (this.#ends.delete(topic)) this.#waker.wake()
  }

  lost(): void {
    this.#own([])
    this.#askedAt = Number.NEGATIVE_INFINITY
    this.#waker.wake()
  }

  assignment(): TopicPartition[] {
    return this.#assignment
  }

  async join(): Promise<void> {
    if (this.#closed) throw new Error('the reader has been closed')
    if (!this.#isStandingBy() || performance.now() < this.#askedAt + STANDBY_POLL_MS) return
    const won = await this.#session.lock(this.#wanted.map((where) => this.#lockName(where)))
    this.#askedAt = performance.now()
    if (won.length > 0)
      this.#own([...this.#assignment, ...this.#wanted.filter((where) => won.includes(this.#lockName(where)))])
  }

  async oldest(partitions: TopicPartition[]): Promise<Position[]> {
    const sql = 'select topic, partition, start_offset::float8 as offset from weir.log_partitions where topic = any($1)'
    return among(
      partitions,
      await query<Position>(this.#database, `${sql} order by 1, 2`, [partitions.map((p) => p.topic)]),
    )
  }

  async fetch(positions: Position[], waitMs: number, signal: AbortSignal): Promise<Fetched[]> {
    const mayHaveRecords = (): Position[] =>
      positions.filter((p) => this.#ends.get(p.topic)?.[p.partition] !== p.offset)
    const sleepMs = Math.ceil(this.#isStandingBy() ? Math.min(waitMs, STANDBY_POLL_MS) : waitMs)
    // A wake-up for records that have been fetched since ends one sleep early. The reader then simply fetches again.
    if (sleepMs > 0 && mayHaveRecords().length === 0) await this.#waker.sleep(sleepMs, signal)
    const wanted = mayHaveRecords()
    if (wanted.length === 0) return this.#atTheirEnds(positions)
    const unchanged = this.#atTheirEnds(positions.filter((position) => !wanted.includes(position)))
    // Each topic's entry is created before the query. An append during the query then deletes the entry, so the stale
    // end offsets that the query returns are not kept.
    for (const { topic } of wanted) if (!this.#ends.has(topic)) this.#ends.set(topic, [])
    const ends = new Map(this.#ends)
    const rows = Map.groupBy(await query<SegmentRow>(this.#database, FETCH_SQL, asColumns(wanted)), partitionKey)
    return unchanged.concat(
      wanted.map(({ topic, partition, offset }) => {
        const segments = rows.get(partitionKey({ topic, partition })) ?? []
        const { start, end } = segments[0] ?? { start: 0, end: 0 }
        const known = ends.get(topic)
        if (known !== undefined) known[partition] = end
        const chunks = segments.flatMap(chunksOf).sort((a, b) => a.next - b.next)
        return { topic, partition, start, end, chunks, outOfRange: offset < start || offset > end }
      }),
    )
  }

  async commit(positions: Position[]): Promise<void> {
    await query(this.#database, COMMIT_OFFSETS_SQL, [...asColumns(positions), this.#group])
  }

  committed(partitions: TopicPartition[]): Promise<Position[]> {
    return this.#offsetsIn('log_group_offsets', partitions)
  }

  async markOverruns(positions: Position[]): Promise<void> {
    if (positions.length > 0) await query(this.#database, MARK_OVERRUNS_SQL, [...asColumns(positions), this.#group])
  }

  overruns(partitions: TopicPartition[]): Promise<Position[]> {
    return this.#offsetsIn('log_overruns', partitions)
  }

  async close(): Promise<void> {
    this.#closed = true
    this.#session.listeners.delete(this)
    const locks = this.#assignment.map((where) => this.#lockName(where))
    this.lost()
    await this.#session.unlock(locks)
  }

  async #offsetsIn(table: 'log_group_offsets' | 'log_overruns', partitions: TopicPartition[]): Promise<Position[]> {
    const topics = partitions.map((p) => p.topic)
    return among(partitions, await offsetsIn(this.#database, table, this.#group, topics))
  }

  #atTheirEnds(positions: Position[]): Fetched[] {
    return positions.map(({ offset, ...where }) => ({ ...where, chunks: [], start: 0, end: offset, outOfRange: false }))
  }

  #isStandingBy(): boolean {
    return this.#assignment.length < this.#wanted.length
  }

  #own(partitions: TopicPartition[]): void {
    this.#ends.clear()
    this.#assignment = partitions
  }

  #lockName(where: TopicPartition): string {
    return `weir.log/${this.#group}/${partitionKey(where)}`
  }
}
