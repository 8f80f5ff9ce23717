import type { Run } from '@weir/orchestrator'
import type { HeldDate } from '@weir/quality'
import { tableText } from '../output.ts'

const HELD_SHOWN_MAX = 20

const toMinute = (time: Date): string => `${time.toISOString().slice(0, 16).replace('T', ' ')} UTC`

export function showHeldDates(held: HeldDate[]): string {
  if (held.length === 0) return 'None.'
  const rows = held
    .slice(0, HELD_SHOWN_MAX)
    .map(({ date, since, reason }) => ({ date, since: toMinute(since), reason }))
  return tableText(rows) + (held.length > rows.length ? `\n…and ${held.length - rows.length} more.` : '')
}

export function showLastRuns(runs: Run[]): string {
  if (runs.length === 0) return 'None has run yet.'
  return tableText(
    runs.map((run) => ({
      job: run.job,
      run: run.id,
      status: run.status,
      at: toMinute(run.started_at ?? run.created_at),
      seconds: run.duration_seconds && Math.round(run.duration_seconds * 10) / 10,
      message: run.message,
    })),
  )
}
