import { once } from 'node:events'
import { mkdtemp, rm } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { describeError } from '@weir/runtime'
import type { Choices, Findings, Upload } from './import-api.ts'
import type { Importer } from './platform.ts'
import { Refusal } from './refusal.ts'
import type { Slots } from './slots.ts'

/** An expression can be made to run for ever. */
const CHECK_MAX_MINUTES = 30
const FIRST_CHOICES: Choices = { stream: 'orders' }

export interface StoredFile extends Pick<Upload, 'id' | 'name' | 'bytes'> {
  /** In a folder of its own. */
  path: string
}

function nothingFound(description: Findings['description']): Findings {
  const progress = { done: 0, total: null }
  return { description, progress, notes: [], refused: [], import_id: null, sums: null, questions: [], fault: null }
}

/** An uploaded file, and the one check or import of it that is under way. The first check starts at once. */
export class UploadedFile {
  /** Replaced for each task, so that what a cancelled one still reports goes unseen. */
  view: Upload
  readonly #path: string
  readonly #importer: Importer
  readonly #slots: Slots
  #stopping = new AbortController()
  #work: Promise<void> = Promise.resolve()

  constructor({ path, ...file }: StoredFile, importer: Importer, slots: Slots) {
    this.#path = path
    this.#importer = importer
    this.#slots = slots
    const choices = FIRST_CHOICES
    this.view = { ...file, ...nothingFound(null), state: 'checked', waitingFor: null, check: 0, choices, command: '' }
    this.check(choices)
  }

  get isBusy(): boolean {
    return ['checking', 'sending', 'processing'].includes(this.view.state)
  }

  /** Takes the place of a check that is still running. */
  check(choices: Choices): void {
    const { name, check, description, choices: before } = this.view
    this.#refuseIfSent()
    // The lists of columns stay while they are read again, and if a mistake in one of them stops the reading.
    const isAlike = (['stream', 'preset', 'sheet'] as const).every((key) => before[key] === choices[key])
    const command = this.#importer.commandOf(name, choices)
    const changes = { ...nothingFound(isAlike ? description : null), check: check + 1, choices, command }
    this.#start({ ...changes, state: 'checking' }, async (view, signal) => {
      await this.#read(view, signal, true)
      view.state = 'checked'
    })
  }

  /** Sends the file as that check read it. */
  send(check: number): void {
    this.#refuseIfSent()
    const { state, sums, description } = this.view
    if (check !== this.view.check)
      throw new Refusal(409, 'the file has been checked again since; look at the new totals')
    if (state !== 'checked' || sums === null) throw new Refusal(409, 'the file has not passed its check')
    this.#start({ ...nothingFound(description), state: 'sending' }, async (view, signal) => {
      await this.#read(view, signal, false)
      view.state = view.sums === null ? 'stopped' : 'processing'
      if (view.sums !== null) await this.#awaitTables(view, signal)
    })
  }

  /** Resolves once nothing is running. The reason is shown as the task's fault. */
  cancel(reason: string): Promise<void> {
    this.#stopping.abort(new Error(reason))
    return this.#work
  }

  #refuseIfSent(): void {
    const { state } = this.view
    if (state === 'sending') throw new Refusal(409, 'the file is being imported')
    if (state === 'processing' || state === 'imported') throw new Refusal(409, 'the file has been imported')
  }

  #start(changes: Partial<Upload>, task: (view: Upload, signal: AbortSignal) => Promise<void>): void {
    const before = this.cancel('another check has begun')
    this.#stopping = new AbortController()
    const { signal } = this.#stopping
    const view = { ...this.view, waitingFor: null, ...changes }
    this.view = view
    this.#work = before.then(() => task(view, signal))
  }

  async #read(view: Upload, cancelled: AbortSignal, dryRun: boolean): Promise<void> {
    const { name, choices } = view
    const overdue = new AbortController()
    const signal = AbortSignal.any([cancelled, overdue.signal])
    const giveUp = (): void => overdue.abort(new Error(`the check took more than ${CHECK_MAX_MINUTES} minutes`))
    if (this.#slots.isFull) view.waitingFor = 'other files to be read'
    try {
      await this.#slots.run(cancelled, async () => {
        view.waitingFor = null
        const scratchDir = await mkdtemp(join(dirname(this.#path), 'scratch-'))
        const timer = dryRun ? setTimeout(giveUp, CHECK_MAX_MINUTES * 60_000) : undefined
        try {
          const task = { path: this.#path, name, scratchDir, choices, dryRun }
          await this.#importer.run(task, signal, (found) => Object.assign(view, found))
        } finally {
          clearTimeout(timer)
          await rm(scratchDir, { recursive: true, force: true })
        }
      })
    } catch (error) {
      view.fault = describeError(error)
    }
    view.waitingFor = null
    if (signal.aborted && view.sums === null) view.fault = describeError(signal.reason)
  }

  async #awaitTables(view: Upload, signal: AbortSignal): Promise<void> {
    const onBehind = (what: string): void => {
      if (view.state === 'processing') view.waitingFor = what
    }
    const waiting = rm(this.#path, { force: true }).then(() =>
      this.#importer.waitForTables(view.sums?.dates ?? null, onBehind),
    )
    const givenUp = (signal.aborted ? Promise.resolve() : once(signal, 'abort')).then(() => 'they were not waited for')
    view.fault = await Promise.race([waiting.catch(describeError), givenUp])
    view.waitingFor = null
    view.state = 'imported'
  }
}
