import type { Store } from '@weir/delta'
import { DAY } from '@weir/features'
import type { EventLog } from '@weir/log'
import { combine, type Database, type Service, type ServiceContext } from '@weir/runtime'
import { createAnswers } from './answers.ts'
import { startDecisionLog } from './decision-log.ts'
import { startLiveHistory } from './live-history.ts'
import { startLiveModel } from './live-model.ts'
import { addRoutes } from './routes.ts'
import { startSweeping } from './scored-orders.ts'
import { SKEW_DELAY_MS, startSkewWatch } from './skew.ts'

const HISTORY_TIMEOUT_MS = 500

export interface ScoringParts extends ServiceContext {
  /** The lake's store, which holds the model registry. */
  store: Store
  database: Database
  log: EventLog
  labelDelayDays: number
  /** How long `/score` waits for history before it answers without. */
  historyTimeoutMs?: number | undefined
  /** How long a decision waits before its features are compared with silver's. */
  skewDelayMs?: number | undefined
}

/** Serves the live model. It starts, and answers, whether or not Postgres and the log can be reached. */
export async function startScoring(parts: ScoringParts): Promise<Service> {
  const { database, historyTimeoutMs: deadlineMs = HISTORY_TIMEOUT_MS } = parts
  const live = await startLiveModel(parts.store, parts)
  const history = startLiveHistory({ database, deadlineMs, labelDelay: Math.round(parts.labelDelayDays * DAY) }, parts)
  const decisions = startDecisionLog(parts.log, parts)
  const skew = startSkewWatch(database, parts.skewDelayMs ?? SKEW_DELAY_MS, parts)
  const answers = createAnswers({ live, history, decisions, skew }, parts)
  return {
    ...combine([history, decisions, skew, live, startSweeping(database, parts.logger)]),
    routes: (app) => addRoutes(app, { answers, live, metrics: parts.metrics }),
  }
}
