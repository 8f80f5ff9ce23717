import { randomUUID } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { mkdir, readdir, rm, stat } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { afterExit, type Logger } from '@weir/runtime'
import type { Importer } from './platform.ts'
import { Refusal } from './refusal.ts'
import { Slots } from './slots.ts'
import { UploadedFile } from './upload.ts'

export const UPLOAD_BYTES_MAX = 1_000_000_000
const UPLOADS_MAX = 8
const READ_AT_ONCE_MAX = 2
const UNUSED_MAX_MS = 3_600_000
/** Copies can share the folder, so one that starts takes only what no copy can still be using. */
const ABANDONED_AFTER_MS = 24 * 3_600_000
const FOLDER_PREFIX = 'upload-'
/** All that is kept of the user's name for a file, since it settles the format where the content does not. */
const ENDING = /\.[a-z]{1,7}(\.gz)?$/i

interface Kept {
  file: UploadedFile
  expiry: NodeJS.Timeout
  removeFolder(): Promise<void>
}

/** The files that this copy of the console holds. */
export class Uploads {
  readonly #parent: string
  readonly #importer: Importer
  readonly #logger: Logger
  readonly #slots = new Slots(READ_AT_ONCE_MAX)
  /** The one that was used last comes last. */
  readonly #kept = new Map<string, Kept>()
  #arriving = 0

  constructor(parent: string, importer: Importer, logger: Logger) {
    this.#parent = resolve(parent)
    this.#importer = importer
    this.#logger = logger
  }

  /** Stores a request's body, which HTTP holds to the length that it stated. */
  async add(name: string, bytes: number, body: Readable): Promise<UploadedFile> {
    if (bytes > UPLOAD_BYTES_MAX) {
      throw new Refusal(413, `the console takes files of up to ${UPLOAD_BYTES_MAX / 1e9} GB; use \`weir import\``)
    }
    this.#makeRoom()
    const id = randomUUID()
    const folder = join(this.#parent, FOLDER_PREFIX + id)
    const path = join(folder, `file${ENDING.exec(name)?.[0] ?? ''}`)
    const callOff = afterExit('rm -rf -- "$1"', [folder])
    const removeFolder = (): Promise<void> =>
      rm(folder, { recursive: true, force: true }).then(callOff, (err) =>
        this.#logger.warn({ err }, 'an upload could not be removed'),
      )
    this.#arriving++
    try {
      await mkdir(this.#parent, { recursive: true })
      await mkdir(folder, { mode: 0o700 })
      await pipeline(body, createWriteStream(path, { mode: 0o600 }))
    } catch (cause) {
      await removeFolder()
      throw new Error('the file could not be stored', { cause })
    } finally {
      this.#arriving--
    }
    const file = new UploadedFile({ id, name, bytes, path }, this.#importer, this.#slots)
    const expiry = setTimeout(() => (file.isBusy ? expiry.refresh() : this.remove(id)), UNUSED_MAX_MS).unref()
    this.#kept.set(id, { file, expiry, removeFolder })
    return file
  }

  /** Counts as a use. */
  find(id: string): UploadedFile | undefined {
    const kept = this.#kept.get(id)
    if (!kept) return undefined
    this.#kept.delete(id)
    this.#kept.set(id, kept)
    kept.expiry.refresh()
    return kept.file
  }

  /** The id of the upload from which this import is being sent. */
  sending(importId: string): string | null {
    const views = this.#kept.values().map(({ file }) => file.view)
    return views.find(({ state, import_id }) => state === 'sending' && import_id === importId)?.id ?? null
  }

  async remove(id: string): Promise<void> {
    const kept = this.#kept.get(id)
    if (!kept) return
    this.#kept.delete(id)
    clearTimeout(kept.expiry)
    await kept.file.cancel('the file was removed')
    await kept.removeFolder()
  }

  /** What a power cut, or a container that was killed, has left behind. */
  async removeAbandoned(): Promise<void> {
    const names = await readdir(this.#parent).catch(() => [])
    for (const name of names.filter((each) => each.startsWith(FOLDER_PREFIX))) {
      const folder = join(this.#parent, name)
      // Another copy may be removing it too.
      await stat(folder)
        .then(({ mtimeMs }) => (mtimeMs < Date.now() - ABANDONED_AFTER_MS ? rm(folder, { recursive: true }) : null))
        .catch(() => {})
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#kept.keys()].map((id) => this.remove(id)))
  }

  #makeRoom(): void {
    if (this.#kept.size + this.#arriving < UPLOADS_MAX) return
    const idle = [...this.#kept.values()].map(({ file }) => file).filter(({ isBusy }) => !isBusy)
    const spare = idle.find(({ view }) => view.state === 'imported') ?? idle[0]
    if (!spare) throw new Refusal(429, `the console is working on ${UPLOADS_MAX} files; try again when one is done`)
    void this.remove(spare.view.id)
  }
}
