import { type TrainResult, trainModel } from '@weir/model'
import { catchUpLake } from '@weir/operations/catch-up-lake'
import { reloadScoring } from '@weir/operations/clients/scoring'
import { ORDERS_ENRICHED } from '@weir/tables'
import type { Command } from 'commander'
import { action, calendarDate, interruption, numberFrom } from '../command.ts'
import { printValue, tableText } from '../output.ts'

const EXIT_NOT_PROMOTED = 3

const AFTER_HELP = `
The default dates are the last 30 days whose labels have settled. A model that passes every gate becomes the live
one. One that fails a gate is kept but not promoted, and the exit code is 3.

Example:
  weir train --from 2026-01-01 --to 2026-01-31`

function summaryOf({ version, promoted, gates, report }: TrainResult): string {
  const rows = gates.map(({ name, passed, detail }) => ({ gate: name, result: passed ? 'passed' : 'FAILED', detail }))
  return `${tableText(rows)}\n\nModel ${version} ${promoted ? 'is now live' : 'is kept, but not promoted'}.\nReport: ${report}`
}

export function define(command: Command): void {
  command
    .option('--from <date>', "the first date of the orders, in the business's zone", calendarDate)
    .option('--to <date>', 'the last date, included', calendarDate)
    .option('--smote <ratio>', 'oversample fraud to this many for each good order; 0 is off', numberFrom(0, 1))
    .addHelpText('after', AFTER_HELP)
  action<{ from?: string; to?: string; smote?: number }>(command, async (parts, { options, format }) => {
    const { logger, config } = parts
    await catchUpLake(parts, [ORDERS_ENRICHED])
    const result = await trainModel({
      lake: await parts.lake(),
      logger,
      labelDelayDays: config.labelDelayDays,
      from: options.from,
      to: options.to,
      smoteRatio: options.smote ?? config.smoteRatio,
      signal: interruption(),
    })
    if (result.promoted) await reloadScoring(parts)
    await printValue(format, result, summaryOf(result))
    for (const gate of result.gates) if (!gate.passed) logger.warn(`gate ${gate.name} failed: ${gate.detail}`)
    return result.promoted ? 0 : EXIT_NOT_PROMOTED
  })
}
