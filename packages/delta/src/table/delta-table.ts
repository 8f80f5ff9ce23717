import { planUpkeep } from '../core/compaction-plan.ts'
import { evolve } from '../core/schema.ts'
import { checkProperties } from '../core/settings.ts'
import type { CommitResult, Table, TableDefinition } from '../types.ts'
import { cleanLog, vacuum } from './clean-up.ts'
import { compact, optimize } from './compact.ts'
import { changedPartitions, history, stateAt } from './history.ts'
import { stageMerge, stageSteps } from './merge.ts'
import { Queue } from './queue.ts'
import { snapshotOf } from './scan.ts'
import type { TableLog } from './table-log.ts'
import { transact } from './transact.ts'
import { stageUpdate } from './update.ts'
import { stageAppend, stageOverwrite, stageReset } from './write.ts'

/** The most that one `maintain` call rewrites, which bounds how long the call delays a worker. */
const UPKEEP_BYTES_MAX = 32 * 2 ** 20
/** Planning looks at every file, so it waits for a few commits after finding nothing to do. */
const COMMITS_BETWEEN_PLANS = 4
const HISTORY_ENTRIES = 100

/** Adds the columns and properties that the table lacks. */
export async function conform(log: TableLog, definition: TableDefinition): Promise<void> {
  if (!evolve((await log.recent()).metadata, definition)) return
  checkProperties(log.context.path, definition.properties)
  await transact(log, [], async (_, read) => {
    const metadata = evolve(read.metadata, definition) ?? undefined
    return { operation: 'ADD COLUMNS', metadata, adds: [], removes: [] }
  })
}

export function deltaTable(log: TableLog): Table {
  const { context } = log
  // Rewrites in one process take turns, since side by side they would only undo each other's work.
  const rewrites = new Queue()
  let upkeep: Promise<void> | undefined
  let nextPlanVersion = 0

  async function compactIfDue(): Promise<void> {
    if ((await log.recent()).version < nextPlanVersion) return
    await rewrites.run(async () => {
      const state = await log.recent()
      const bins = planUpkeep(state, UPKEEP_BYTES_MAX)
      if (bins.length > 0) await compact(log, state, bins)
      else nextPlanVersion = state.version + COMMITS_BETWEEN_PLANS
    })
  }

  return {
    path: context.path,
    written: context.written,
    async snapshot(at) {
      const latest = await log.latest()
      return snapshotOf(context, at ? await stateAt(context, latest, at) : latest)
    },
    append: (sql, { progress = [], partition } = {}) =>
      transact(log, progress, (writer, read) => stageAppend(writer, read, sql, partition)),
    merge: (selectSql, { key, within, progress = [] }) =>
      rewrites.run(() =>
        transact(log, progress, (writer, read) => stageMerge(writer, read, { selectSql, within }, key)),
      ),
    mergeInSteps(steps, { key, progress = [] }) {
      const commit = (): Promise<CommitResult> =>
        transact(log, progress, (writer, read) => stageSteps(writer, read, steps, key))
      return steps.every((step) => step.isAllNew) ? commit() : rewrites.run(commit)
    },
    update: (sql, options) =>
      rewrites.run(() =>
        transact(log, options.progress ?? [], (writer, read) => stageUpdate(writer, read, sql, options)),
      ),
    overwrite: (sql, options = {}) =>
      rewrites.run(() =>
        transact(log, options.progress ?? [], (writer, read) => stageOverwrite(writer, read, sql, options)),
      ),
    reset: (dropColumns) => rewrites.run(() => transact(log, [], async (_, read) => stageReset(read, dropColumns))),
    changedPartitions: async (afterVersion, toVersion) =>
      changedPartitions(context, (await log.recent()).metadata.partitionColumns, afterVersion, toVersion),
    maintain() {
      // A compaction that keeps failing must not leave the log without checkpoints.
      upkeep ??= compactIfDue()
        .finally(() => log.checkpointIfDue())
        .finally(() => {
          upkeep = undefined
        })
      return upkeep
    },
    async optimize({ zOrderBy = [] } = {}) {
      const result = await optimize(log, zOrderBy)
      await log.checkpointIfDue()
      return result
    },
    vacuum: (options = {}) => vacuum(log, options),
    cleanLog: ({ retainMs } = {}) => cleanLog(log, retainMs),
    history: async (limit = HISTORY_ENTRIES) => history(context, (await log.latest()).version, limit),
  }
}
