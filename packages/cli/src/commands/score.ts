import { ModelRegistry, scoreStoredOrders } from '@weir/model'
import { catchUpLake } from '@weir/operations/catch-up-lake'
import { ORDERS_ENRICHED } from '@weir/tables'
import type { Command } from 'commander'
import { action, calendarDate } from '../command.ts'
import { printResult } from '../output.ts'

const AFTER_HELP = `
Example:
  weir score --model 20260226_011418 --from 2026-03-01 --to 2026-03-07 --format csv > scores.csv`

export function define(command: Command): void {
  command
    .option('--model <version>', 'as "model list" names it', 'latest')
    .requiredOption('--from <date>', "the first date of the orders, in the business's zone", calendarDate)
    .requiredOption('--to <date>', 'the last date, included', calendarDate)
    .addHelpText('after', AFTER_HELP)
  action<{ model: string; from: string; to: string }>(command, async (parts, { options, format }) => {
    const lake = await parts.lake()
    const model = await new ModelRegistry(lake.store).load(options.model)
    await catchUpLake(parts, [ORDERS_ENRICHED])
    async function* batches(): AsyncGenerator<unknown[][]> {
      for await (const orders of scoreStoredOrders(lake, model, options)) {
        yield orders.map((order) => [order.order_id, order.fraud_probability])
      }
    }
    await printResult(format, { columns: ['order_id', 'fraud_probability'], batches: batches() })
  })
}
