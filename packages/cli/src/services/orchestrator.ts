import { join } from 'node:path'
import { goldBarrier } from '@weir/gold'
import { startOrchestrator, type Workers } from '@weir/orchestrator'
import { readExpectations } from '@weir/quality'
import type { Service, ServiceContext } from '@weir/runtime'
import { beginReplay, silverBarrier } from '@weir/silver'
import { modelJobs } from '../jobs/models.ts'
import type { Parts } from '../parts.ts'
import { gatherLag } from '../status/flow.ts'
import { logBarrier } from '../wait.ts'

async function workersOf(parts: Parts): Promise<Workers> {
  const [database, lake, streams] = await Promise.all([parts.database(), parts.lake(), parts.streams()])
  return {
    backlog: async () => Math.max(...(await gatherLag(parts)).map(({ records }) => records)),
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
