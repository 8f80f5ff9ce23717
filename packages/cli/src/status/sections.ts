import { lastRuns } from '@weir/orchestrator'
import { heldDates } from '@weir/quality'
import { describeError, within } from '@weir/runtime'
import { countLetters } from '../dead-letters/list.ts'
import { tableText } from '../output.ts'
import type { Parts } from '../parts.ts'
import { gatherConflicts, gatherRebuild, showConflicts, showRebuild } from './books.ts'
import { gatherFreshness, gatherLag, showFreshness, showLag } from './flow.ts'
import { showHeldDates, showLastRuns } from './jobs.ts'
import { gatherModel, showModel } from './model.ts'
import { gatherServices, showServices } from './services.ts'

const GATHER_MAX_MS = 30_000

interface Section {
  title: string
  gather(parts: Parts): Promise<unknown>
  show(data: never): string
}

function section<Data>(title: string, gather: (parts: Parts) => Promise<Data>, show: (data: Data) => string): Section {
  return { title, gather, show }
}

/** By the key of each in `weir status --format json`. */
const SECTIONS: Readonly<Record<string, Section>> = {
  services: section('Services', gatherServices, showServices),
  rebuild: section('Rebuild', gatherRebuild, showRebuild),
  lag: section('Lag', gatherLag, showLag),
  freshness: section('Freshness', gatherFreshness, showFreshness),
  dead_letters: section(
    'Dead letters',
    async (parts) => countLetters(await parts.lake()),
    ({ total, streams }) =>
      total === 0 ? 'None.' : tableText(Object.entries(streams).map(([stream, letters]) => ({ stream, letters }))),
  ),
  held_dates: section('Held dates', async (parts) => heldDates(await parts.database()), showHeldDates),
  conflicts: section('Conflicts', gatherConflicts, showConflicts),
  jobs: section('Jobs', async (parts) => lastRuns(await parts.database()), showLastRuns),
  model: section('Live model', gatherModel, showModel),
}

export interface Status {
  /** A section that could not be gathered is null here, and has its reason in `errors`. */
  sections: Record<string, unknown>
  errors: Record<string, string>
}

export async function gatherStatus(parts: Parts): Promise<Status> {
  const errors: Status['errors'] = {}
  const gathered = Object.entries(SECTIONS).map(async ([key, { gather }]) => {
    const data = await within(GATHER_MAX_MS, gather(parts)).catch((error) => {
      errors[key] = describeError(error)
      return null
    })
    return [key, data]
  })
  const sections = Object.fromEntries(await Promise.all(gathered))
  return { sections, errors }
}

export function showStatus({ sections, errors }: Status): string {
  const texts = Object.entries(SECTIONS).map(([key, { title, show }]) => {
    const text = key in errors ? `Unknown: ${errors[key]}` : show(sections[key] as never)
    return `${title}\n${text.replace(/^/gm, '  ')}`
  })
  return texts.join('\n\n')
}
