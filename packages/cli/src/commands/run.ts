import {
  checkRequest,
  describeSchedule,
  findRun,
  JOB_NAMES,
  JOBS,
  jobNamed,
  type Run,
  type RunRequest,
  readLog,
  requestRun,
} from '@weir/orchestrator'
import { type Database, printable, serviceCopies, sleep, UserError } from '@weir/runtime'
import type { Command } from 'commander'
import { action, calendarDate } from '../command.ts'
import { printValue } from '../output.ts'

const POLL_MS = 150
/** Long enough for an orchestrator to be restarted, or for a reply to come from a Postgres that has been. */
const ABSENCE_MAX_MS = 60_000
const EXIT_CODES: Readonly<Record<string, number>> = { succeeded: 0, failed: 1, declined: 3 }

function afterHelp(): string {
  const jobs = JOB_NAMES.map((name) => {
    const { description, backfill, after } = JOBS[name]
    const when = describeSchedule(JOBS[name]) + (after ? `, after ${after}` : '')
    return [`  ${name} (${when})`, `${description}.`, ...(backfill ? [`With dates, it ${backfill}.`] : [])].join(
      '\n      ',
    )
  })
  return `
Jobs (batch_scoring keeps to its schedule only if WEIR_BATCH_SCORING is true):
${jobs.join('\n')}

The jobs that it depends on run first. After Ctrl-C the run goes on in the orchestrator.
Exits with 1 if the run fails, and with 3 if training ends without a new live model.`
}

async function hasOrchestrator(database: Database): Promise<boolean> {
  return (await serviceCopies(database)).some(({ name, state }) => name === 'orchestrator' && state !== 'silent')
}

/** Prints a run's log as it is written, and gives the run once it has ended. */
async function follow(database: Database, { id, job }: Run): Promise<Run> {
  const tell = (text: string): void => void process.stderr.write(`${job}: ${printable(text)}\n`)
  let [lastLine, told, seenAtMs] = [0, null as string | null, Date.now()]
  const startMs = Date.now()

  async function look(): Promise<Run> {
    const run = (await findRun(database, id)) as Run
    for (
      let page = await readLog(database, id, lastLine);
      page.length > 0;
      page = await readLog(database, id, lastLine)
    ) {
      for (const { line } of page) tell(line)
      lastLine = page.at(-1)?.id ?? lastLine
    }
    const isHeldUp = run.status === 'queued' && Date.now() - startMs > 3_000
    const state = isHeldUp ? 'queued behind another run of this job' : run.status === 'retrying' ? run.message : null
    if (state !== null && state !== told) tell(state)
    told = state
    if (await hasOrchestrator(database)) seenAtMs = Date.now()
    return run
  }

  for (; Date.now() - seenAtMs < ABSENCE_MAX_MS; await sleep(POLL_MS)) {
    const run = await look().catch(() => null)
    if (run?.finished_at) return run
  }
  throw new UserError(`the orchestrator has gone; run ${id} of ${job} goes on when it is back`, { exitCode: 1 })
}

export function define(command: Command): void {
  command
    .argument('<job>', 'one of the jobs below')
    .option('--from <date>', 'backfill from this date', calendarDate)
    .option('--to <date>', 'to this date, included', calendarDate)
    .option('--silence', "silence the job's alerts in Alertmanager while it runs")
    .addHelpText('after', afterHelp)
  action<RunRequest>(command, async (parts, { args, options, format }) => {
    const job = jobNamed(args[0] ?? '')
    checkRequest(job, options)
    const database = await parts.database()
    if (!(await hasOrchestrator(database))) {
      throw new UserError('the orchestrator is not running: start it with `weir up` or `weir serve orchestrator`', {
        exitCode: 1,
      })
    }
    const ended: Run[] = []
    for (const run of await requestRun(database, job, options, new Date())) ended.push(await follow(database, run))
    const run = ended.at(-1) as Run
    const took = run.duration_seconds === null ? '' : ` in ${run.duration_seconds.toFixed(1)} s`
    await printValue(format, run, `${job} ${run.status}${took} (run ${run.id}): ${printable(run.message ?? '')}`)
    return EXIT_CODES[run.status]
  })
}
