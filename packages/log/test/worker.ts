// A sink in a process of its own, which a test can freeze. Its parent keeps the store.
import { once } from 'node:events'
import { openKafkaLog, openPostgresLog, startSink } from '@weir/log'
import { createLogger, openDatabase, Registry } from '@weir/runtime'

const { address, group, topic, sessionTimeoutMs } = JSON.parse(process.argv[2])
const logger = createLogger('worker', process.env.WEIR_LOG_LEVEL ?? 'silent')
const log = address.startsWith('postgres')
  ? await openPostgresLog(openDatabase(address, logger), { sessionTimeoutMs })
  : await openKafkaLog({ brokers: [address], sessionTimeoutMs })

async function ask(question: object) {
  process.send(question)
  return (await once(process, 'message'))[0]
}

process.on('disconnect', () => process.exit())
await startSink({
  ...{ name: 'worker', log, group, topics: [topic], recordsMax: 1000, lingerMs: 0, logger, metrics: new Registry() },
  resume: () => ask({}),
  write: (batch) => ask({ batch }),
})
