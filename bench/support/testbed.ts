import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { avroSchemaOf, STREAMS } from '@weir/contracts'
import { type EventLog, httpRegistry, openKafkaLog, openWire } from '@weir/log'
import { type KafkaOptions, startCluster, type TestCluster, tempDir } from '@weir/testkit'
import type { Defer } from './clean-up.ts'
import { COMMERCE_STREAMS, parsed, type Sent } from './commerce.ts'

export const APPEND_EVENTS = 2_000

/** JVM options for throughput. The test kit's defaults favour a quick start instead. */
export const BROKER: KafkaOptions = { javaOptions: ['-Xmx1g', '-XX:+UseParallelGC'] }

/** The servers that Weir and its peers share: one broker, one registry and one Postgres. Lakes are local folders. */
export interface Testbed {
  cluster: TestCluster
  log: EventLog
  /** A JSON file with the broker, and the Avro schema and schema id of each commerce topic. */
  settingsFile: string
  /** Puts events on their topics, as ingest would. With a count, the rest of an iterator is left for later. */
  append(events: Iterable<Sent>, count?: number): Promise<void>
}

export async function openTestbed(defer: Defer): Promise<Testbed> {
  const cluster = await startCluster({
    services: [],
    env: { LAKE_URL: join(tempDir(), 'lake') },
    kafka: BROKER,
  })
  defer(cluster.stop)
  await cluster.s3.stop()
  const log = await openKafkaLog({ brokers: cluster.kafka.brokers })
  defer(() => log.close())
  await log.ensureTopics(STREAMS.map(({ topic }) => topic))
  const wire = await openWire(httpRegistry(cluster.registry.url), STREAMS)

  const topics = COMMERCE_STREAMS.map((stream) => [
    stream.topic,
    { id: wire.schemaId(stream), schema: avroSchemaOf(stream) },
  ])
  const settingsFile = join(tempDir(), 'settings.json')
  await writeFile(
    settingsFile,
    JSON.stringify({ brokers: cluster.kafka.brokers.join(), topics: Object.fromEntries(topics) }),
  )

  async function append(events: Iterable<Sent>, count = Infinity): Promise<void> {
    const iterator = events[Symbol.iterator]()
    const records = []
    for (let taken = 0; taken < count; taken++) {
      const { done, value } = iterator.next()
      if (done) break
      if (records.push(wire.encode(...parsed(value))) === APPEND_EVENTS) await log.append(records.splice(0))
    }
    if (records.length > 0) await log.append(records)
  }
  return { cluster, log, settingsFile, append }
}
