import { setTimeout as sleep } from 'node:timers/promises'
import { eventually } from '@weir/testkit'
import { randomOf } from '../support/random.ts'
import { eventSources, routeOf } from './events.ts'

const TICK_MS = 400
const SHARES = { commerce: 0.5, clicks: 0.25, trips: 0.25 }
const REQUEST_TIMEOUT_MS = 60_000
const RETRY_MS = 500
const ATTEMPTS_MAX = 600
/** Of the requests that end in doubt, this share is never sent again. */
const GIVE_UP_SHARE = 0.1

/** One HTTP request. The log must hold its events once if acknowledged, never if refused, and at most once if in doubt. */
export interface Attempt {
  stream: string
  items: { stream: string; event: { n: number }; invalid?: true }[]
  outcome: 'acknowledged' | 'refused' | 'in doubt'
  /** A reply that ingest should never give. */
  problem?: string
}

/**
 * Sends a request and notes it with its outcome. Request 7 marks its events with `"try_7": null`. That reaches the log
 * and bronze, but a null field is no part of an event's identity, so a retry is still a repeat.
 */
export async function request(attempts: Attempt[], ingestUrl, stream, items): Promise<Attempt> {
  const attempt: Attempt = { stream, items, outcome: 'in doubt' }
  const mark = `,"try_${attempts.push(attempt) - 1}":null}`
  const body = items.map(({ event }) => JSON.stringify(event).slice(0, -1) + mark).join('\n')
  try {
    const signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS)
    const reply = await fetch(ingestUrl + routeOf(stream), { method: 'POST', body, signal })
    const answer = await reply.json()
    const valid = items.filter(({ invalid }) => !invalid).length
    if (reply.status === 429) attempt.outcome = 'refused'
    if ([200, 207, 422].includes(reply.status) && answer.accepted === valid) attempt.outcome = 'acknowledged'
    else if (![429, 503].includes(reply.status) || !reply.headers.has('retry-after'))
      attempt.problem = `ingest answered ${reply.status}: ${JSON.stringify(answer).slice(0, 200)}`
  } catch (error) {
    if (error.cause?.code === 'ECONNREFUSED') attempt.outcome = 'refused'
  }
  return attempt
}

/** Keeps events flowing through ingest, as clients do that retry most failed requests. */
export function startLoad({ seed, events, rate, ingestUrls, hasBooks }) {
  const sources = eventSources(seed, events, hasBooks)
  const random = randomOf(seed, 'requests')
  const attempts: Attempt[] = []
  const problems: string[] = []
  const acknowledged = new Set<number>()
  let allowed = 0
  let stopping = false

  async function send(stream, items, giveUpShare = GIVE_UP_SHARE) {
    const givesUp = random.chance(giveUpShare)
    for (let tries = 0; tries < ATTEMPTS_MAX; tries++) {
      const attempt = await request(attempts, random.pick(ingestUrls()), stream, items)
      if (attempt.problem) problems.push(attempt.problem)
      if (attempt.outcome === 'acknowledged') {
        for (const { event, invalid } of items) if (!invalid) acknowledged.add(event.n)
        return
      }
      if (attempt.outcome === 'in doubt' && givesUp) return
      await sleep(RETRY_MS)
    }
    problems.push(`ingest did not take ${stream} in ${ATTEMPTS_MAX} requests`)
  }

  async function run(name, share) {
    while (!stopping && problems.length === 0) {
      // The load speeds up while it has sent less than `allow` permits, and otherwise sends only a few events.
      const behind = allowed * events - acknowledged.size
      const count = Math.min(Math.max(behind / 4, (rate * TICK_MS) / 10_000), (rate * TICK_MS) / 250)
      const byStream = Map.groupBy(Array.from({ length: Math.ceil(count * share) }, sources[name]), (one) => one.stream)
      await Promise.all([sleep(TICK_MS), ...[...byStream].map(([stream, items]) => send(stream, items))])
    }
  }

  const running = Promise.all(Object.entries(SHARES).map(([name, share]) => run(name, share)))
  return {
    attempts,
    problems,
    /** Distinct valid events. */
    acknowledged: () => acknowledged.size,
    /** Lets this share of the events be sent, which keeps the load in step with the faults. */
    allow(share: number) {
      allowed = share
    },
    async finish() {
      allowed = 1
      // A request that is refused too often becomes a problem, which ends the wait.
      await eventually(() => acknowledged.size >= events || problems.length > 0, { timeoutMs: Infinity })
      stopping = true
      await running
      await send('taxi_trips', [sources.lastTrip(), sources.lastTrip()], 0)
    },
  }
}
