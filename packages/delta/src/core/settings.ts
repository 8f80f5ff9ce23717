import { DeltaError } from '../errors.ts'
import type { Metadata } from './actions.ts'

export const HOUR_MS = 3_600_000
const WEEK_MS = 168 * HOUR_MS

const BYTES: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 }
const MILLISECONDS: Record<string, number> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: HOUR_MS,
  day: 24 * HOUR_MS,
  week: WEEK_MS,
}

function parseBytes(text: string): number {
  const match = /^([1-9]\d*)\s*([kmg]?)b?$/.exec(text)
  return Number(match?.[1]) * (BYTES[match?.[2] ?? ''] ?? Number.NaN)
}

function parseDuration(text: string): number {
  const match = /^(?:interval\s+)?(\d+)\s+([a-z]+?)s?$/.exec(text)
  return Number(match?.[1]) * (MILLISECONDS[match?.[2] ?? ''] ?? Number.NaN)
}

function read(metadata: Metadata, name: string, parse: (text: string) => number, fallback: number): number {
  const text = metadata.configuration?.[name]
  if (text === undefined) return fallback
  const value = parse(text.trim().toLowerCase())
  if (Number.isNaN(value)) throw new DeltaError('INVALID', `table property ${name} cannot be "${text}"`)
  return value
}

const FILE_RETENTION = 'delta.deletedFileRetentionDuration'

/** For readers, whom a bad property must not stop. */
export function fileRetentionOrForeverMs(metadata: Metadata): number {
  try {
    return read(metadata, FILE_RETENTION, parseDuration, WEEK_MS)
  } catch {
    return Number.POSITIVE_INFINITY
  }
}

/** The table properties that are honoured. */
interface Settings {
  targetFileBytes: number
  checkpointInterval: number
  fileRetentionMs: number
  logRetentionMs: number
  statsColumnsMax: number
  /** A compaction of fewer bytes than this is written with gzip, which is smaller and slower than Snappy. */
  gzipBelowBytes: number
  appendOnly: boolean
  usesDictionaries: boolean
}

export function settingsOf(metadata: Metadata): Settings {
  const statsColumns = read(metadata, 'delta.dataSkippingNumIndexedCols', Number, 32)
  return {
    targetFileBytes: read(metadata, 'delta.targetFileSize', parseBytes, 128 * 2 ** 20),
    checkpointInterval: read(metadata, 'delta.checkpointInterval', Number, 100),
    fileRetentionMs: read(metadata, FILE_RETENTION, parseDuration, WEEK_MS),
    logRetentionMs: read(metadata, 'delta.logRetentionDuration', parseDuration, WEEK_MS),
    statsColumnsMax: statsColumns < 0 ? Number.POSITIVE_INFINITY : statsColumns,
    gzipBelowBytes: read(metadata, 'compaction.gzipBelow', parseBytes, 0),
    appendOnly: metadata.configuration?.['delta.appendOnly']?.toLowerCase() === 'true',
    usesDictionaries: metadata.configuration?.['parquet.enable.dictionary']?.toLowerCase() !== 'false',
  }
}
