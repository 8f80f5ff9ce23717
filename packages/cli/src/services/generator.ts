import type { IngestClient } from '@weir/importer'
import { type Database, type Logger, type Service, type ServiceContext, startLoop } from '@weir/runtime'
import { historyBatches, liveBatches, nothingSent, sendGenerated } from '../generated.ts'
import { connectIngest } from '../ingest-client.ts'
import type { Parts } from '../parts.ts'

const HISTORY_DAYS = 30
const LIVE_RATE = 50

async function sendHistoryOnce(database: Database, client: IngestClient, logger: Logger): Promise<void> {
  const { rows } = await database.query<{ history_end: Date }>('select history_end from weir.demo where not loaded')
  if (!rows[0]) return
  const sent = nothingSent()
  const batches = historyBatches({ days: HISTORY_DAYS, endMs: rows[0].history_end.getTime() })
  for (const batch of batches) await sendGenerated(client, batch, sent)
  await database.query('update weir.demo set loaded = true')
  logger.info(`sent ${HISTORY_DAYS} days of demo history (${sent.accepted} events); live events follow`)
}

/** The demo: history on the first run, then live events. */
export async function start(parts: Parts, { logger }: ServiceContext): Promise<Service> {
  const database = await parts.database()
  await database.query('insert into weir.demo default values on conflict do nothing')
  return startLoop('the demo', logger, async (signal) => {
    const client = await connectIngest(parts, { signal })
    try {
      await sendHistoryOnce(database, client, logger)
      const sent = nothingSent()
      for await (const batch of liveBatches({ rate: LIVE_RATE, signal })) await sendGenerated(client, batch, sent)
    } catch (error) {
      if (!signal.aborted) throw error
    } finally {
      await client.close()
    }
  })
}
