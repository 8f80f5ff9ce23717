import type { Settings } from '@weir/books'
import type { Micros } from '@weir/contracts'
import { activeTraces, type Connection, type Database, inTransaction } from '@weir/runtime'
import { type Cause, NewMarks, type Work } from './marks/marks.ts'
import { NewEntries } from './outbox-entries.ts'

/** A unique violation and a deadlock: two workers have met on one key, and the other has won. */
const RACE_CODES = ['23505', '40P01']
const ATTEMPTS_MAX = 10

/** A transaction that is run again if it loses a race for a key. It then sees the winner's rows. */
export async function inRacingTransaction<T>(
  database: Database,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await inTransaction(database, work)
    } catch (error) {
      if (attempt === ATTEMPTS_MAX || !RACE_CODES.includes((error as { code: string }).code)) throw error
    }
  }
}

/**
 * Every transaction that writes history calls this first. They run side by side, but for the rare one that asks to be
 * `alone`: emptying silver, a step of an undo, and new exchange rates.
 */
export async function enterHistory(connection: Connection, { alone = false } = {}): Promise<void> {
  // History grows faster than its statistics, and every query here is meant to use an index. A scan that is then
  // unavoidable looks so costly that Postgres would compile it.
  await connection.query(`set local enable_seqscan = off; set local jit = off;
    select pg_advisory_xact_lock${alone ? '' : '_shared'}(hashtextextended('weir.silver', 0))`)
}

/** Runs `change`, and then stores the marks and the outbox entries that it has left. */
export async function withWork(
  connection: Connection,
  { settings, labelDelay, cause }: { settings: Settings; labelDelay: Micros; cause?: Cause },
  change: (work: Work) => Promise<void>,
): Promise<void> {
  cause ??= { origin: null, traces: activeTraces()?.parents ?? [] }
  const outbox = new NewEntries(settings.timezone, cause.traces)
  const work: Work = { connection, settings, labelDelay, outbox, marks: new NewMarks(), afterOutbox: [] }
  await change(work)
  await work.marks.store(connection, cause)
  await outbox.store(connection)
  for (const write of work.afterOutbox) await write()
}
