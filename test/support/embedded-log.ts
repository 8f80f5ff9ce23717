import { openPostgresLog } from '@weir/log'
import { openDatabase } from '@weir/runtime'
import { testContext } from '@weir/testkit'

/** Only Weir reads the embedded log's format, so a test has to use its reader. */
export async function readEmbeddedTopic(url, topic) {
  const database = openDatabase(url, testContext().logger, 2)
  const log = await openPostgresLog(database)
  const reader = await log.subscribe({ group: crypto.randomUUID(), topics: [topic], resume: async () => new Map() })
  const found = []
  for (;;) {
    const batch = await reader.take({ recordsMax: 1e5, lingerMs: 0, waitMs: 0, signal: new AbortController().signal })
    if (batch.length === 0) break
    for (const { partition, records } of batch) for (const record of records) found.push({ partition, ...record })
  }
  await log.close()
  await database.end()
  return found.sort((a, b) => a.partition - b.partition || a.offset - b.offset)
}
