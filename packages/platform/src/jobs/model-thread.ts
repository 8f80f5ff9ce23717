import { parentPort, workerData } from 'node:worker_threads'
import { SCORES_TOPIC } from '@weir/contracts'
import { type DateSpan, NotEnoughDataError, type OrderSelection, publishScores, trainModel } from '@weir/model'
import { catchUpLake } from '@weir/operations/catch-up-lake'
import { reloadScoring } from '@weir/operations/clients/scoring'
import { Parts } from '@weir/operations/parts'
import { relayLogger, type Trained } from '@weir/orchestrator'
import { type Config, describeError } from '@weir/runtime'
import { ORDERS_ENRICHED } from '@weir/tables'

export type ModelTask = { train: Partial<DateSpan> } | { score: OrderSelection[] }
export type ModelMessage = { line: string } | { value: unknown } | { error: string }

const { config, dataDir, task } = workerData as { config: Config; dataDir: string; task: ModelTask }
const post = (message: ModelMessage): void => parentPort?.postMessage(message)
const logger = relayLogger((line) => post({ line }))
const parts = new Parts({ config, dataDir, logger, role: 'service' })
const stopping = new AbortController()
const { signal } = stopping

async function train(span: Partial<DateSpan>): Promise<Trained> {
  const { labelDelayDays, smoteRatio } = config
  try {
    await catchUpLake(parts, [ORDERS_ENRICHED])
    const trained = await trainModel({ lake: await parts.lake(), logger, labelDelayDays, smoteRatio, signal, ...span })
    logger.info(`the report is at ${trained.report}`)
    if (trained.promoted) await reloadScoring(parts)
    return trained
  } catch (error) {
    if (error instanceof NotEnoughDataError) return { tooLittleData: error.message }
    throw error
  }
}

async function score(selections: OrderSelection[]): Promise<number> {
  const using = { lake: await parts.lake(), log: await parts.log(), signal }
  let total = 0
  for (const selection of selections) {
    const { count, version } = await publishScores(using, selection)
    const dates = [...new Set([selection.from, selection.to])].join(' to ')
    logger.info(`${dates}: ${count} scores of model ${version} sent to ${SCORES_TOPIC}`)
    total += count
  }
  return total
}

parentPort?.once('message', () => stopping.abort())
const outcome = await ('train' in task ? train(task.train) : score(task.score)).then(
  (value) => ({ value }),
  (error) => ({ error: describeError(error) }),
)
await parts.close()
post(outcome)
parentPort?.close()
