import { SILVER_VERSION_SQL } from '@weir/progress'
import { type Database, type Logger, type Service, sleep, startLoop } from '@weir/runtime'

const POLL_MS = 500

/** The result changes when silver changes a row, makes a lake commit or ends a replay, and when someone asks gold for a pass. */
const VERSION_SQL = `select concat_ws(' ', ${SILVER_VERSION_SQL}, (select max(id) from weir.gold_requests)) as version`

/** Calls `onChange` whenever a pass may have become necessary. One small query costs far less than reading the lake. */
export function pollForChanges(database: Database, logger: Logger, onChange: () => void): Service {
  let last: string | undefined
  return startLoop('gold watch', logger, async (signal) => {
    const { version } = (await database.query(VERSION_SQL)).rows[0]
    if (version !== last) onChange()
    last = version
    await sleep(POLL_MS, signal)
  })
}
