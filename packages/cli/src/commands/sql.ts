import { text } from 'node:stream/consumers'
import { UserError } from '@weir/runtime'
import { type Command, Option } from 'commander'
import { action } from '../command.ts'
import { printResult } from '../output.ts'

const HELP = `
The lake is queried in DuckDB's SQL, and can be read while Weir is stopped.

Examples:
  weir sql "show all tables"
  weir sql "select currency, sum(gmv) from gold.revenue_daily group by 1"
  weir sql --warehouse --format csv "select * from marts.dim_users" > users.csv
  weir sql --as-of 2026-03-01T09:00:00Z "select count(*) from silver.orders"`

async function instantOf(time: string): Promise<number> {
  const micros = (await import('@weir/contracts')).parseValue('time', time)
  if (typeof micros === 'number') return Math.floor(micros / 1000)
  throw new UserError(`--as-of must be a time such as 2026-03-01T09:00:00Z, not ${JSON.stringify(time)}`)
}

export function define(command: Command): void {
  command
    .argument('<query>', 'one statement that reads, or - to take it from stdin')
    .option('--warehouse', 'query Postgres instead of the lake')
    .addOption(
      new Option('--as-of <time>', 'read the lake as it was then; UTC unless it has a zone').conflicts('warehouse'),
    )
    .addHelpText('after', HELP)
  action<{ warehouse?: boolean; asOf?: string }>(command, async (parts, { options, args: [query = ''], format }) => {
    const sql = query === '-' ? await text(process.stdin) : query
    if (sql.trim() === '') throw new UserError('the query is empty')
    if (options.warehouse) {
      const { queryWarehouse } = await import('@weir/operations/query/warehouse')
      return queryWarehouse(await parts.database(), sql, (result) => printResult(format, result))
    }
    const asOfMs = options.asOf === undefined ? undefined : await instantOf(options.asOf)
    const { queryLake, tablesNamedBy } = await import('@weir/operations/query/lake')
    const lake = await parts.lake()
    if (asOfMs === undefined) {
      const { catchUpLake } = await import('@weir/operations/catch-up-lake')
      await catchUpLake(parts, [...(await tablesNamedBy(lake, sql))])
    }
    await printResult(format, await queryLake(lake, sql, asOfMs))
  })
}
