import {
  type Bin,
  bytesOf,
  COMPACTED_TAG,
  inBatches,
  planClustering,
  planFullCompaction,
} from '../core/compaction-plan.ts'
import { checkWritable } from '../core/protocol.ts'
import type { TableState } from '../core/replay.ts'
import { fieldNamed } from '../core/schema.ts'
import { settingsOf } from '../core/settings.ts'
import { sqlName } from '../duck/sql.ts'
import { DeltaError } from '../errors.ts'
import type { DataFile, OptimizeResult } from '../types.ts'
import { type DataFileWriter, withDataFileWriter } from './data-file-writer.ts'
import { scanFiles } from './scan.ts'
import type { TableLog } from './table-log.ts'

/** Input for one commit of `optimize`, and so the most work that one lost race wastes. */
const COMMIT_BYTES_MAX = 256 * 2 ** 20
/** Partitions that lost a race are planned again, this many times in all. */
const ROUNDS_MAX = 3
const Z_COLUMNS_MAX = 8
const Z_BITS_MAX = 16
/** Tags a file with the columns that it is ordered by, so that the next run can skip it. */
const Z_TAG = 'zOrderBy'

/** Sorts by the interleaved bits of each column's rank, so that columns of any type and spread weigh the same. */
function zOrdered(relation: string, columns: readonly string[]): string {
  const bits = Math.min(Z_BITS_MAX, Math.floor(62 / columns.length))
  const rank = (index: number): string => `"_z rank ${index}"`
  const ranks = columns.map(
    (column, index) =>
      `CAST(percent_rank() OVER (ORDER BY ${sqlName(column)}) * ${2 ** bits - 1} AS BIGINT) AS ${rank(index)}`,
  )
  const terms = columns.flatMap((_, index) =>
    Array.from({ length: bits }, (_, bit) => `(((${rank(index)} >> ${bit}) & 1) << ${bit * columns.length + index})`),
  )
  return `(FROM (SELECT *, ${ranks.join(', ')} FROM ${relation}) ORDER BY ${terms.join(' | ')})`
}

/** Rewrites each bin and commits them together. Null if another writer changed one of the files first. */
export function compact(
  log: TableLog,
  read: TableState,
  bins: readonly Bin[],
  zOrderBy: readonly string[] = [],
): Promise<OptimizeResult | null> {
  const { context } = log
  const { metadata } = read
  const parameters = { [Z_TAG]: JSON.stringify(zOrderBy) }
  const tags = { [COMPACTED_TAG]: 'true', ...(zOrderBy.length > 0 ? parameters : {}) }

  async function rewrite(writer: DataFileWriter, bin: Bin): Promise<DataFile[]> {
    const rows = await scanFiles(context, metadata, bin)
    const relation = zOrderBy.length > 0 ? zOrdered(rows, zOrderBy) : rows
    const partition = bin[0]?.partitionValues
    const { gzipBelowBytes, rewriteCodec } = settingsOf(metadata)
    const codec = bytesOf(bin) < gzipBelowBytes ? 'gzip' : rewriteCodec
    const files = await writer.write('compaction', { metadata, relation, partition, codec })
    return files.map((file) => ({ ...file, tags }))
  }

  return context.activity.during(async () => {
    checkWritable(context.path, read.protocol, metadata)
    const adds: DataFile[] = []
    const removes = bins.flat()
    const { kind } = await withDataFileWriter(context, async (writer) => {
      for (const bin of bins) adds.push(...(await rewrite(writer, bin)))
      return log.commit({ read, operation: 'OPTIMIZE', parameters, dataChange: false, adds, removes, progress: [] })
    })
    return kind === 'committed' ? { filesRemoved: removes.length, filesAdded: adds.length } : null
  })
}

function planOptimize(state: TableState, zOrderBy: readonly string[]): Bin[] {
  if (zOrderBy.length === 0) return planFullCompaction(state)
  if (zOrderBy.length > Z_COLUMNS_MAX) throw new DeltaError('INVALID', `Z-order takes ${Z_COLUMNS_MAX} columns at most`)
  for (const column of zOrderBy) {
    if (state.metadata.partitionColumns.includes(fieldNamed(state.metadata, column).name)) {
      throw new DeltaError('INVALID', `cannot Z-order by ${column}, which is a partition column`)
    }
  }
  const tag = JSON.stringify(zOrderBy)
  return planClustering(state, (file) => file.tags?.[Z_TAG] === tag)
}

export async function optimize(log: TableLog, zOrderBy: readonly string[]): Promise<OptimizeResult> {
  const total = { filesRemoved: 0, filesAdded: 0 }
  let read = await log.latest()
  const work = inBatches(planOptimize(read, zOrderBy), bytesOf, COMMIT_BYTES_MAX)
  for (let round = 1; round <= ROUNDS_MAX && work.length > 0; round++) {
    let hasLost = false
    for (const bins of work.splice(0)) {
      const result = await compact(log, read, bins, zOrderBy)
      hasLost ||= result === null
      total.filesRemoved += result?.filesRemoved ?? 0
      total.filesAdded += result?.filesAdded ?? 0
    }
    if (!hasLost) break
    // A conflict in one busy partition must not keep failing the commit of the others. So each partition that has new
    // files gets a commit of its own.
    const before = new Set(read.files())
    read = await log.latest()
    const isUnchanged = (bin: Bin): boolean => bin.every((file) => before.has(file))
    const bins = planOptimize(read, zOrderBy)
    work.push(...inBatches(bins.filter(isUnchanged), bytesOf, COMMIT_BYTES_MAX))
    work.unshift(...bins.filter((bin) => !isUnchanged(bin)).map((bin) => [bin]))
  }
  return total
}
