import type { Table } from '@weir/delta'
import { Counter, type Service, type ServiceContext, sleep, startLoop } from '@weir/runtime'

const UPKEEP_EVERY_MS = 3_000

export interface Upkeep extends Service {
  /** Notes a commit, so that the table is looked at in the next round. */
  wrote(table: Table): void
}

/** Compacts and checkpoints the tables that a worker writes, beside its commits, and exports what was written. */
export function startUpkeep({ logger, metrics }: ServiceContext): Upkeep {
  const tables = new Set<Table>()
  const written = new Set<Table>()
  new Counter({
    name: 'weir_lake_written_bytes_total',
    help: 'Bytes written to the lake, by table and kind',
    labelNames: ['table', 'kind'],
    registers: [metrics],
    collect(): void {
      this.reset()
      for (const table of tables) {
        for (const [kind, bytes] of Object.entries(table.written)) this.inc({ table: table.path, kind }, bytes)
      }
    },
  })
  const loop = startLoop('lake upkeep', logger, async (signal) => {
    await sleep(UPKEEP_EVERY_MS, signal)
    for (const table of [...written]) {
      if (signal.aborted) return
      written.delete(table)
      await table.maintain()
    }
  })
  return {
    stop: loop.stop,
    // Events keep flowing without upkeep, and its failures are logged.
    problem: async () => null,
    wrote: (table) => {
      tables.add(table)
      written.add(table)
    },
  }
}
