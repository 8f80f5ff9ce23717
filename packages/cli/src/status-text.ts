import type { LetterCounts } from '@weir/operations/dead-letters/list'
import type { Conflicts } from '@weir/operations/status/conflicts'
import type { Freshness } from '@weir/operations/status/freshness'
import type { Lag } from '@weir/operations/status/lag'
import type { LiveModel } from '@weir/operations/status/model'
import type { Rebuild } from '@weir/operations/status/rebuild'
import type { Sections, Status } from '@weir/operations/status/sections'
import type { ServiceStatus } from '@weir/operations/status/services'
import type { HeldDate } from '@weir/quality'
import { tableText } from './output.ts'

const CONFLICTS_SHOWN_MAX = 20
const HELD_SHOWN_MAX = 20
const AGE_UNITS = [
  ['d', 86_400],
  ['h', 3_600],
  ['min', 60],
] as const

const HEADLINES: Record<Rebuild['reason'], string> = {
  upgrade: 'Upgrading: the figures that an earlier release stored are being corrected.',
  settings: 'The settings have changed, and the figures are being computed again.',
  replay: 'A replay is computing the figures again.',
  undo: 'An import is being undone.',
}

const UNDO_STEPS: Record<NonNullable<Rebuild['phase']>, string> = {
  finding: 'Silver is looking for its rows.',
  removing: 'Silver is taking its rows out.',
  restoring: 'Silver is restoring the versions that it had replaced.',
}

function showServices(services: readonly ServiceStatus[]): string {
  return tableText(services.map(({ name, state, url, problem }) => ({ service: name, state, url, problem })))
}

function showRebuild(rebuild: Rebuild | null): string {
  if (rebuild === null) return 'None under way.'
  const step = {
    waiting: 'Silver has yet to begin.',
    silver: rebuild.phase
      ? UNDO_STEPS[rebuild.phase]
      : `Silver has read ${rebuild.records_read} of ${rebuild.records} records.`,
    gold: 'Silver is done.',
  }[rebuild.stage]
  return `${HEADLINES[rebuild.reason]}\n${step} Gold has old figures until \`weir wait\` returns.`
}

function showLag(lags: readonly Lag[]): string {
  const table = tableText(
    lags.map(({ group, records, topics }) => ({ group, records, in: Object.keys(topics).join(', ') })),
  )
  const marks = lags.find((lag) => lag.marks)?.marks
  return marks ? `${table}\nSilver has yet to derive the rows of ${marks} changed keys.` : table
}

function ago(seconds: number): string {
  const [unit, length] = AGE_UNITS.find(([, size]) => seconds >= 2 * size) ?? ['s', 1]
  return `${Math.floor(seconds / length)} ${unit} ago`
}

function showFreshness(tables: readonly Freshness[]): string {
  if (tables.length === 0) return 'No events yet.'
  return tableText(tables.map(({ table, version, age_seconds }) => ({ table, version, written: ago(age_seconds) })))
}

function showLetters({ total, streams }: LetterCounts): string {
  return total === 0 ? 'None.' : tableText(Object.entries(streams).map(([stream, letters]) => ({ stream, letters })))
}

function orderText({
  total_amount,
  currency,
  created_ts,
  merchant_id,
}: Conflicts['orders'][number]['standing']): string {
  return `${total_amount} ${currency}, ${created_ts}${merchant_id === null ? '' : `, ${merchant_id}`}`
}

function showConflicts({ total, orders }: Conflicts): string {
  if (total === 0) return 'None.'
  const rows = orders.slice(0, CONFLICTS_SHOWN_MAX).map(({ order_id, standing, replaced }) => ({
    order_id,
    counted: orderText(standing),
    replaced: orderText(replaced),
  }))
  const ids = total === 1 ? '1 order id was' : `${total} order ids were`
  const more = total > rows.length ? [`…and ${total - rows.length} more.`] : []
  const advice = `${ids} sent again with another time or merchant. If they are different orders, give each its own id.`
  return [advice, tableText(rows), ...more].join('\n')
}

const toMinute = (time: Date): string => `${time.toISOString().slice(0, 16).replace('T', ' ')} UTC`

export function showHeldDates(held: HeldDate[]): string {
  if (held.length === 0) return 'None.'
  const rows = held
    .slice(0, HELD_SHOWN_MAX)
    .map(({ date, since, reason }) => ({ date, since: toMinute(since), reason }))
  return tableText(rows) + (held.length > rows.length ? `\n…and ${held.length - rows.length} more.` : '')
}

function showLastRuns(runs: Sections['jobs']): string {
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

function showModel({ version, source, metrics }: LiveModel): string {
  if (source === 'starter') return `${version}, fitted to generated data. \`weir train\` fits one to yours.`
  if (metrics === null) return `${version}, ${source}.`
  return `${version}: ROC AUC ${metrics.roc_auc.toFixed(3)}, average precision ${metrics.average_precision.toFixed(3)}.`
}

const SECTIONS: { [Key in keyof Sections]: [title: string, show: (data: Sections[Key]) => string] } = {
  services: ['Services', showServices],
  rebuild: ['Rebuild', showRebuild],
  lag: ['Lag', showLag],
  freshness: ['Freshness', showFreshness],
  dead_letters: ['Dead letters', showLetters],
  held_dates: ['Held dates', showHeldDates],
  conflicts: ['Conflicts', showConflicts],
  jobs: ['Jobs', showLastRuns],
  model: ['Live model', showModel],
}

export function showStatus({ sections, errors }: Status): string {
  const texts = Object.entries(SECTIONS).map(([key, [title, show]]) => {
    const text = key in errors ? `Unknown: ${errors[key]}` : show(sections[key as keyof Sections] as never)
    return `${title}\n${text.replace(/^/gm, '  ')}`
  })
  return texts.join('\n\n')
}
