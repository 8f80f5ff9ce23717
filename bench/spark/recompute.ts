import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { runSpark } from './launch.ts'

interface Outcome {
  tables: Record<string, number>
  rows: number
  only_in_spark: object[]
  only_in_gold: object[]
}

const lake = resolve(process.argv[2] ?? join('.weir', 'lake'))
if (!existsSync(join(lake, 'gold', 'revenue_daily'))) {
  console.error(`${lake} is not the folder of a Weir lake. Usage: scripts/spark-check [LAKE_FOLDER]`)
  process.exit(2)
}

const printed = await runSpark('recompute.py', [lake])
const outcome: Outcome = JSON.parse(printed.trim().split('\n').at(-1) as string)
for (const [table, rows] of Object.entries(outcome.tables)) console.log(`Spark read ${rows} rows of ${table}`)
for (const row of outcome.only_in_spark) console.log(`only Spark has ${JSON.stringify(row)}`)
for (const row of outcome.only_in_gold) console.log(`only gold has ${JSON.stringify(row)}`)
const equal = outcome.only_in_spark.length + outcome.only_in_gold.length === 0
console.log(
  `gold.revenue_daily ${equal ? 'equals' : 'differs from'} the ${outcome.rows} rows that Spark computed from silver`,
)
process.exitCode = equal ? 0 : 1
