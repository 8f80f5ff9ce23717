import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { eventually, startCluster } from '@weir/testkit'
import { startLossyProxies } from '../support/lost-replies.ts'
import { copiesOf, type Fault, planFaults, SESSION_TIMEOUT_MS, WORKERS } from './plan.ts'
import { LONG_WAIT, untilReady, untilUnready } from './readiness.ts'

const FAULTS_AT_ONCE_MAX = 4
const POLL_MS = 50
const OVERDUE_MS = 40_000
/** For each server, the services that cannot work without it. */
const DEPENDENTS = {
  kafka: ['ingest', 'bronze', 'silver', 'streams'],
  store: ['bronze', 'silver'],
  postgres: ['silver', 'gold', 'streams'],
  registry: ['silver'],
}
/** Brokers that share two busy cores need longer time-outs, or each decides that the others have died. */
const QUORUM_SETTINGS = { 'controller.quorum.fetch.timeout.ms': '5000', 'controller.quorum.request.timeout.ms': '5000' }

const serverOf = ({ target }) => (target.startsWith('kafka') ? 'kafka' : target)

/**
 * Three copies of silver and two of every other service, on Kafka, S3 and Postgres, and a way to inject each kind of
 * fault. With `earlier`, they start as that release and are replaced during the run.
 */
export async function startClusterRun({ seed, faults, brokers, args, logs, say, earlier }) {
  let otherRelease = earlier
  const cluster = await startCluster({
    services: [],
    args,
    otherRelease: () => otherRelease,
    env: { KAFKA_SESSION_TIMEOUT_MS: String(SESSION_TIMEOUT_MS) },
    kafka: brokers > 1 ? { nodes: brokers, settings: QUORUM_SETTINGS } : undefined,
  })
  const { kafka, s3, postgres, registry } = cluster
  const proxies = await startLossyProxies({ kafka: kafka.brokers, store: [s3.endpoint], postgres: [postgres.url] })
  const proxied = Object.fromEntries(
    ['KAFKA_BROKERS', 'S3_ENDPOINT', 'DATABASE_URL'].map((name) => [name, proxies.route(cluster.env[name])]),
  )
  const copies = new Map()
  const names = ['ingest', ...WORKERS].flatMap(copiesOf)
  await Promise.all(names.map(async (name) => copies.set(name, await cluster.add(name.split(' ')[0], proxied))))
  const servers = { kafka, store: s3, postgres, registry }
  for (const [index, node] of kafka.nodes.entries()) servers[`kafka ${index}`] = node
  const urlsOf = (service) => copiesOf(service).map((name) => copies.get(name).url)
  const saveLog = (name, { process }) =>
    logs && writeFileSync(join(logs, `${name.replace(' ', '-')}.log`), process.output.stderr, { flag: 'a' })

  function running(name) {
    const copy = copies.get(name)
    if (copy.process.running()) return copy
    throw new Error(`${name} ended by itself: ${copy.process.output.stderr.slice(-1_000)}`)
  }

  let upgradesLeft = earlier ? 1 + copies.size : 0

  const INJECT = {
    async upgrade({ target, forMs }) {
      otherRelease = undefined
      const copy = target === 'registry' ? registry : running(target)
      await copy.stop('SIGTERM')
      saveLog(target, copy)
      await sleep(forMs)
      await copy.start()
      upgradesLeft--
    },
    async kill({ target, forMs }) {
      const copy = running(target)
      await copy.stop('SIGKILL')
      saveLog(target, copy)
      await sleep(forMs)
      await copy.start()
    },
    async freeze({ target, forMs }) {
      running(target).process.freeze()
      await sleep(forMs)
      running(target).process.thaw()
    },
    async 'add and remove a worker'({ target, forMs }) {
      const copy = await cluster.add(target.split(' ')[0])
      await sleep(forMs)
      await copy.stop('SIGTERM')
      saveLog(target, copy)
    },
    'add a partition': ({ target }) => eventually(() => kafka.addPartition(target), LONG_WAIT),
    async 'lose a reply'({ target }) {
      proxies.repliesToLose[target]++
      await eventually(() => proxies.repliesToLose[target] === 0, LONG_WAIT)
    },
    async restart({ target, forMs, checksReady }) {
      await servers[target].stop('SIGKILL')
      await sleep(forMs)
      const dependents = checksReady ? DEPENDENTS[target] : []
      await Promise.all(dependents.map((name) => untilUnready(`the loss of ${target}, in ${name}`, urlsOf(name))))
      await servers[target].start()
      if (checksReady) await untilReady(['ingest', ...WORKERS].flatMap(urlsOf))
    },
    'lose a broker': ({ target }) => servers[target].stop(),
  }

  /** Starts each fault as soon as its target is free. An outage that checks `/ready` runs alone, so that it is the only cause. */
  async function inject(onProgress) {
    const waiting = planFaults(seed, faults, brokers, earlier !== undefined)
    const count = waiting.length
    const active = new Set<Fault>()
    const done = []
    let failure: Error | undefined
    const isFree = (fault, place) =>
      ![...active, ...waiting.slice(0, place)].some(
        (other) => other.isAlone || fault.isAlone || serverOf(other) === serverOf(fault),
      )
    while (waiting.length + active.size > 0) {
      if (failure) throw failure
      const ready = await onProgress((count - waiting.length) / count)
      const place = ready && active.size < FAULTS_AT_ONCE_MAX ? waiting.findIndex(isFree) : -1
      for (const fault of place < 0 ? [] : waiting.splice(place, 1)) {
        const name = `${fault.kind}: ${fault.target}`
        say(`fault ${count - waiting.length} of ${count}, ${name}`)
        active.add(fault)
        const overdue = setInterval(say, OVERDUE_MS, `still under way, ${name}`)
        INJECT[fault.kind](fault)
          .then(() => done.push(fault))
          .catch((cause) => (failure ??= new Error(`after ${name}`, { cause })))
          .finally(() => {
            clearInterval(overdue)
            active.delete(fault)
          })
      }
      await sleep(POLL_MS)
    }
    if (failure) throw failure
    return done
  }

  return {
    inject,
    client: cluster,
    hasBooks: () => upgradesLeft === 0 || earlier.hasBooks,
    ingestUrls: () => urlsOf('ingest'),
    untilReady: () => untilReady(names.map((name) => running(name).url)),
    stores: () => ({ lake: cluster.env.LAKE_URL, s3, postgres: postgres.url, readTopic: kafka.readAll }),
    async stop() {
      await cluster.stop()
      proxies.stop()
      for (const [name, copy] of copies) saveLog(name, copy)
    },
  }
}
