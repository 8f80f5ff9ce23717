import { randomOf } from './random.ts'

/** How long a statement may run before Postgres is asked whether it waits for a lock. */
const BLOCKED_CHECK_MS = 4
/** How often a worker is held back, and for how many turns at most. A long stall is what lets others overtake it. */
const STALL = { share: 0.04, turnsMax: 200 }

/** A schedule chooses the next of the workers that are ready. This one draws them, with stalls. */
export function randomSchedule(seed) {
  const random = randomOf(seed, 'turns')
  const stalledUntil = new Map()
  return (ready, turn) => {
    const awake = ready.filter((worker) => (stalledUntil.get(worker) ?? 0) <= turn)
    const next = random.pick(awake.length > 0 ? awake : ready)
    if (random.chance(STALL.share)) stalledUntil.set(next, turn + random.below(STALL.turnsMax))
    return next
  }
}

/** The first worker runs for some turns. Then the last runs whenever it can, and the first only when it cannot. */
export const overtakenAt = (turns) => (ready, turn) => ready.at(turn < turns ? 0 : -1)

/**
 * Runs workers against Postgres one statement at a time, in the schedule's order. Each worker is given a stand-in for
 * the pool, with one real connection. Gives the number of turns, and at how many a worker was waiting for a lock.
 */
export async function interleave(database, workers, schedule) {
  let changed = Promise.withResolvers<void>()
  let failure: unknown

  async function start(work) {
    const connection = await database.connect()
    await connection.query(`set deadlock_timeout = '20ms'`)
    const worker = { pid: connection.processID, go: null, isDone: false }
    const turn = () =>
      new Promise((resolve) => {
        worker.go = resolve
        changed.resolve()
      })
    const query = (statement, values) => {
      const sent = turn().then(() => connection.query(statement, values))
      // A COPY is a stream, which its caller writes to at once.
      return statement.submit ? statement : sent
    }
    const gated = new Proxy(connection, { get: (real, name) => ({ query, release() {} })[name] ?? real[name] })
    work({ query, connect: async () => gated })
      .catch((error) => {
        failure ??= error
      })
      .finally(() => {
        connection.release()
        worker.isDone = true
        changed.resolve()
      })
    return worker
  }

  const all = await Promise.all(workers.map(start))
  const running = () => all.filter(({ go, isDone }) => !go && !isDone)

  /** Returns when each worker has ended, asks for its next turn, or waits for a lock. True if any waits. */
  async function untilStill() {
    while (running().length > 0) {
      changed = Promise.withResolvers()
      const timer = setTimeout(changed.resolve, BLOCKED_CHECK_MS)
      await changed.promise.finally(() => clearTimeout(timer))
      const pids = running().map(({ pid }) => pid)
      if (pids.length === 0) break
      // Workers that wait for each other alone are in a deadlock, which Postgres is about to end.
      const { rows } = await database.query(
        `select bool_and(pg_blocking_pids(pid) <> '{}') and bool_or(not pg_blocking_pids(pid) <@ $1) as waits
         from unnest($1::int[]) pid`,
        [pids],
      )
      if (rows[0].waits) return true
    }
    return false
  }

  const counts = { turns: 0, lockWaits: 0 }
  while (all.some(({ isDone }) => !isDone)) {
    if (await untilStill()) counts.lockWaits++
    const ready = all.filter(({ go }) => go)
    if (ready.length === 0) continue
    const next = schedule(ready, counts.turns++)
    const { go } = next
    next.go = null
    go()
  }
  if (failure) throw failure
  return counts
}
