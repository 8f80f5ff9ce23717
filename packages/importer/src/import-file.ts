import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { isTimezone, type Stream, streamNamed } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import { type ConvertOptions, converterOf } from './convert.ts'
import { ecbRates } from './ecb-rates.ts'
import { isEncoding } from './encoding.ts'
import type { IngestClient } from './ingest-client.ts'
import type { Scratch } from './input.ts'
import { checkColumns, isExpected, targetsOf, type Wishes, wishesOf } from './mapping.ts'
import { didYouMean } from './nearest.ts'
import { openTable } from './open-table.ts'
import { type RefusedRow, type Sent, sendRows } from './send-rows.ts'
import { surveyTable } from './survey.ts'
import type { Note, Table } from './table.ts'
import { UnreadValues } from './unread-values.ts'

const COLUMNS_NAMED_MAX = 10

export interface ImportOptions extends ConvertOptions {
  stream: string
  /** `-` is standard input. */
  file: string
  /** Each as `field=Column`. */
  map?: readonly string[] | undefined
  /** Each as `field=value`. */
  set?: readonly string[] | undefined
  encoding?: string | undefined
  /** Rows a second. */
  rate?: number | undefined
  restamp?: boolean | undefined
  /** Ends the import after the batch that is on its way, with the signal's reason. */
  signal?: AbortSignal | undefined
  /** Something was assumed that the user should know of. */
  onNote?: Note
  onRefused?(row: RefusedRow): void
  /** `total` is null during the first reading, which counts the rows. */
  onProgress?(done: number, total: number | null): void
}

export interface ImportResult extends Sent {
  rows: number
}

/** Called only once ingest is needed, so that a file's faults are told even while Weir is not running. */
type Connect = () => Promise<IngestClient>

interface Prepared {
  table: Table
  rows: number
  convert: ReturnType<typeof converterOf>
  unread: UnreadValues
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

/** All that can make a file unusable is found here, before a row is sent. */
async function prepare(stream: Stream, wishes: Wishes, options: ImportOptions, scratch: Scratch): Promise<Prepared> {
  const { onNote: note = () => {}, encoding, signal } = options
  const isKnown = (name: string): boolean => isExpected(stream, wishes, name)
  const opened = await openTable(options.file, { encoding, isKnown, scratch, note, signal })
  const table = (stream.name === 'fx_rates' && ecbRates(opened, wishes, note)) || opened
  let spare = table.columns && checkColumns(stream, wishes, table.columns, note)
  const survey = await surveyTable(
    table,
    stream.fields,
    (column) => targetsOf(stream, wishes, column, table.columns ?? []),
    (rows) => {
      signal?.throwIfAborted()
      options.onProgress?.(rows, null)
    },
  )
  spare ??= survey.uses.size > 0 ? checkColumns(stream, wishes, [...survey.uses.keys()], note) : []
  const unread = new UnreadValues()
  const convert = converterOf({ stream, wishes, survey, delimiter: table.delimiter, unread }, options, note)
  if (survey.rows === 0) note('the file has no rows')
  else if (spare.length > 0) {
    const named = spare.slice(0, COLUMNS_NAMED_MAX).join(', ') + (spare.length > COLUMNS_NAMED_MAX ? ', …' : '')
    note(`kept in bronze only, as no field of ${stream.name}: ${named}`)
  }
  return { table, rows: survey.rows, convert, unread }
}

/** Sends a file's rows to ingest. A `UserError` with exit code 2 means that nothing was sent. */
export async function importFile(connect: Connect, options: ImportOptions): Promise<ImportResult> {
  checkFlags(options)
  const stream = await findStream(connect, options.stream)
  const wishes = wishesOf(stream, options.map ?? [], options.set ?? [], options.restamp ?? false)
  const file = options.file === '-' ? 'standard input' : options.file
  const about = (exitCode: number) => (error: unknown) => {
    if (!(error instanceof UserError) || error.exitCode !== 2) throw error
    throw new UserError(`${file}: ${error.message}`, { exitCode })
  }
  let folder: Promise<string> | undefined
  const scratch: Scratch = () => {
    folder ??= mkdtemp(join(tmpdir(), 'weir-import-'))
    return folder
  }
  try {
    const { table, rows, convert, unread } = await prepare(stream, wishes, options, scratch).catch(about(2))
    const result = { rows, accepted: 0, rejected: 0 }
    options.onProgress?.(0, rows)
    await sendRows(table.batches(), {
      client: await connect(),
      stream,
      file: basename(file),
      convert,
      rowsPerSecond: options.rate,
      signal: options.signal,
      onSent({ accepted, rejected }, refused) {
        result.accepted += accepted
        result.rejected += rejected
        for (const row of refused) options.onRefused?.(row)
        options.onProgress?.(result.accepted + result.rejected, rows)
      },
    }).catch(about(1))
    for (const text of unread.notes()) options.onNote?.(text)
    if (result.accepted + result.rejected === rows) return result
    throw new UserError(`${file} changed while it was read; import it again`, { exitCode: 1 })
  } finally {
    if (folder) await rm(await folder, { recursive: true, force: true })
  }
}
