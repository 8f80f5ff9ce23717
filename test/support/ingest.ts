import { DEAD_LETTERS_TOPIC, decodeDeadLetter, defineStream, field, IMPORTS_TOPIC, STREAMS } from '@weir/contracts'
import { startIngest } from '@weir/ingest'
import { openPostgresLog, openWire, postgresRegistry } from '@weir/log'
import { openPort } from '@weir/runtime'
import { testContext, testDatabase } from '@weir/testkit'

/** A tenant's stream. */
const RIDES = defineStream({
  name: 'bike_rides',
  identity: { kind: 'first', id: 'ride_id' },
  fields: { ride_id: field.text({ required: true }), day: field.date(), minutes: field.integer() },
})

/** Ingest on a real port and the embedded log, with a view of what the log has acknowledged. */
export async function startTestIngest() {
  const postgres = await testDatabase()
  const log = await openPostgresLog(postgres.database)
  const streams = [...STREAMS, RIDES]
  const wire = await openWire(postgresRegistry(postgres.database), streams)
  const written = []
  const ports = []
  /** A test can set `before` to hold or fail writes. */
  const hooks = { before: async (_records) => {} }
  const watched = {
    ensureTopics: (topics) => log.ensureTopics(topics),
    ping: () => log.ping(),
    async append(records) {
      await hooks.before(records)
      await log.append(records)
      for (const record of records) written.push(record)
    },
  }

  async function addCopy(parts = {}, portNumber = 0) {
    const { logger, metrics } = testContext()
    const service = await startIngest({ logger, metrics, log: watched, wire, streams, ...parts })
    const port = await openPort({ host: '127.0.0.1', allowOpenAccess: false }, portNumber)
    await port.serve([{ ...service, name: 'ingest', logger, metrics: () => metrics.metrics() }])
    ports.push(port)
    return port
  }

  return {
    url: (await addCopy()).url,
    addCopy,
    hooks,
    log,
    postgres,
    /** What was written since the last call, in order: each event's payload, the dead letters, and any import events. */
    async take() {
      const taken = { payloads: [], letters: [] }
      for (const [topic, records] of Map.groupBy(written.splice(0), (record) => record.topic)) {
        if (topic === DEAD_LETTERS_TOPIC) {
          const letters = records.map(({ value }) => decodeDeadLetter(value))
          taken.letters = letters.map((letter) => ({ ...letter, original: letter.original.toString() }))
          continue
        }
        if (topic === IMPORTS_TOPIC) {
          taken.imports = records.map(({ value }) => JSON.parse(value))
          continue
        }
        const stream = streams.find((candidate) => candidate.topic === topic)
        const decoded = await wire.decode(
          stream,
          records.map((record) => ({ headers: {}, ...record })),
        )
        for (const record of decoded) taken.payloads.push(record.payload())
      }
      return taken
    },
    async stop() {
      for (const port of ports) await port.close()
      await log.close()
      await postgres.drop()
    },
  }
}
