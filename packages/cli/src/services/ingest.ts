import { startIngest } from '@weir/ingest'
import type { Service, ServiceContext } from '@weir/runtime'
import type { Parts } from '../parts.ts'

export async function start(parts: Parts, context: ServiceContext): Promise<Service> {
  return startIngest({
    ...context,
    log: await parts.log(),
    wire: await parts.wire(),
    streams: await parts.streams(),
    requestsPerSecondMax: parts.config.ingestRateMax,
  })
}
