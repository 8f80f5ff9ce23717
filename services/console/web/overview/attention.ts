import { html, type TemplateResult } from 'lit-html'
import type { Headlines, Job, Pipeline } from '../../src/api.ts'
import { badge, card, type Tone } from '../components.ts'
import { counted, dateRange, duration, listed, number } from '../format.ts'
import type { Reading } from '../polled-route.ts'
import { conflictsText, untilRebuilt } from '../warnings.ts'

/** The objective of the service level. */
const LAG_MAX = 10_000
/** Gold pauses for up to half of this time between two passes. */
const BEHIND_MAX_SECONDS = 60
/** Silver's rows wait this long for a lake commit by design, and gold has them meanwhile. */
const SILVER_DELAY_SECONDS = 600
const NAMES_SHOWN_MAX = 3
const WORST_FIRST: readonly Tone[] = ['bad', 'warn', 'plain', 'good']

/** `plain` is for a check that has not answered yet. */
type Finding = [tone: Tone, text: string]
type Check = { name: string; link: string; tone: Tone; text: string }

const UNREAD: Finding = ['warn', 'Cannot be read']

function some(names: string[]): string {
  const more = names.length - NAMES_SHOWN_MAX
  return listed(more > 0 ? [...names.slice(0, NAMES_SHOWN_MAX), `${number(more)} more`] : names)
}

function services({ stages }: Pipeline): Finding {
  const down = stages.filter(({ ready }) => !ready).map(({ name }) => name)
  if (down.length > 0) return ['bad', `Down: ${some(down)}`]
  const weak = stages.filter(({ problem }) => problem !== null).map(({ name }) => name)
  return weak.length > 0 ? ['warn', `A copy is not ready: ${some(weak)}`] : ['good', 'All are ready']
}

function lag({ stages, unread }: Pipeline): Finding {
  if (unread.includes('lag')) return UNREAD
  const [worst] = stages.toSorted((a, b) => (b.lag ?? 0) - (a.lag ?? 0))
  if (!worst?.lag) return ['good', 'None in the event log']
  return [worst.lag < LAG_MAX ? 'good' : 'warn', `${worst.name} is ${counted(worst.lag, 'record')} behind`]
}

/** Gold reads silver's tables and not the log, so consumer lag cannot show that it is stuck. */
function figures({ rebuild, secondsBehind, unread }: Pipeline): Finding {
  if (rebuild !== null) return ['warn', `Out of date ${untilRebuilt(rebuild)}`]
  if (secondsBehind === null || unread.includes('rebuild')) return UNREAD
  const isSilverLate = secondsBehind.silver >= SILVER_DELAY_SECONDS + BEHIND_MAX_SECONDS
  const name = isSilverLate && secondsBehind.silver > secondsBehind.gold ? 'silver' : 'gold'
  const seconds = Math.floor(secondsBehind[name])
  if (seconds === 0) return ['good', 'Up to date']
  return [seconds < BEHIND_MAX_SECONDS ? 'good' : 'warn', `${name} is ${duration(seconds)} behind`]
}

function sharedIds({ conflicts }: Pipeline): Finding {
  if (conflicts === null) return UNREAD
  return conflicts.total > 0 ? ['warn', conflictsText(conflicts.total)] : ['good', 'None']
}

function letters({ deadLetters }: Pipeline): Finding {
  if (deadLetters === null) return UNREAD
  return deadLetters > 0 ? ['warn', `${counted(deadLetters, 'event')} in no figure`] : ['good', 'None']
}

function held({ heldDates, unread }: Pipeline): Finding {
  if (unread.includes('heldDates')) return UNREAD
  const dates = heldDates.map(({ date }) => date).toReversed()
  return dates.length > 0 ? ['bad', `Figures are out of date for ${some(dates)}`] : ['good', 'None']
}

function failed(jobs: Job[]): Finding {
  const whose = (status: string): string[] =>
    jobs.filter(({ last_run }) => last_run?.status === status).map(({ name }) => name)
  const [ended, retrying] = [whose('failed'), whose('retrying')]
  if (ended.length > 0) return ['bad', `Failed: ${some(ended)}`]
  return retrying.length > 0 ? ['warn', `Trying again: ${some(retrying)}`] : ['good', 'None has failed']
}

function rates(headlines: Headlines | null): Finding {
  if (!headlines?.revenue.reportingCurrency) return ['good', 'Nothing is converted']
  if (!headlines.unconverted) return ['warn', 'Gold has no total yet']
  const { orders, currencies, dates } = headlines.unconverted
  if (dates === null) return ['good', 'None is missing']
  const what = orders > 0 ? counted(orders, 'order') : 'refunds'
  return ['warn', `Missing for ${some(currencies)}, ${dateRange(dates)}: the total leaves out ${what}`]
}

function check<T>(name: string, link: string, reading: Reading<T>, judge: (value: T) => Finding): Check {
  if (reading === null) return { name, link, tone: 'plain', text: 'Checking…' }
  const [tone, text] =
    'value' in reading ? judge(reading.value) : ['warn' as const, `Cannot be read: ${reading.problem}`]
  return { name, link, tone, text }
}

function verdict(checks: Check[]): TemplateResult {
  const count = checks.filter(({ tone }) => tone === 'bad' || tone === 'warn').length
  if (count > 0) return badge(`${count} to look at`, checks[0]?.tone ?? 'warn')
  return checks.every(({ tone }) => tone === 'good') ? badge('Nothing', 'good') : badge('Checking…', 'plain')
}

/**
 * Service levels are not among the checks: they count from each service's start, so one large import would warn
 * for days.
 */
function levels(pipeline: Reading<Pipeline>): TemplateResult {
  const missed = pipeline && 'value' in pipeline ? pipeline.value.levels.filter(({ met }) => met === false).length : 0
  const text = missed > 0 ? `: ${missed} missed since the start` : ' are in the pipeline view'
  return html`<p class="muted after-checks"><a href="#pipeline">Service levels</a>${text}</p>`
}

/** Every check has a line, so that a check that could not be made is never mistaken for a pass. */
export function attention(
  pipeline: Reading<Pipeline>,
  jobs: Reading<Job[]>,
  headlines: Reading<Headlines | null>,
): TemplateResult {
  const checks = [
    check('Services', '#pipeline', pipeline, services),
    check('Lag', '#pipeline', pipeline, lag),
    check('Figures', '#pipeline', pipeline, figures),
    check('Held dates', '#pipeline', pipeline, held),
    check('Conflicts', '#pipeline', pipeline, sharedIds),
    check('Dead letters', '#letters', pipeline, letters),
    check('Jobs', '#jobs', jobs, failed),
    check('Exchange rates', '#revenue?currency=total&span=all', headlines, rates),
  ].toSorted((a, b) => WORST_FIRST.indexOf(a.tone) - WORST_FIRST.indexOf(b.tone))
  const line = ({ name, link, tone, text }: Check): TemplateResult =>
    html`<li class=${tone}><a class="state" href=${link}>${name}</a><span>${text}</span></li>`
  return card('Needs attention', html`<ul class="checks">${checks.map(line)}</ul>${levels(pipeline)}`, verdict(checks))
}
