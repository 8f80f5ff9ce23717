import { countJobRuns } from '@weir/progress'
import { type Database, describeError, within } from '@weir/runtime'
import type { Pipeline, Stage } from './api.ts'
import { type Backend, bearer, type ServiceInstance } from './backend.ts'
import { JOB_DAYS, serviceLevels } from './levels.ts'
import { Samples } from './samples.ts'
import { sharedResult } from './shared-result.ts'

const ANSWER_MAX_MS = 5_000
const PIPELINE_CACHE_MS = 1_000
const POSTGRES_CACHE_MS = 5_000
const LAKE_CACHE_MS = 10_000

/** The counter of each service's work. */
const HANDLED: Readonly<Record<string, string>> = {
  ingest: 'weir_ingest_accepted_total',
  bronze: 'weir_sink_records_total',
  silver: 'weir_sink_records_total',
  streams: 'weir_sink_records_total',
  scoring: 'weir_predictions_total',
}

type Lag = Awaited<ReturnType<Backend['lag']>>

async function scrape(backend: Backend, url: string): Promise<string> {
  const signal = AbortSignal.timeout(ANSWER_MAX_MS)
  const reply = await fetch(`${url}/metrics`, { headers: bearer(backend, 'read'), signal })
  const page = await reply.text()
  if (!reply.ok) throw new Error(`it answered ${reply.status}`)
  return page
}

function stageOf(name: string, copies: ServiceInstance[], samples: Samples, lags: Lag | null): Stage {
  const live = copies.filter(({ state }) => state === 'ready' || state === 'unready')
  const groups = lags?.filter(({ service }) => service === name) ?? []
  const counter = HANDLED[name]
  return {
    name,
    copies: live.length,
    ready: live.some(({ state }) => state === 'ready'),
    problem: live.length === 0 ? 'not running' : (live.find(({ problem }) => problem !== null)?.problem ?? null),
    handled: counter ? samples.sum(counter, { service: name }) : null,
    lag: groups.length > 0 ? groups.reduce((sum, { records }) => sum + records, 0) : null,
  }
}

/** The delays that the alert `TablesBehind` measures. For gold, only the tables with revenue count. */
function secondsBehind(samples: Samples): Pipeline['secondsBehind'] {
  const silver = [
    ...samples.values('weir_silver_outbox_age_seconds'),
    ...samples.values('weir_silver_marks_age_seconds', { work: 'on time' }),
  ]
  // Only the copy of gold that made the last pass knows of that pass, so the lowest value is the right one.
  const gold = samples.values('weir_gold_behind_seconds', { part: 'dates' })
  return silver.length > 0 && gold.length > 0 ? { silver: Math.max(...silver), gold: Math.min(...gold) } : null
}

/**
 * Returns a function that reads the pipeline's state on demand. If one reading fails, the others are still
 * returned.
 */
export function watchPipeline(backend: Backend, database: Database): () => Promise<Pipeline> {
  // Requests share each reading, so that a call that hangs is not repeated meanwhile.
  const ask = {
    services: sharedResult(0, backend.services),
    lag: sharedResult(0, backend.lag),
    held: sharedResult(0, backend.heldDates),
    rebuild: sharedResult(POSTGRES_CACHE_MS, backend.rebuild),
    conflicts: sharedResult(POSTGRES_CACHE_MS, backend.conflicts),
    tables: sharedResult(LAKE_CACHE_MS, backend.tables),
    letters: sharedResult(LAKE_CACHE_MS, backend.countLetters),
    jobs: sharedResult(LAKE_CACHE_MS, () => countJobRuns(database, JOB_DAYS)),
  }

  return sharedResult(PIPELINE_CACHE_MS, async () => {
    const problems: string[] = []
    const attempt = <T>(what: string, work: Promise<T>): Promise<T | null> =>
      within(ANSWER_MAX_MS, work).catch((error) => {
        problems.push(`Cannot read ${what}: ${describeError(error)}`)
        return null
      })
    const copies = await within(ANSWER_MAX_MS, ask.services())
    const urls = [...new Set(copies.flatMap(({ url, state }) => (url && state !== 'silent' ? url : [])))].sort()
    const atMs = Date.now()
    const [pages, lags, heldDates, rebuild, conflicts, tables, letters, jobs] = await Promise.all([
      Promise.all(urls.map(async (url) => (await attempt(`the metrics of ${url}`, scrape(backend, url))) ?? '')),
      attempt('the lag', ask.lag()),
      attempt('the held dates', ask.held()),
      attempt('whether a rebuild is under way', ask.rebuild()),
      attempt('the conflicts', ask.conflicts()),
      attempt("the lake's tables", ask.tables()),
      attempt('the dead letters', ask.letters()),
      attempt('the job runs', ask.jobs()),
    ])
    const samples = new Samples(pages)
    const starts = pages.map((page) => /^process_start_time_seconds (\d+)/m.exec(page)?.[1])
    const isIngestReady = copies.some(({ name, state }) => name === 'ingest' && state === 'ready')
    return {
      atMs,
      sources: starts.join(),
      stages: [...Map.groupBy(copies, ({ name }) => name)].map(([name, own]) => stageOf(name, own, samples, lags)),
      levels: serviceLevels(samples, lags && Math.max(0, ...lags.map(({ records }) => records)), jobs, isIngestReady),
      tables: tables ?? [],
      heldDates: heldDates ?? [],
      secondsBehind: secondsBehind(samples),
      rebuild: rebuild?.reason ?? null,
      conflicts,
      deadLetters: letters && Object.values(letters).reduce((sum, count) => sum + count, 0),
      problems,
      unread: (['lag', 'tables', 'heldDates', 'rebuild'] as const).filter(
        (name) => !{ lag: lags, tables, heldDates, rebuild }[name],
      ),
    }
  })
}
