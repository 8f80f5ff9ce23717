import { appendFile } from 'node:fs/promises'
import { dateIn, type Micros } from '@weir/contracts'
import { type CommitResult, inBatches, type Lake, type MergeStep, type Progress, type Table } from '@weir/delta'
import { keyOf, type OutboxEntry, outboxRowsSql, unpack } from '@weir/tables'

/**
 * DuckDB holds the rows of one statement in memory, and a buffer for each of its dates. So a commit writes a few dates
 * at a time, up to about this much CSV.
 */
const STEP_BYTES = 12 * 2 ** 20
const STEP_DATES_MAX = 100
/** A date with this much CSV has a step to itself, which streams its rows into files of the table's target size. */
const LARGE_DATE_BYTES = 2 * 2 ** 20

/** The dates of each step. */
function planSteps(entries: readonly OutboxEntry[]): string[][] {
  const sizes = new Map<string, number>()
  for (const [date, bytes] of entries.flatMap(({ dates }) => dates ?? []))
    sizes.set(date, (sizes.get(date) ?? 0) + bytes)
  const sizeOf = (date: string): number => Math.max(STEP_BYTES / STEP_DATES_MAX, sizes.get(date) as number)
  const { large = [], small = [] } = Object.groupBy([...sizes.keys()].sort(), (date) =>
    sizeOf(date) >= LARGE_DATE_BYTES ? 'large' : 'small',
  )
  return [...large.map((date) => [date]), ...inBatches(small, sizeOf, STEP_BYTES)]
}

async function splitIntoFiles(entry: OutboxEntry, stepOf: Map<string, number>, files: string[]): Promise<void> {
  const csv = await unpack(entry)
  let end = 0
  const parts = (entry.dates ?? [['', csv.length] as const]).map(([date, bytes]) => {
    end += bytes
    return { step: stepOf.get(date) ?? 0, lines: csv.subarray(end - bytes, end) }
  })
  for (const [step, own] of Map.groupBy(parts, (part) => part.step))
    await appendFile(files[step] as string, Buffer.concat(own.map((part) => part.lines)))
}

function withEmptyFiles<T>(lake: Lake, count: number, use: (files: string[]) => Promise<T>): Promise<T> {
  if (count === 0) return use([])
  return lake.withTempFile('', '.csv', (file) => withEmptyFiles(lake, count - 1, (others) => use([file, ...others])))
}

function stepFor(entries: readonly OutboxEntry[], file: string, replaced: Micros[] | undefined): MergeStep {
  const { target, timezone } = entries[0] as OutboxEntry
  const rows = outboxRowsSql(entries, file, replaced !== undefined)
  if (!replaced) return { selectSql: `select * exclude (_is_new, _is_deleted) from (${rows})`, isAllNew: true }
  return {
    selectSql: rows,
    within: {
      partitions: { event_date: [...new Set(replaced.map((time) => dateIn(timezone, time)))] },
      anyOf: target.timeColumn === null ? undefined : { column: target.timeColumn, values: replaced },
    },
  }
}

/** Makes one lake commit of entries that have the same columns. */
export async function commitEntries(
  lake: Lake,
  table: Table,
  entries: OutboxEntry[],
  progress: Progress[],
): Promise<CommitResult> {
  const first = entries[0] as OutboxEntry
  if (first.csv === null)
    return table.overwrite(`from ${await (await table.snapshot()).scan({ partitions: { event_date: [] } })}`, {
      progress,
    })
  const plan = planSteps(entries)
  const stepOf = new Map(plan.flatMap((dates, step) => dates.map((date) => [date, step] as const)))
  const replaced = Map.groupBy(
    entries.flatMap((entry) => entry.replaced),
    (time) => stepOf.get(dateIn(first.timezone, time)) ?? 0,
  )
  return withEmptyFiles(lake, Math.max(1, plan.length), async (files) => {
    for (const entry of entries) await splitIntoFiles(entry, stepOf, files)
    const steps = files.map((file, step) => {
      const [event_date, ...others] = plan[step] ?? []
      const partition = event_date !== undefined && others.length === 0 ? { event_date } : undefined
      return { ...stepFor(entries, file, replaced.get(step)), partition }
    })
    return table.mergeInSteps(steps, { key: keyOf(first), progress })
  })
}
