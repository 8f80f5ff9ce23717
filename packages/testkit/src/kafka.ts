import { randomBytes } from 'node:crypto'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { runProgram } from '@weir/runtime'
import { tempDir } from './basics.ts'
import { startContainer, usesDocker } from './docker.ts'
import { type KafkaHelpers, kafkaHelpers, probeKafka } from './kafka-helpers.ts'
import { mavenClasspath } from './maven.ts'
import { freePorts, startProcessServer, type TestServer } from './server.ts'

/** A small heap and the quick compiler suit a short life. A benchmark passes its own. */
const JAVA_OPTIONS = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData']

export interface TestKafka extends TestServer, KafkaHelpers {
  /** Each broker's plain listener. */
  brokers: string[]
  /** Each broker by itself, where `stop` and `start` act on all. */
  nodes: TestServer[]
  /** `host:port` of each extra listener of the first broker, by name. */
  listeners: Record<string, string>
  /** Points Weir at it. */
  env: { KAFKA_BROKERS: string }
}

/** With any of these the broker is a plain process even where Docker runs, since settings can name local files. */
export interface KafkaOptions {
  /** How many brokers, one unless given. Every partition has a replica on each, and a write needs a majority. */
  nodes?: number
  /** Broker settings, over the defaults. */
  settings?: Record<string, string>
  /** More listeners, each on a free port: `{ SECURE: 'SASL_SSL' }`. */
  listeners?: Record<string, 'PLAINTEXT' | 'SSL' | 'SASL_PLAINTEXT' | 'SASL_SSL'>
  /** More arguments for `kafka-storage format`, such as `--add-scram`. */
  formatArgs?: string[]
  javaOptions?: string[]
}

interface Quorum {
  id: string
  /** For each broker, the address of each listener. */
  nodes: Record<string, string>[]
}

function brokerSettings(dir: string, { nodes }: Quorum, node: number, options: KafkaOptions): Record<string, string> {
  const addresses = nodes[node] ?? {}
  const [replicas, majority] = [String(nodes.length), String(Math.floor(nodes.length / 2) + 1)]
  const protocols = { PLAINTEXT: 'PLAINTEXT', CONTROLLER: 'PLAINTEXT', ...options.listeners }
  const listeners = Object.entries(addresses).map(([name, address]) => `${name}://${address}`)
  return {
    'node.id': String(node + 1),
    'process.roles': 'broker,controller',
    listeners: listeners.join(','),
    'advertised.listeners': listeners.join(','),
    'listener.security.protocol.map': Object.entries(protocols)
      .map((pair) => pair.join(':'))
      .join(','),
    'controller.listener.names': 'CONTROLLER',
    'controller.quorum.voters': nodes.map(({ CONTROLLER }, index) => `${index + 1}@${CONTROLLER}`).join(','),
    'log.dirs': join(dir, 'data'),
    'auto.create.topics.enable': 'false',
    'group.initial.rebalance.delay.ms': '0',
    'group.min.session.timeout.ms': '1000',
    'default.replication.factor': replicas,
    'min.insync.replicas': majority,
    'offsets.topic.num.partitions': '1',
    'offsets.topic.replication.factor': replicas,
    'transaction.state.log.num.partitions': '1',
    'transaction.state.log.replication.factor': replicas,
    'transaction.state.log.min.isr': majority,
    'log.cleaner.dedupe.buffer.size': '4194304',
    'log.index.size.max.bytes': '1048576',
    // A restarted broker may register only once the session of the killed one has run out.
    'broker.heartbeat.interval.ms': '500',
    'broker.session.timeout.ms': '6000',
    ...options.settings,
  }
}

async function startBroker(quorum: Quorum, node: number, options: KafkaOptions): Promise<TestServer> {
  const dir = tempDir()
  const file = join(dir, 'server.properties')
  const settings = Object.entries(brokerSettings(dir, quorum, node, options))
  await writeFile(file, settings.map(([name, value]) => `${name}=${value}\n`).join(''))
  const java = [
    ...(options.javaOptions ?? JAVA_OPTIONS),
    '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
    ...['-cp', await mavenClasspath('packages/testkit/kafka/pom.xml')],
  ]
  const format = ['format', `--cluster-id=${quorum.id}`, '--config', file]
  await runProgram('java', [...java, 'kafka.tools.StorageTool', ...format, ...(options.formatArgs ?? [])])
  // Killed, not asked: it is quicker, and what the broker wrote is safe with the operating system.
  return startProcessServer({
    command: 'java',
    args: [...java, 'kafka.Kafka', file],
    dir,
    stopSignal: 'SIGKILL',
    probe: () => probeKafka([quorum.nodes[node]?.PLAINTEXT as string]),
  })
}

/** Apache Kafka in KRaft mode, on loopback. It creates no topic by itself. */
export async function startKafka(options: KafkaOptions = {}): Promise<TestKafka> {
  const names = ['PLAINTEXT', 'CONTROLLER', ...Object.keys(options.listeners ?? {})]
  const count = options.nodes ?? 1
  const ports = await freePorts(names.length * count)
  const addresses = Array.from({ length: count }, (_, node) =>
    Object.fromEntries(names.map((name, index) => [name, `127.0.0.1:${ports[node * names.length + index]}`])),
  )
  const brokers = addresses.map(({ PLAINTEXT }) => PLAINTEXT as string)
  const quorum = { id: randomBytes(16).toString('base64url'), nodes: addresses }
  const nodes =
    Object.keys(options).length === 0 && (await usesDocker())
      ? [await startContainer('kafka', ports[0] as number, () => probeKafka(brokers))]
      : await Promise.all(brokers.map((_, node) => startBroker(quorum, node, options)))
  return {
    stop: async () => void (await Promise.all(nodes.map((node) => node.stop()))),
    start: async () => void (await Promise.all(nodes.map((node) => node.start()))),
    ...kafkaHelpers(brokers),
    brokers,
    nodes,
    listeners: addresses[0] ?? {},
    env: { KAFKA_BROKERS: brokers.join(',') },
  }
}
