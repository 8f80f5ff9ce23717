// Checks or imports one uploaded file for the console, and tells its parent what it finds.
import { once } from 'node:events'
import type { Findings } from '@weir/console'
import { describeFile, type ImportOptions, type IngestClient, importFile, QuestionError } from '@weir/importer'
import { createLogger, describeError } from '@weir/runtime'
import { connectIngest } from '../ingest-client.ts'
import { Parts } from '../parts.ts'
import type { ImportMessage } from './importer.ts'

const REFUSALS_SHOWN_MAX = 20
const NOTES_SHOWN_MAX = 50
const PROGRESS_EVERY_MS = 200

// Not `exit`, which would wait for a query of DuckDB to end.
process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'))
const stopping = new AbortController()
process.once('SIGTERM', () => stopping.abort())

const [{ task, config, dataDir, settings }] = (await once(process, 'message')) as [ImportMessage]
const { signal } = stopping
const logger = createLogger('console', config.logLevel, config.logFormat)
const parts = new Parts({ config, dataDir, logger, role: 'command' })
const notes = new Set<string>()
const refused: Findings['refused'] = []
let progress: Findings['progress'] = { done: 0, total: null }
let toldAtMs = 0
let client: IngestClient | undefined

function tell(found: Partial<Findings>): Promise<unknown> {
  toldAtMs = performance.now()
  return new Promise((resolve) => process.send?.({ notes: [...notes], refused, progress, ...found }, resolve))
}

function note(text: string): void {
  if (notes.size < NOTES_SHOWN_MAX) notes.add(text)
  void tell({})
}

async function connect(): Promise<IngestClient> {
  client ??= await connectIngest(parts, { signal, onWait: (reason) => note(`${reason}; waiting`) })
  return client
}

async function read(): Promise<Partial<Findings>> {
  const { path: file, name, dryRun, choices } = task
  const { bookTestEvents } = config
  const options: ImportOptions = { ...choices, file, name, dryRun, settings, bookTestEvents, signal }
  if (dryRun) await tell({ description: await describeFile(connect, options) })
  const sums = await importFile(connect, {
    ...options,
    onNote: note,
    onStarted: (import_id) => void tell({ import_id }),
    onRefused({ row, reason }) {
      if (refused.length < REFUSALS_SHOWN_MAX) refused.push({ row, reason })
    },
    onProgress(done, total) {
      progress = { done, total }
      if (performance.now() - toldAtMs >= PROGRESS_EVERY_MS) void tell({})
    },
  })
  return { sums }
}

await tell(
  await read().catch((error) =>
    error instanceof QuestionError ? { questions: error.questions } : { fault: describeError(error) },
  ),
)
process.exit(0)
