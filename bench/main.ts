import { writeFile } from 'node:fs/promises'
import { availableParallelism, cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { ratioChart } from './support/chart.ts'
import { type Figures, RATIO } from './support/measure.ts'

/**
 * Each benchmark is a file in this folder that exports `run(scale)`. These give the ratios: to the same job done
 * with Spark, FastAPI or XGBoost, and of four silver workers to one.
 */
const WITH_RATIOS = ['ingest', 'bronze', 'pipeline', 'freshness', 'predict', 'scale-out']
const OTHERS = [
  'capacity',
  'score',
  'growth',
  'late',
  'replay',
  'label',
  'silver-history',
  'embedded',
  'demo',
  'windows',
  'lake-commits',
  'lake-amplification',
  'lake-bytes',
  'lake-bulk',
  'handbook',
  'handbook-model',
  'import',
  'undo',
  'contracts',
  'parquet',
  'log',
  'storage',
]

const USAGE = `Usage: scripts/bench [NAME]... [--scale SHARE] [--format json] [--chart FILE.svg]

With no name, measures the ratios: ${WITH_RATIOS.join(', ')}.
Others: ${OTHERS.join(', ')}. "all" runs every one.
--scale 0.1 is a trial at a tenth of the size. The peers need Python, Java 17 and Maven.`

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    scale: { type: 'string', default: '1' },
    format: { type: 'string', default: 'table' },
    chart: { type: 'string' },
    help: { type: 'boolean' },
  },
})
const all = [...WITH_RATIOS, ...OTHERS]
const names = positionals.length === 0 ? WITH_RATIOS : positionals.flatMap((name) => (name === 'all' ? all : name))
const scale = Number(values.scale)
if (values.help || !(scale > 0) || names.some((name) => !all.includes(name))) {
  console.error(USAGE)
  process.exit(values.help ? 0 : 2)
}

const ratios: Figures = {}
const figures: Record<string, Figures> = {}
for (const name of names) {
  console.error(`running ${name}`)
  const { run }: { run(scale: number): Promise<Figures> } = await import(`./${name}.ts`)
  const own: Figures = {}
  // A failed benchmark must not lose the figures of the others, which can have taken half an hour.
  const measured = await run(scale).catch((error): Figures => {
    console.error(`${name} failed:`, error)
    process.exitCode = 1
    return {}
  })
  for (const [key, value] of Object.entries(measured)) {
    const rounded = Number.isInteger(value) ? value : Number(value.toPrecision(4))
    if (key.startsWith(RATIO)) ratios[key.slice(RATIO.length)] = rounded
    else own[key] = rounded
  }
  figures[name] = own
}

const machine = { cores: availableParallelism(), processor: cpus()[0]?.model, node: process.version }
if (values.chart) await writeFile(values.chart, ratioChart(ratios))
if (values.format === 'json') {
  console.log(JSON.stringify({ ratios, figures, machine, scale }, null, 2))
} else {
  for (const [name, own] of Object.entries({ ...figures, ratios })) {
    for (const [key, value] of Object.entries(own)) console.log(`${`${name} ${key}`.padEnd(64)}${value}`)
  }
}
