import type { Queryable } from '@weir/runtime'
import { JOB_NAMES, type JobName } from '../catalog.ts'

export const STATUSES = ['waiting', 'queued', 'running', 'retrying', 'succeeded', 'declined', 'failed'] as const

/** `declined`: the job worked, and found that it should change nothing, as when a model fails a gate. */
export type Status = (typeof STATUSES)[number]

export interface Run {
  id: number
  job: JobName
  trigger: 'schedule' | 'manual' | 'backfill'
  status: Status
  /** The run that it depends on. */
  after_run: number | null
  /** Where the job's last success ended, once the run has begun. Null for all that came before. */
  interval_start: Date | null
  interval_end: Date
  from: string | null
  to: string | null
  silence: boolean
  attempts: number
  created_at: Date
  /** Of the latest attempt. */
  started_at: Date | null
  finished_at: Date | null
  duration_seconds: number | null
  /** What it waits for, what it did, or why it failed. */
  message: string | null
}

export interface LogLine {
  id: number
  at: Date
  line: string
}

export const RUN_COLUMNS = `id, job, trigger, status, after_run, interval_start, interval_end, from_date as "from",
  to_date as "to", silence, attempts, created_at, started_at, finished_at,
  extract(epoch from finished_at - started_at)::float8 as duration_seconds, message`

const LOG_PAGE_LINES = 1_000

export async function findRun(database: Queryable, id: number): Promise<Run | null> {
  return (await database.query(`select ${RUN_COLUMNS} from weir.job_runs where id = $1`, [id])).rows[0] ?? null
}

/** Newest first. */
export async function listRuns(
  database: Queryable,
  { job, status, before, limit }: { job?: JobName; status?: Status; before?: number; limit: number },
): Promise<Run[]> {
  const { rows } = await database.query(
    `select ${RUN_COLUMNS} from weir.job_runs
     where job = coalesce($1, job) and status = coalesce($2, status) and id < coalesce($3, id + 1)
     order by id desc limit $4`,
    [job, status, before, limit],
  )
  return rows
}

/** The newest run of each job that has one, in the order of the jobs. */
export async function lastRuns(database: Queryable): Promise<Run[]> {
  const { rows } = await database.query(
    `select run.* from unnest($1::text[]) with ordinality jobs (name, place),
     lateral (select ${RUN_COLUMNS} from weir.job_runs where job = name order by id desc limit 1) run order by place`,
    [JOB_NAMES],
  )
  return rows
}

/** A page of a run's log, from after the line with this id. */
export async function readLog(database: Queryable, runId: number, after: number): Promise<LogLine[]> {
  const { rows } = await database.query(
    `select id::float8, logged_at as at, line from weir.job_logs logs where run_id = $1 and id > $2
     order by logs.id limit ${LOG_PAGE_LINES}`,
    [runId, after],
  )
  return rows
}

/** Each job's newest success is kept, since its next run goes on from there. */
export async function deleteRunsBefore(database: Queryable, time: Date): Promise<number> {
  const { rowCount } = await database.query(
    `delete from weir.job_runs where finished_at < $1 and id not in (
       select max(id) from weir.job_runs where status = 'succeeded' and trigger <> 'backfill' group by job)`,
    [time],
  )
  return rowCount ?? 0
}
