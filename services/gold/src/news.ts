import { type Database, type Logger, type Service, sleep, startLoop } from '@weir/runtime'

const POLL_MS = 500

/** It changes when silver has made a lake commit or ended a replay, and when someone asks gold for a pass. */
const SIGN = `select concat_ws(' ', (select sum(seq) from weir.silver_published), (select max(id) from weir.gold_requests),
  (select max(finished_at) from weir.silver_replays)) as sign`

/** Tells of anything that can call for a pass. One small query costs far less than looking at the lake. */
export function watchForNews(database: Database, logger: Logger, tell: () => void): Service {
  let last: string | undefined
  return startLoop('gold watch', logger, async (signal) => {
    const { sign } = (await database.query(SIGN)).rows[0]
    if (sign !== last) tell()
    last = sign
    await sleep(POLL_MS, signal)
  })
}
