import type { DataFile } from '../types.ts'
import { partitionKey } from './actions.ts'
import type { TableState } from './replay.ts'
import { settingsOf } from './settings.ts'
import { statsOf } from './stats.ts'

/** Files of one partition, oldest first, that are to be rewritten together. */
export type Bin = readonly DataFile[]

/** A file of this size reads well enough, and is never compacted again. */
const LARGE_ENOUGH_BYTES = 4 * 2 ** 20
/** Files are merged with others of their own size, so that a large one is not rewritten for the sake of a small one. */
const TIER_LIMITS_BYTES = [64 * 2 ** 10, 512 * 2 ** 10]
/**
 * How many files a tier needs before it is merged. Two such merges take a file of a few kilobytes to `LARGE_ENOUGH_BYTES`,
 * so each row is rewritten twice.
 */
const FAN_IN = 100
/**
 * A tier of larger new files waits for up to this many, if it then has `ONE_STEP_BYTES`. A single merge makes that a file of
 * `LARGE_ENOUGH_BYTES`, so a busy table's rows are rewritten only once.
 */
const ONE_STEP_FILES_MAX = 500
const ONE_STEP_BYTES = 2 * LARGE_ENOUGH_BYTES
/**
 * Many tiers that are each below `FAN_IN` still add up to many files. So when the tiers of at least `TIER_FILES_MIN`
 * files hold more than `FILES_IN_ALL_TIERS_MAX` between them, they are all merged.
 */
const TIER_FILES_MIN = 8
const FILES_IN_ALL_TIERS_MAX = 300

/** Tags the files that compaction wrote. However small they are, they are never in a tier with untagged files. */
export const COMPACTED_TAG = 'compacted'

export const bytesOf = (files: readonly DataFile[]): number => files.reduce((sum, file) => sum + file.size, 0)

function byPartition(state: TableState, files: readonly DataFile[]): DataFile[][] {
  const oldestFirst = files.toSorted((a, b) => a.modificationTime - b.modificationTime)
  const keyOf = (file: DataFile): string => partitionKey(file.partitionValues, state.metadata.partitionColumns)
  return [...Map.groupBy(oldestFirst, keyOf).values()]
}

/** Measures a file as a share of the table's target, in bytes or in rows, whichever it is nearer to. */
function fillMeter({ metadata }: TableState, bytesMax = Number.POSITIVE_INFINITY): (file: DataFile) => number {
  const { targetFileBytes, targetFileRows } = settingsOf(metadata)
  const rowsOf = (file: DataFile): number => (Number.isFinite(targetFileRows) ? (statsOf(file).numRecords ?? 0) : 0)
  return (file) => Math.max(file.size / Math.min(targetFileBytes, bytesMax), rowsOf(file) / targetFileRows)
}

function smallFilesByPartition(state: TableState): DataFile[][] {
  const fillOf = fillMeter(state)
  const small = state.files().filter((file) => file.size < LARGE_ENOUGH_BYTES && fillOf(file) < 0.5)
  return byPartition(state, small)
}

/** Cuts files into runs of neighbours, so that each result covers one stretch of time and its statistics stay narrow. */
function pack(state: TableState, files: readonly DataFile[], bytesMax?: number): Bin[] {
  return inBatches(files, fillMeter(state, bytesMax), 1).filter((bin) => bin.length > 1)
}

/** Groups the files that a change has to copy. Small ones are joined, but never into more than one file's target. */
export function planCopies(state: TableState, files: readonly DataFile[]): Bin[] {
  return byPartition(state, files).flatMap((own) => inBatches(own, fillMeter(state, LARGE_ENOUGH_BYTES), 1))
}

/** Consecutive items, in batches that stay within a size unless one item alone exceeds it. */
export function inBatches<T>(items: readonly T[], sizeOf: (item: T) => number, sizeMax: number): T[][] {
  const batches: T[][] = []
  let room = Number.NEGATIVE_INFINITY
  for (const item of items) {
    if (sizeOf(item) > room) {
      batches.push([])
      room = sizeMax
    }
    batches.at(-1)?.push(item)
    room -= sizeOf(item)
  }
  return batches
}

function waitsForOneStep(tier: readonly DataFile[]): boolean {
  if (tier.length < FAN_IN || tier[0]?.tags?.[COMPACTED_TAG]) return false
  const bytes = bytesOf(tier)
  return bytes < ONE_STEP_BYTES && (bytes / tier.length) * ONE_STEP_FILES_MAX >= ONE_STEP_BYTES
}

/** The compaction that is due after a commit: at most `bytesMax` of input, the fullest tiers first. */
export function planUpkeep(state: TableState, bytesMax: number): Bin[] {
  const tierOf = (file: DataFile): string =>
    `${TIER_LIMITS_BYTES.findIndex((limit) => file.size < limit)} ${file.tags?.[COMPACTED_TAG]}`
  const tiers = smallFilesByPartition(state)
    .flatMap((files) => [...Map.groupBy(files, tierOf).values()])
    .filter((tier) => tier.length >= TIER_FILES_MIN && !waitsForOneStep(tier))
    .sort((a, b) => b.length - a.length)
  const due = tiers.flat().length > FILES_IN_ALL_TIERS_MAX ? tiers : tiers.filter((tier) => tier.length >= FAN_IN)
  const bins = due.flatMap((tier) => pack(state, tier, bytesMax))
  return inBatches(bins, bytesOf, bytesMax)[0] ?? []
}

/** Every small file that has a neighbour to be merged with. */
export function planFullCompaction(state: TableState): Bin[] {
  return smallFilesByPartition(state).flatMap((files) => pack(state, files))
}

/** Whole partitions that have a file which is not yet in order. */
export function planClustering(state: TableState, isInOrder: (file: DataFile) => boolean): Bin[] {
  return byPartition(state, state.files()).filter((files) => !files.every(isInOrder))
}
