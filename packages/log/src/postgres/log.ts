import { type Database, inTransaction, type Queryable } from '@weir/runtime'
import { AppendQueue } from '../append-queue.ts'
import { cursorName } from '../cursor-name.ts'
import { CursorFencedError } from '../errors.ts'
import { PARTITIONS } from '../limits.ts'
import { MergingReader } from '../reader.ts'
import { checkRecords, packSegments, topicsOf } from '../segments.ts'
import { offsetsOf, type Position } from '../source.ts'
import { onceEach } from '../topics.ts'
import type { EventLog, LogOptions, OutgoingRecord } from '../types.ts'
import { expireSegments } from './expire.ts'
import { query } from './query.ts'
import { Session } from './session.ts'
import { offsetsIn, PostgresSource } from './source.ts'

const CREATE_TOPICS_SQL = `
  insert into weir.log_partitions (topic, partition)
  select topic, partition from unnest($1::text[]) topic, generate_series(0, ${PARTITIONS - 1}) partition
  where not exists (select from weir.log_partitions p where p.topic = topic.topic)
  order by 1, 2
  on conflict do nothing`

const CLAIM_SQL = `
  insert into weir.log_cursors as c (group_name, topic, partition) values ($1, $2, $3)
  on conflict (group_name, topic, partition) do update set epoch = c.epoch + 1
  returning epoch, position::float8`

const MOVE_SQL = `
  update weir.log_cursors set position = $6
  where (group_name, topic, partition, epoch) = ($1, $2, $3, $4) and position is not distinct from $5
  returning epoch`

async function writeRecords(on: Queryable, records: OutgoingRecord[]): Promise<void> {
  const segments = packSegments(records, () => PARTITIONS)
  await query(on, 'select weir.log_append($1, $2, $3, $4, $5)', [
    segments.map((segment) => segment.topic),
    segments.map((segment) => segment.partition),
    segments.map((segment) => segment.count),
    segments.map((segment) => segment.bytes.length),
    Buffer.concat(segments.map((segment) => segment.bytes)),
  ])
}

/** The embedded log, in a migrated database. Close it before the pool, of which it keeps one connection to read. */
export async function openPostgresLog(database: Database, options: LogOptions = {}): Promise<EventLog> {
  const session = new Session(database, options.sessionTimeoutMs)
  const epochs = new Map<string, string>()

  const ensureTopics = onceEach((topics) => query(database, CREATE_TOPICS_SQL, [topics]))

  const queue = new AppendQueue(async (records) => {
    await ensureTopics(topicsOf(records))
    await writeRecords(database, records)
  })
  const sources = new Set<PostgresSource>()

  return {
    ensureTopics,
    append: (records) => queue.append(records),

    async subscribe(subscription) {
      await ensureTopics(subscription.topics)
      const source = new PostgresSource(database, session, subscription, options.share)
      sources.add(source)
      await source.join()
      return new MergingReader(source, subscription, options)
    },

    async claimCursor(cursor) {
      const key = [cursor.group, cursor.topic, cursor.partition]
      const [claim] = await query<{ epoch: string; position: number | null }>(database, CLAIM_SQL, key)
      if (claim === undefined) throw new CursorFencedError(cursorName(cursor))
      epochs.set(cursorName(cursor), claim.epoch)
      return claim.position
    },

    async appendOnce(cursor, { from, next }, records) {
      const name = cursorName(cursor)
      const move = [cursor.group, cursor.topic, cursor.partition, epochs.get(name), from, next]
      checkRecords(records)
      await ensureTopics(topicsOf(records))
      await inTransaction(database, async (connection) => {
        if ((await query(connection, MOVE_SQL, move)).length === 0) throw new CursorFencedError(name)
        await writeRecords(connection, records)
      })
    },

    async endOffsets(topics) {
      await ensureTopics(topics)
      const sql = 'select topic, partition, end_offset::float8 as offset from weir.log_partitions where topic = any($1)'
      return offsetsOf(await query<Position>(database, sql, [topics]))
    },

    groupOffsets: async (group, topics) => offsetsOf(await offsetsIn(database, 'log_group_offsets', group, topics)),

    expire: (retention) => expireSegments(database, retention),

    async ping() {
      await query(database, 'select from weir.log_partitions limit 1')
    },

    async close() {
      await queue.close()
      for (const source of sources) await source.close()
      await session.close()
    },
  }
}
