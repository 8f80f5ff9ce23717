import { readdirSync, readFileSync } from 'node:fs'
import type { Queryable } from '@weir/runtime'

const TICKS_PER_SECOND = 100
const SAMPLE_EVERY_MS = 100

function procFile(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8')
  } catch {
    // The process has ended.
    return ''
  }
}

/** The ids of a process and all its descendants. Like the rest of this file, it needs Linux. */
export function processTree(pid: number): number[] {
  const threads = procFile(`${pid}/stat`) === '' ? [] : readdirSync(`/proc/${pid}/task`)
  const children = threads.flatMap((thread) => procFile(`${pid}/task/${thread}/children`).split(' ').filter(Boolean))
  return [pid, ...children.map(Number).flatMap(processTree)]
}

/** Processor time of the processes, and of their children that have ended. */
export function cpuSeconds(pids: readonly number[]): number {
  const ticks = pids.flatMap((pid) => {
    const stat = procFile(`${pid}/stat`)
    return stat
      .slice(stat.lastIndexOf(')') + 2)
      .split(' ')
      .slice(11, 15)
  })
  return ticks.reduce((sum, text) => sum + Number(text), 0) / TICKS_PER_SECOND
}

/** Processor time of all processes of a Postgres on this machine. */
export async function postgresCpuSeconds(database: Queryable): Promise<number> {
  const { rows } = await database.query(`select pg_read_file('postmaster.pid') as text`)
  return cpuSeconds(processTree(Number.parseInt(rows[0].text, 10)))
}

export interface Memory {
  /** Resident memory, with the pages of a program and its libraries counted once however many processes run it. */
  memory_mb: number
  /** The sum of the RSS that `ps` shows for each process. */
  summed_rss_mb: number
}

function memoryOf(pids: readonly number[]): Memory {
  const statuses = pids.map((pid) => procFile(`${pid}/status`))
  const mb = (status: string, name: string): number =>
    Number(RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1] ?? 0) / 1024
  const summed_rss_mb = statuses.reduce((sum, status) => sum + mb(status, 'VmRSS'), 0)
  let memory_mb = summed_rss_mb
  for (const copies of Map.groupBy(statuses, (status) => status.split('\n')[0]).values()) {
    const [, ...shared] = copies.map((status) => mb(status, 'RssFile')).sort((a, b) => b - a)
    for (const pages of shared) memory_mb -= pages
  }
  return { memory_mb, summed_rss_mb }
}

/** Samples the resident memory of processes until the returned function is called, which gives the peak. */
export function watchMemory(pids: readonly number[]): () => Memory {
  let peak = memoryOf(pids)
  const sample = (): void => {
    const now = memoryOf(pids)
    if (now.memory_mb > peak.memory_mb) peak = now
  }
  const timer = setInterval(sample, SAMPLE_EVERY_MS).unref()
  return () => {
    clearInterval(timer)
    sample()
    return peak
  }
}

/** Microseconds of this process's CPU time, which the load of a busy machine hardly changes. */
export async function cpuMicros(work: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage()
  await work()
  const { user, system } = process.cpuUsage(before)
  return user + system
}
