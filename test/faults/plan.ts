import { COMMIT_NAMES } from '../support/lost-replies.ts'
import { randomOf } from '../support/random.ts'
import { STREAM_NAMES, topicOf } from './events.ts'

export const WORKERS = ['bronze', 'silver', 'gold', 'streams']
export const COPIES = { ingest: 2, bronze: 2, silver: 3, gold: 2, streams: 2 }
export const copiesOf = (service) => Array.from({ length: COPIES[service] }, (_, index) => `${service} ${index}`)
export const SESSION_TIMEOUT_MS = 5_000
/** Longer than Postgres lets a silent worker keep its locks. */
const LONG_FREEZE_MS = 33_000
/** A broker is lost this far into a run, and the others are left alone from then on. */
const LOSS_AT_SHARE = 0.7
/** An upgrade begins this far into a run. */
const UPGRADE_AT_SHARE = 0.3
/** `fx_rates` gets no new partition: the later of two rates wins, and the checker knows their order only within a partition. */
const REPARTITIONED = STREAM_NAMES.filter((name) => name !== 'fx_rates')

export interface Fault {
  kind: string
  /** Two faults never have the same target at the same time. */
  target: string
  forMs: number
  /** Whether the outage lasts until `/ready` has reported it. */
  checksReady?: boolean
  /** Whether it waits for all earlier faults to end, and all later ones for it. */
  isAlone?: boolean
}

/** Replaces each process in turn, in any order, with one of the planned faults after each. */
function withUpgrade(plan: Fault[], { below }): Fault[] {
  const old = ['registry', ...Object.keys(COPIES).flatMap(copiesOf)]
  const at = Math.floor(plan.length * UPGRADE_AT_SHARE)
  const during = old
    .keys()
    .toArray()
    .flatMap((step) => [
      // The first migrates Postgres, after which no process of the earlier release can start.
      { kind: 'upgrade', target: old.splice(below(old.length), 1)[0], forMs: below(1_500), isAlone: step === 0 },
      ...plan.splice(at, 1),
    ])
  return plan.toSpliced(at, 0, ...during)
}

/**
 * The faults of a run. The first twenty include every kind. With an upgrade all are drawn at random, since a check of
 * `/ready` would fail on the workers that the upgrade has stopped.
 */
export function planFaults(seed: number, count: number, brokers: number, upgrades = false): Fault[] {
  const { below, pick } = randomOf(seed, 'faults')
  const fault = (kind, target, forMs = below(1_500)) => ({ kind, target, forMs })
  const kill = (name) => fault('kill', `${name} ${below(COPIES[name])}`)
  const freeze = (name, forMs = SESSION_TIMEOUT_MS + 2_000 + below(2_000)) =>
    fault('freeze', `${name} ${below(COPIES[name])}`, forMs)
  const addWorker = (name) => fault('add and remove a worker', `${name} ${COPIES[name]}`, 2_000 + below(3_000))
  const addPartition = (stream) => fault('add a partition', topicOf(stream))
  const loseReply = (commit) => fault('lose a reply', commit)
  const restart = (server) => fault('restart', server)

  const everyKind: Fault[] = [
    ...['ingest', ...WORKERS].map(kill),
    ...COMMIT_NAMES.map(loseReply),
    ...['bronze', 'streams'].map((name) => freeze(name)),
    ...['orders', 'taxi_trips'].map(addPartition),
    addWorker('silver'),
    freeze('silver'),
    ...['registry', 'store', 'postgres', 'kafka'].map((server) => ({
      ...restart(server),
      checksReady: true,
      isAlone: true,
    })),
  ]
  const plan = upgrades ? [] : everyKind
  const lossAt = brokers > 1 ? Math.max(plan.length, Math.floor(count * LOSS_AT_SHARE)) : Infinity
  const weighted = [
    [30, () => kill(pick(WORKERS))],
    [6, () => kill('ingest')],
    [10, () => freeze(pick(WORKERS))],
    [1, () => freeze(pick(WORKERS), LONG_FREEZE_MS)],
    [6, () => addWorker(pick(WORKERS))],
    [4, () => addPartition(pick(REPARTITIONED))],
    [35, () => loseReply(pick(COMMIT_NAMES))],
    [6, () => restart(pick(['registry', 'store', 'postgres']))],
    [2, () => (plan.length < lossAt ? restart(`kafka ${below(brokers)}`) : kill(pick(WORKERS)))],
  ].flatMap(([weight, make]) => Array(weight).fill(make))
  while (plan.length < count)
    plan.push(plan.length === lossAt ? fault('lose a broker', `kafka ${below(brokers)}`) : pick(weighted)())
  return upgrades ? withUpgrade(plan, { below }) : plan.slice(0, count)
}
