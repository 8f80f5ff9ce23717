import { Counter, Gauge, type Registry } from 'prom-client'

/** Read when scraped. prom-client's default set samples the event loop all the time, which an idle service would pay for. */
export function processMetrics(registry: Registry): void {
  const registers = [registry]
  new Counter({
    name: 'process_cpu_seconds_total',
    help: 'Processor time of this process.',
    registers,
    collect(): void {
      const { user, system } = process.cpuUsage()
      this.reset()
      this.inc((user + system) / 1e6)
    },
  })
  new Gauge({
    name: 'process_resident_memory_bytes',
    help: 'Resident memory of this process.',
    registers,
    collect(): void {
      this.set(process.memoryUsage.rss())
    },
  })
  const started = new Gauge({ name: 'process_start_time_seconds', help: 'When this process started.', registers })
  started.set(Math.round(Date.now() / 1000 - process.uptime()))
}

/** Several Prometheus pages as one. The format allows each metric one heading, with all its samples under it. */
export function mergeMetrics(pages: readonly string[]): string {
  const families = new Map<string, string[]>()
  for (const family of pages.flatMap((page) => page.trim().split(/\n+(?=# HELP )/))) {
    const lines = family.split('\n')
    const name = lines[0]?.split(' ')[2]
    if (name === undefined) continue
    families.set(name, families.get(name)?.concat(lines.filter((line) => !line.startsWith('#'))) ?? lines)
  }
  return [...families.values()].map((lines) => `${lines.join('\n')}\n`).join('\n')
}
