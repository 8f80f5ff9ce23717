import { printable, readConfig, UserError } from '@weir/runtime'
import type { DateRange } from '@weir/tables'
import type { Command } from 'commander'
import { calendarDate, EXIT_INTERRUPTED, invocationOf } from '../command.ts'
import { upProcess } from '../endpoints.ts'
import { printValue } from '../output.ts'
import { commandParts, platformEnvironment } from '../parts.ts'
import { serviceLogger } from '../platform/hosting.ts'
import { runUntilStopped } from '../platform/lifetime.ts'
import { startPlatform } from '../platform/up.ts'
import { replay } from '../replay.ts'

const TELL_EVERY_MS = 1_000

const HELP = `
Without dates, silver, gold, the history in Postgres and the window tables are built again
from bronze. With dates, the events of those dates are derived again in place.

Ingest goes on meanwhile, and gold keeps its figures until the new ones are whole. After
Ctrl-C the workers finish the replay by themselves; run it again to follow it to its end.
If \`weir up\` is not running on the data folder, the workers are started for the duration.`

function progressLine(): (text: string) => void {
  let toldAtMs = -Infinity
  return (text) => {
    if (performance.now() - toldAtMs < TELL_EVERY_MS) return
    toldAtMs = performance.now()
    process.stderr.write(`${printable(text)}\n`)
  }
}

export function define(command: Command): void {
  command
    .option('--from <date>', 'the first event date', calendarDate)
    .option('--to <date>', 'the last event date', calendarDate)
    .addHelpText('after', HELP)
    .action(async () => {
      const { options, format, dataDir } = invocationOf<{ from?: string; to?: string }>(command)
      const range: DateRange = { from: options.from ?? null, to: options.to ?? null }
      if (range.from !== null && range.to !== null && range.from > range.to) {
        throw new UserError(`--from ${range.from} is after --to ${range.to}`)
      }
      const config = readConfig(await platformEnvironment(dataDir))
      const startMs = performance.now()
      await runUntilStopped(serviceLogger('weir', config), async (lifetime) => {
        process.exitCode = EXIT_INTERRUPTED
        if (!config.databaseUrl && (await upProcess(dataDir)) === null) {
          const lake = await commandParts(dataDir)
          // Refuses a folder with no lake, in which a platform would start empty.
          await lake.lake().finally(() => lake.close())
          await startPlatform({ dataDir, env: process.env, port: 0, demo: false }, lifetime)
        }
        const parts = await commandParts(dataDir)
        lifetime.onStop(() => parts.close())
        const records = await replay(parts, range, { signal: lifetime.signal, tell: progressLine() })
        const seconds = Math.round((performance.now() - startMs) / 100) / 10
        await printValue(format, { records, seconds }, `Replayed ${records} records of bronze in ${seconds} s.`)
        process.exitCode = 0
        lifetime.end()
      })
    })
}
