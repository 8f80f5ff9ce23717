import type { BytesWritten, Table } from '@weir/delta'
import { BRONZE_TABLE } from '@weir/tables'
import { commitSecond, countRows, logEntries, take, withLake } from './lake/bronze-feed.ts'

const EVENTS_PER_SECOND = 50
const SECONDS_BETWEEN_UPKEEP = 3

/**
 * Bytes written to the bronze tables at the demo's rate, in simulated time. The run ends with the daily compaction,
 * so each row is rewritten about twice, as it is in a whole day.
 */
export function run(scale = 1): Promise<Record<string, number>> {
  const seconds = Math.ceil(1800 * scale)
  return withLake(async (lake) => {
    const source = logEntries()
    const tables = new Set<Table>()
    let payloadBytes = 0
    for (let second = 0; second < seconds; second++) {
      const entries = take(source, EVENTS_PER_SECOND)
      for (const { payload } of entries) payloadBytes += Buffer.byteLength(payload)
      for (const [stream, own] of Map.groupBy(entries, (entry) => entry.stream)) {
        const table = await lake.table(`bronze/${stream}`, BRONZE_TABLE)
        tables.add(table)
        await commitSecond(lake, table, own, second)
      }
      if (second % SECONDS_BETWEEN_UPKEEP === 0) for (const table of tables) await table.maintain()
    }
    let events = 0
    for (const table of tables) {
      await table.optimize()
      events += await countRows(lake, table)
    }
    if (events !== seconds * EVENTS_PER_SECOND) throw new Error(`bronze holds ${events} events after ${seconds} s`)

    const total = (kind: keyof BytesWritten): number => [...tables].reduce((sum, { written }) => sum + written[kind], 0)
    const parquetBytes = total('data') + total('compaction')
    const allBytes = parquetBytes + total('log') + total('checkpoint')
    return {
      events,
      write_amplification: allBytes / total('data'),
      write_amplification_of_data_files: parquetBytes / total('data'),
      bytes_written_per_payload_byte: allBytes / payloadBytes,
      payload_bytes_per_event: payloadBytes / events,
      data_bytes_per_event: total('data') / events,
      compaction_bytes_per_event: total('compaction') / events,
      log_bytes_per_event: total('log') / events,
      checkpoint_bytes_per_event: total('checkpoint') / events,
    }
  })
}
