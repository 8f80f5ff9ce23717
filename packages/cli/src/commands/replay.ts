import { replay } from '@weir/operations/replay'
import { commandParts, platformEnvironment } from '@weir/platform/command-parts'
import { upProcess } from '@weir/platform/endpoints'
import { runUntilStopped } from '@weir/platform/hosting/lifetime'
import { serviceLogger } from '@weir/platform/hosting/start-service'
import { startPlatform } from '@weir/platform/hosting/up'
import { replaySteps } from '@weir/platform/replay-steps'
import { SERVICES } from '@weir/platform/service-table'
import { printable, readConfig, UserError } from '@weir/runtime'
import type { DateRange } from '@weir/tables'
import type { Command } from 'commander'
import { calendarDate, EXIT_INTERRUPTED, interruption, invocationOf } from '../command.ts'
import { printValue } from '../output.ts'

const PROGRESS_EVERY_MS = 1_000

const HELP = `
Without dates, silver, gold, the history in Postgres and the window tables are built again
from bronze. With dates, the events of those dates are derived again in place, and so are
the window tables of the streams that have such events.

Ingest goes on meanwhile, and gold keeps its figures until the new ones are whole. After
Ctrl-C the workers finish the replay by themselves; run it again to follow it to its end.
If \`weir up\` is not running on the data folder, the workers are started for the duration.`

function progressLine(): (text: string) => void {
  let printedAtMs = -Infinity
  return (text) => {
    if (performance.now() - printedAtMs < PROGRESS_EVERY_MS) return
    printedAtMs = performance.now()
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
      await runUntilStopped(serviceLogger('weir', config), interruption(), async (lifetime) => {
        process.exitCode = EXIT_INTERRUPTED
        if (!config.databaseUrl && (await upProcess(dataDir)) === null) {
          const stopped = await commandParts(dataDir)
          // Throws if the folder has no lake. Starting the platform there would create an empty one.
          await stopped.lake().finally(() => stopped.close())
          await startPlatform({ dataDir, env: process.env, port: 0, demo: false }, lifetime)
        }
        const parts = await commandParts(dataDir)
        lifetime.onStop(() => parts.close())
        const records = await replay(parts, range, {
          steps: await replaySteps(parts),
          known: SERVICES,
          signal: lifetime.signal,
          onProgress: progressLine(),
        })
        const seconds = Math.round((performance.now() - startMs) / 100) / 10
        await printValue(format, { records, seconds }, `Replayed ${records} records of bronze in ${seconds} s.`)
        process.exitCode = 0
        lifetime.end()
      })
    })
}
