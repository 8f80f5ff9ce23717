import { STREAM_NAMES, topicOf } from './events.ts'
import { COMMITS } from './proxy.ts'
import { randomOf } from './random.ts'

export const WORKERS = ['bronze', 'silver', 'gold', 'streams']
export const SESSION_TIMEOUT_MS = 5_000
/** Longer than Postgres lets a silent worker keep its locks. */
const LONG_FREEZE_MS = 33_000
/** A broker is lost this far into a run, and the others are left alone from then on. */
const LOSS_AT_SHARE = 0.7
/** A corrected rate stands by its place in the log, which the checker can tell only within one partition. */
const REPARTITIONED = STREAM_NAMES.filter((name) => name !== 'fx_rates')

export interface Fault {
  kind: string
  /** Two faults never hold one target at the same time. */
  target: string
  forMs: number
  /** Whether an outage lasts until `/ready` has told of it. */
  watched?: boolean
}

/** The faults of a run. The first twenty hold every kind once. */
export function planFaults(seed: number, count: number, brokers: number): Fault[] {
  const { below, pick } = randomOf(seed, 'faults')
  const fault = (kind, target, forMs = below(1_500)) => ({ kind, target, forMs })
  const kill = (name) => fault('kill', `${name} ${below(2)}`)
  const freeze = (name, forMs = SESSION_TIMEOUT_MS + 2_000 + below(2_000)) =>
    fault('freeze', `${name} ${below(2)}`, forMs)
  const addWorker = (name) => fault('add and remove a worker', `${name} 2`, 2_000 + below(3_000))
  const addPartition = (stream) => fault('add a partition', topicOf(stream))
  const loseReply = (commit) => fault('lose a reply', commit)
  const restart = (server) => fault('restart', server)
  const commits = Object.values(COMMITS).flatMap(Object.keys)

  const plan: Fault[] = [
    ...['ingest', ...WORKERS].map(kill),
    ...commits.map(loseReply),
    ...['bronze', 'streams'].map((name) => freeze(name)),
    ...['orders', 'taxi_trips'].map(addPartition),
    addWorker('silver'),
    freeze('silver'),
    ...['registry', 'store', 'postgres', 'kafka'].map((server) => ({ ...restart(server), watched: true })),
  ]
  const lossAt = brokers > 1 ? Math.max(plan.length, Math.floor(count * LOSS_AT_SHARE)) : Infinity
  const weighted = [
    [30, () => kill(pick(WORKERS))],
    [6, () => kill('ingest')],
    [10, () => freeze(pick(WORKERS))],
    [1, () => freeze(pick(WORKERS), LONG_FREEZE_MS)],
    [6, () => addWorker(pick(WORKERS))],
    [4, () => addPartition(pick(REPARTITIONED))],
    [35, () => loseReply(pick(commits))],
    [6, () => restart(pick(['registry', 'store', 'postgres']))],
    [2, () => (plan.length < lossAt ? restart(`kafka ${below(brokers)}`) : kill(pick(WORKERS)))],
  ].flatMap(([weight, make]) => Array(weight).fill(make))
  while (plan.length < count)
    plan.push(plan.length === lossAt ? fault('lose a broker', `kafka ${below(brokers)}`) : pick(weighted)())
  return plan.slice(0, count)
}
