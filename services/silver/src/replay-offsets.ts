import type { Stream } from '@weir/contracts'
import type { Connection } from '@weir/runtime'
import { selectRows } from '@weir/runtime'
import type { Span } from '@weir/tables'

/** How many records one transaction of a replay takes. */
export const STEP_RECORDS = 20_000

/**
 * Waits for the batches under way and blocks new ones until the commit. This works because every batch moves its
 * offsets first.
 */
export async function lockOffsets(connection: Connection): Promise<void> {
  await connection.query('lock table weir.silver_offsets in exclusive mode')
}

/** Sets the replay to read from bronze all that silver has read of these streams. The offsets must be locked. */
export async function planReading(connection: Connection, streams: readonly Stream[]): Promise<void> {
  await connection.query('delete from weir.silver_replay_offsets')
  await connection.query(
    `insert into weir.silver_replay_offsets (stream, partition, until)
     select stream, partition, next from weir.silver_offsets join unnest($1::text[], $2::text[]) s(stream, topic) using (topic)`,
    [streams.map((stream) => stream.name), streams.map((stream) => stream.topic)],
  )
}

export function replayedStream(streams: readonly Stream[], name: string): Stream {
  const stream = streams.find((candidate) => candidate.name === name)
  if (stream) return stream
  throw new Error(
    `the replay includes stream ${name}, whose tenant this worker was not given: ` +
      'give it the tenant again or, if this is an undo, run `weir replay` to go on without it',
  )
}

/** What is left to read of the next stream, or null once all is read. Orders come last, so that few are computed twice. */
export async function leftToRead(
  connection: Connection,
  streams: readonly Stream[],
): Promise<{ stream: Stream; spans: Span[]; isByDate: boolean } | null> {
  const open = await selectRows<Span & { stream: string; is_by_date: boolean }>(
    connection,
    `select stream, partition, next as "from", until as "to", is_by_date from weir.silver_replay_offsets
     where next < until order by stream = 'orders', stream`,
    [],
  )
  const name = open[0]?.stream
  if (name === undefined) return null
  const spans = open.filter(({ stream }) => stream === name)
  return { stream: replayedStream(streams, name), spans, isByDate: spans.every((span) => span.is_by_date) }
}

/** One transaction's share of these spans. Partitions advance in proportion, which keeps them close together in time. */
export function stepOf(spans: readonly Span[], records = STEP_RECORDS): Span[] {
  const share = Math.min(1, records / spans.reduce((sum, { from, to }) => sum + to - from, 0))
  return spans.map(({ partition, from, to }) => ({ partition, from, to: from + Math.ceil((to - from) * share) }))
}

/** Records that the replay has read up to the end of these spans. */
export async function markRead(connection: Connection, stream: Stream, spans: readonly Span[]): Promise<void> {
  await connection.query(
    `update weir.silver_replay_offsets stored set next = read.next
     from unnest($2::int[], $3::bigint[]) read(partition, next) where stream = $1 and stored.partition = read.partition`,
    [stream.name, spans.map(({ partition }) => partition), spans.map(({ to }) => to)],
  )
}

/** Starts the stream again from its first record, and leaves none out. */
export async function readWhole(connection: Connection, stream: Stream): Promise<void> {
  const sql = 'update weir.silver_replay_offsets set next = 0, is_by_date = false where stream = $1'
  await connection.query(sql, [stream.name])
}
