import { createWriteStream } from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { startPlatform, tempDir, weir } from '@weir/testkit'

const GROWTH = 10

/** Has the importing process say, as it exits, what it has used. */
const REPORTER = `data:text/javascript,${encodeURIComponent(
  'process.on("exit", () => console.error("usage", JSON.stringify(process.resourceUsage())))',
)}`

function* orderLines(rows: number): Iterable<string> {
  yield 'order_id,created_ts,user_id,merchant_id,total_amount,is_fraud\n'
  for (let row = 0; row < rows; row++) {
    const time = new Date(Date.UTC(2024, 0, 1) + row * 9_000).toISOString().slice(0, 19)
    yield `${row},${time},${row % 5_003},${row % 9_973},${(row % 20_000) / 100},${Number(row % 97 === 0)}\n`
  }
}

async function usageOf(ingestUrl: string, rows: number): Promise<{ cpuSeconds: number; peakMb: number }> {
  const file = join(tempDir(), 'orders.csv.gz')
  await pipeline(orderLines(rows), createGzip(), createWriteStream(file))
  const args = ['import', 'orders', file, '--set', 'currency=EUR', '--format', 'json', '--data', tempDir()]
  const env = { WEIR_INGEST_URL: ingestUrl, NODE_OPTIONS: `--import=${REPORTER}` }
  const { code, stdout, stderr } = await weir(args, { env })
  if (code !== 0 || JSON.parse(stdout).accepted !== rows) throw new Error(`the import failed: ${stderr}`)
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr.slice(stderr.lastIndexOf('usage ') + 'usage '.length))
  return { cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6, peakMb: usage.maxRSS / 1024 }
}

/** The processor time and peak memory of `weir import` itself, for a gzipped CSV file and for one a tenth its size. */
export async function run(scale = 1): Promise<Record<string, number>> {
  const rows = Math.ceil(500_000 * scale)
  const platform = await startPlatform()
  try {
    const small = await usageOf(platform.endpoints.ingest, Math.ceil(rows / GROWTH))
    const large = await usageOf(platform.endpoints.ingest, rows)
    return {
      rows,
      cpu_seconds: large.cpuSeconds,
      peak_mb: large.peakMb,
      peak_mb_at_a_tenth: small.peakMb,
    }
  } finally {
    await platform.stop()
  }
}
