import { fork } from 'node:child_process'
import { once } from 'node:events'
import type { Settings } from '@weir/books'
import type { Findings, Importer, ImportTask } from '@weir/console'
import { PRESET_NAMES } from '@weir/importer'
import { heldDates } from '@weir/quality'
import type { Config } from '@weir/runtime'
import { storedSettings } from '@weir/settings'
import { listImports, undoImport } from '../imports.ts'
import type { Parts } from '../parts.ts'
import { waitForAll } from '../wait.ts'
import { importCommand } from './import-command.ts'

/** How long a cancelled import has to finish the batch that is on its way. */
const STOP_MAX_MS = 10_000
const TABLES_MAX_MINUTES = 60

export interface ImportMessage {
  task: ImportTask
  config: Config
  dataDir: string
  settings: Settings
}

/**
 * Reading a file would hold up ingest, which shares this thread under `up`. It gets a process and not a thread,
 * since only a process can be stopped in the middle of a query, or run out of memory without taking Weir with it.
 */
async function runInProcess(
  message: ImportMessage,
  signal: AbortSignal,
  onFound: (found: Partial<Findings>) => void,
): Promise<void> {
  signal.throwIfAborted()
  const { dryRun, scratchDir } = message.task
  const child = fork(new URL('./import-process.ts', import.meta.url), {
    env: { ...process.env, TMPDIR: scratchDir },
    // Ctrl-C then reaches only the console, which stops it in turn.
    detached: true,
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  })
  let deadline: NodeJS.Timeout | undefined
  const stop = (): void => {
    child.kill(dryRun ? 'SIGKILL' : 'SIGTERM')
    deadline = setTimeout(() => child.kill('SIGKILL'), STOP_MAX_MS)
  }
  signal.addEventListener('abort', stop)
  try {
    // A process that cannot take the message has ended, which is reported below.
    child.on('message', onFound).send(message, () => {})
    const [code, killedBy] = await once(child, 'close')
    if (code !== 0) throw new Error(`the process that read the file ended with ${killedBy ?? `code ${code}`}`)
  } finally {
    signal.removeEventListener('abort', stop)
    clearTimeout(deadline)
  }
}

export function importerOf(parts: Parts): Importer {
  const { config, dataDir } = parts
  const settings = async (): Promise<Settings> => storedSettings(await parts.database())
  return {
    presets: PRESET_NAMES,
    streams: async () => (await parts.streams()).map(({ name }) => name),
    timezone: async () => (await settings()).timezone,
    list: (onBehind) => listImports(parts, onBehind),
    undo: async (importId) => void (await undoImport(parts, importId)),
    commandOf: importCommand,
    run: async (task, signal, onFound) =>
      runInProcess({ task, config, dataDir, settings: await settings() }, signal, onFound),
    async waitForTables(dates, onBehind) {
      const behind = await waitForAll(parts, { timeoutMs: TABLES_MAX_MINUTES * 60_000, onBehind })
      if (behind !== null) return `after ${TABLES_MAX_MINUTES} minutes, Weir was still waiting for ${behind}`
      const held = await heldDates(await parts.database())
      const own = held.find(({ date }) => dates !== null && date >= dates.from && date <= dates.to)
      return own ? `the quality gate holds ${own.date} back: ${own.reason}` : null
    },
  }
}
