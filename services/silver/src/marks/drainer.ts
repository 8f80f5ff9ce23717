/** Decides when a worker drains which marks. */
import type { Micros } from '@weir/contracts'
import {
  allSettled,
  type Database,
  Gauge,
  type Service,
  type ServiceContext,
  sleep,
  startLoop,
  type Waker,
} from '@weir/runtime'
import type { BacklogLease } from '../backlog-lease.ts'
import { inRacingTransaction } from '../transaction.ts'
import { countOf, MarkDrain, PROMPT_KINDS, pacedGroups, promptGroups, type Waiting, waitingMarks } from './drain.ts'

/**
 * While any worker reads a backlog, marks gather up to these limits. Each user's history is then read, and each order
 * computed, once for many batches and in whatever order the events came.
 */
const GATHER_MAX = { seconds: 120, marks: 3_000_000 }
/** Past this many prompt marks the worker takes no more events, so that the log's lag shows that it is behind. */
const WAITING_MARKS_MAX = 2 * GATHER_MAX.marks
/** A round with this many marks counts as a backlog. */
const BACKLOG_MARKS = 100_000
/** With this many a round runs two transactions at once, so that one computes while the other waits for Postgres. */
const TWO_AT_ONCE_MARKS = 40_000

/** How long a kind waits for the earlier kinds that other workers are draining. Going on is safe, but repeats work. */
const EARLIER_KINDS_WAIT_MS = 10_000
const TAKEN_POLL_MS = 25
const GATHERING_POLL_MS = 100
/** This worker's own batches wake it. Polling finds the marks of other workers. */
const IDLE_POLL_MS = 2_000

export interface DrainerParts extends ServiceContext {
  database: Database
  labelDelay: Micros
  backlog: BacklogLease
  /** Wakes the drainer. */
  waker: Waker
  /** Called after each transaction. */
  onDrained(): void
}

export interface Drainer extends Service {
  isOverloaded(): boolean
}

const ageOf = (waiting: readonly Waiting[]): number => Math.max(0, ...waiting.map((marks) => marks.age_seconds))
const isPrompt = ({ kind }: Waiting): boolean => PROMPT_KINDS.includes(kind)

export function startDrainer(parts: DrainerParts): Drainer {
  const { database, backlog, waker, logger, metrics } = parts
  const [drain, secondDrain] = [new MarkDrain(parts.labelDelay), new MarkDrain(parts.labelDelay)]
  const gauge = (name: string, help: string): Gauge<'work'> =>
    new Gauge({ name, help, labelNames: ['work'], registers: [metrics] })
  const counts = gauge('weir_silver_marks', 'Keys whose rows silver has yet to derive. Every copy reports all of them.')
  const ages = gauge('weir_silver_marks_age_seconds', 'How long the oldest of those marks has waited')
  let isOverloaded = false

  async function look(): Promise<Waiting[]> {
    const waiting = await waitingMarks(database)
    for (const work of ['on time', 'fan-out']) {
      const own = waiting.filter((marks) => isPrompt(marks) === (work === 'on time'))
      counts.set({ work }, countOf(own))
      ages.set({ work }, ageOf(own))
    }
    isOverloaded = countOf(waiting.filter(isPrompt)) > WAITING_MARKS_MAX
    return waiting
  }

  async function shouldGather(waiting: readonly Waiting[]): Promise<boolean> {
    if (countOf(waiting) >= GATHER_MAX.marks || ageOf(waiting) >= GATHER_MAX.seconds) return false
    const { rows } = await database.query(
      `select origin < $1 and ($2 or exists (select from weir.silver_backlogs where is_reading and expires_at > now()))
         as gathers from weir.silver_awaited`,
      [(waiting[0] as Waiting).first_origin, backlog.isBehind('log', 'replay')],
    )
    return rows[0].gathers
  }

  /** False if other workers hold all these shards. */
  async function drainSome(drain: MarkDrain, waiting: readonly Waiting[]): Promise<boolean> {
    const count = await inRacingTransaction(database, (connection) => drain.drain(connection, waiting))
    if (count > 0) parts.onDrained()
    return count > 0
  }

  /** Drains the prompt marks that are waiting now and all that follow from them. Gives what is waiting then. */
  async function round(
    drain: MarkDrain,
    first: Waiting[],
    signal: AbortSignal,
    worked: () => void,
  ): Promise<Waiting[]> {
    const origin = Math.max(...first.map((marks) => marks.last_origin))
    let [waiting, idleSinceMs] = [first, performance.now()]
    while (!signal.aborted) {
      const open = promptGroups(waiting.filter((marks) => marks.first_origin <= origin))
      if (open.length === 0) break
      if (await drainSome(drain, open[0] as Waiting[])) idleSinceMs = performance.now()
      else if (performance.now() - idleSinceMs < EARLIER_KINDS_WAIT_MS) await sleep(TAKEN_POLL_MS, signal)
      else {
        for (const own of open.slice(1)) await drainSome(drain, own)
        break
      }
      worked()
      waiting = await look()
    }
    return waiting
  }

  async function pageOfFanOut(waiting: readonly Waiting[]): Promise<boolean> {
    for (const group of pacedGroups(waiting)) if (await drainSome(drain, group)) return true
    return false
  }

  const loop = startLoop('silver marks', logger, async (signal, worked) => {
    const waiting = await look()
    if (waiting.length === 0) {
      drain.rest()
      secondDrain.rest()
      backlog.setBehind('marks', 0)
      worked()
      return waker.sleep(IDLE_POLL_MS, signal)
    }
    const gathers = await shouldGather(waiting)
    const prompt = countOf(waiting.filter(isPrompt))
    backlog.setBehind('marks', gathers || prompt >= BACKLOG_MARKS ? Infinity : 0)
    worked()
    if (gathers) return sleep(GATHERING_POLL_MS, signal)
    const drains = prompt >= TWO_AT_ONCE_MARKS ? [drain, secondDrain] : [drain]
    const [left] = await allSettled(drains.map((own) => round(own, waiting, signal, worked)))
    if (!(await pageOfFanOut(left as Waiting[])) && prompt === 0) await waker.sleep(TAKEN_POLL_MS, signal)
  })
  return { ...loop, isOverloaded: () => isOverloaded }
}
