import { join } from 'node:path'
import { goldBarrier } from '@weir/gold'
import { startOrchestrator, type Workers } from '@weir/orchestrator'
import { readExpectations } from '@weir/quality'
import type { Service, ServiceContext } from '@weir/runtime'
import { beginReplay, silverBarrier } from '@weir/silver'
import { consumersOf, lagOf } from '../consumers.ts'
import { modelJobs } from '../jobs/models.ts'
import type { Parts } from '../parts.ts'
import { logBarrier } from '../wait.ts'

async function workersOf(parts: Parts): Promise<Workers> {
  const [database, lake, log, streams] = await Promise.all([
    parts.database(),
    parts.lake(),
    parts.log(),
    parts.streams(),
  ])
  return {
    backlog: async () => {
      const lags = (await consumersOf(parts)).map(async (consumer) => {
        const byTopic = await lagOf(log, consumer, await log.endOffsets(consumer.topics))
        return byTopic.values().reduce((sum, lag) => sum + lag, 0)
      })
      return Math.max(...(await Promise.all(lags)))
    },
    logBarrier: (worker) => logBarrier(parts, worker),
    silverBarrier: () => silverBarrier(database),
    goldBarrier: (redo) => goldBarrier(database, redo),
    beginReplay: (span) => beginReplay({ database, lake, streams }, span),
  }
}

export async function start(parts: Parts, context: ServiceContext): Promise<Service> {
  const { expectations, batchScoring, alertmanagerUrl, readerPassword, kafka } = parts.config
  return startOrchestrator({
    ...context,
    expectations: readExpectations(expectations),
    database: await parts.database(),
    databaseUrl: await parts.databaseUrl(),
    lake: await parts.lake(),
    scratchDir: join(parts.dataDir, 'scratch'),
    streams: await parts.streams(),
    offsetsHaveGaps: kafka !== undefined,
    workers: await workersOf(parts),
    models: modelJobs(parts),
    batchScoring,
    alertmanagerUrl,
    readerPassword,
    tenants: (await parts.tenants()).plans.flatMap((plan) => plan.windows?.tenant ?? []),
  })
}
