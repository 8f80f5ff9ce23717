import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { isTimezone, type Stream, streamNamed } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import { firstRows } from './batches.ts'
import { lacksColumn } from './column-check.ts'
import { ecbRates } from './ecb-rates.ts'
import { isEncoding } from './encoding.ts'
import type { IngestClient } from './ingest-client.ts'
import type { Scratch } from './input.ts'
import { expectation, wishesOf } from './mapping.ts'
import { didYouMean } from './nearest.ts'
import { openTable } from './open-table.ts'
import type { ImportOptions } from './options.ts'
import { type Output, type Plan, planOf } from './plan.ts'
import type { Match } from './presets/match.ts'
import { QuestionError } from './question.ts'
import type { Note, Table, TableRow } from './table.ts'

const SAMPLE_ROWS = 2_000
/** A preset is known by this many of the first rows. */
const MATCHED_ROWS = 200

/** Called only once ingest is needed, so that a file's faults are told even while Weir is not running. */
export type Connect = () => Promise<IngestClient>

export interface OpenFile {
  stream: Stream
  table: Table
  /** Its first rows. */
  sample: TableRow[]
  plan: Plan
  scratch: Scratch
  /** Says each thing once. */
  note: Note
}

async function findStream(connect: Connect, name: string): Promise<Stream> {
  const builtIn = streamNamed(name)
  if (builtIn) return builtIn
  const streams = await (await connect()).streams()
  const names = streams.map((stream) => stream.name)
  const stream = streamNamed(name, streams)
  if (stream) return stream
  throw new UserError(`there is no stream ${name}${didYouMean(name, names)}; the streams are ${names.join(', ')}`)
}

function checkFlags({ timezone, encoding }: ImportOptions): void {
  if (timezone !== undefined && !isTimezone(timezone)) {
    const advice = didYouMean(timezone, Intl.supportedValuesOf('timeZone')) || ', such as Europe/Berlin'
    throw new UserError(`--timezone ${timezone} is not the IANA name of a time zone${advice}`)
  }
  if (encoding !== undefined && !isEncoding(encoding)) {
    throw new UserError(`--encoding ${encoding} is not a known encoding, such as utf-8, windows-1251 or shift_jis`)
  }
}

export function nameOf({ name, file }: ImportOptions): string {
  return name ?? (file === '-' ? 'standard input' : file)
}

/** Gives a handler that puts the file's name before a fault of the file, and gives that fault this exit code. */
export function naming(options: ImportOptions, exitCode: number): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof UserError) || error.exitCode !== 2) throw error
    const message = `${nameOf(options)}: ${error.message}`
    throw error instanceof QuestionError && exitCode === 2
      ? new QuestionError(error.questions, message)
      : new UserError(message, { exitCode })
  }
}

/** A file that fits the stream as it is, or whose columns the user has chosen, is read so, whoever exported it. */
async function recognised(
  byHand: Output,
  options: ImportOptions,
  columns: string[],
  rows: TableRow[],
  note: Note,
): Promise<Match | undefined> {
  const isChosen = Boolean(options.map?.length || options.compute?.length)
  const { name } = byHand.stream
  if (!['orders', 'payments', 'refunds'].includes(name) || !(isChosen || lacksColumn(byHand, columns))) return undefined
  const match = await (await import('./presets/match.ts')).recognise(rows)
  if (!match || (name !== 'orders' && !match.layout.events.some(({ stream }) => stream === name))) return undefined
  if (!isChosen) return match
  note(
    `this looks like ${match.layout.title}; --preset ${match.preset} knows which of its rows are sales, and takes its refunds too`,
  )
  return undefined
}

/** Opens the file and plans its rows. The temporary folder lasts until `work` has ended. */
export async function withFile<T>(
  connect: Connect,
  options: ImportOptions,
  work: (file: OpenFile) => Promise<T>,
): Promise<T> {
  checkFlags(options)
  const stream = await findStream(connect, options.stream)
  const wishes = wishesOf(stream, options)
  const named = options.preset === undefined || options.preset === 'none' ? undefined : options.preset
  // Its YAML parser and schema take time to load, which most imports need not pay.
  const preset = named === undefined ? undefined : await (await import('./presets/format.ts')).loadPreset(named)
  const said = new Set<string>()
  const note: Note = (text) => {
    if (!said.has(text)) options.onNote?.(text)
    said.add(text)
  }
  let folder: Promise<string> | undefined
  const scratch: Scratch = () => {
    folder ??= mkdtemp(join(tmpdir(), 'weir-import-'))
    return folder
  }

  async function open(): Promise<OpenFile> {
    const { encoding, sheet, signal } = options
    const isKnown = expectation(
      stream,
      wishes,
      options.where ?? '',
      preset?.layouts.flatMap(({ header }) => header) ?? [],
    )
    const opened = await openTable(options.file, { encoding, sheet, isKnown, scratch, note, signal })
    const table = (stream.name === 'fx_rates' && !preset && ecbRates(opened, wishes, note)) || opened
    const sample = await firstRows(table, SAMPLE_ROWS)
    const columns = [...new Set(table.columns ?? sample.flatMap(({ names }) => names))]
    const header: TableRow = { number: 0, names: columns, values: [], text: '', fault: null }
    const rows = [header, ...sample.slice(0, MATCHED_ROWS)]
    const planBy = (match: Match | undefined): Plan => planOf(stream, wishes, options, match, columns)
    let plan = planBy(preset && (await import('./presets/match.ts')).layoutOf(preset, rows))
    const found =
      options.preset === undefined && (await recognised(plan.outputs[0] as Output, options, columns, rows, note))
    if (found) plan = planBy(found)
    const { match } = plan
    if (match) {
      note(`read as ${match.layout.title} (--preset ${match.preset})`)
      if (wishes.mapped.has('currency') || wishes.computed.has('currency'))
        note("the currency is not the preset's, so each of its amounts, refunds too, must be given in that currency")
      if (match.layout.note) note(match.layout.note)
    }
    return { stream, table, sample, plan, scratch, note }
  }

  try {
    return await work(await open().catch(naming(options, 2)))
  } finally {
    if (folder) await rm(await folder, { recursive: true, force: true })
  }
}
