import { heldDates } from '@weir/quality'
import { printable, sleep, UserError } from '@weir/runtime'
import type { Command } from 'commander'
import { action, numberFrom } from '../command.ts'
import { upProcess } from '../endpoints.ts'
import { printValue } from '../output.ts'
import type { Parts } from '../parts.ts'
import { isWorker } from '../service-table.ts'
import { showHeldDates } from '../status/jobs.ts'
import { gatherServices, troubleWith } from '../status/services.ts'
import { waitForAll } from '../wait.ts'

const TELL_EVERY_MS = 5_000
const DIAGNOSIS_MAX_MS = 2_000
const EXIT_HELD = 3

/** The workers that are down or in trouble, which is mostly why something is behind. */
async function diagnose(parts: Parts): Promise<string[]> {
  const found = gatherServices(parts).then(
    (all) => troubleWith(all.filter(({ name }) => isWorker(name))),
    () => [],
  )
  return Promise.race([found, sleep(DIAGNOSIS_MAX_MS).then(() => [])])
}

/** Rejects once the folder's `up` has gone, if there is one. Nothing would catch up after that. */
async function watchUp(dataDir: string): Promise<never> {
  const pid = await upProcess(dataDir)
  if (pid === null) return new Promise(() => {})
  while ((await upProcess(dataDir)) === pid) await sleep(1_000)
  throw new UserError(`Weir has stopped running on ${dataDir}`, { exitCode: 1 })
}

export function define(command: Command): void {
  command
    .description(
      'Wait until every event accepted before this call shows in every lake table, its Postgres copy and the ' +
        'window tables. On time-out, name what is behind and exit with 1. If gold holds a date back, say why and exit with 3.',
    )
    .option('--timeout <seconds>', 'how long to wait', numberFrom(0.1, 604_800), 600)
  action<{ timeout: number }>(command, async (parts, { options, format }) => {
    const startMs = performance.now()
    let toldAtMs = startMs
    const onBehind = (what: string): void => {
      if (performance.now() - toldAtMs < TELL_EVERY_MS) return
      toldAtMs = performance.now()
      process.stderr.write(`waiting for ${printable(what)}\n`)
    }
    const waiting = waitForAll(parts, { timeoutMs: options.timeout * 1000, onBehind })
    const behind = await Promise.race([waiting, watchUp(parts.dataDir)])
    if (behind !== null) {
      const text = [`after ${options.timeout} s, still waiting for ${behind}`, ...(await diagnose(parts))].join('; ')
      throw new UserError(text, { exitCode: 1 })
    }
    const seconds = Math.round((performance.now() - startMs) / 100) / 10
    const held = await heldDates(await parts.database())
    if (held[0]) {
      await printValue(format, { caught_up: false, seconds, held_dates: held }, showHeldDates(held))
      const dates = held.length === 1 ? held[0].date : `${held[0].date} and ${held.length - 1} more dates`
      throw new UserError(`all has caught up except ${dates}, held by the quality gate: ${held[0].reason}`, {
        exitCode: EXIT_HELD,
      })
    }
    await printValue(format, { caught_up: true, seconds }, `Caught up in ${seconds} s.`)
  })
}
