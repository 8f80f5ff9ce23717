import { DeltaError } from '../errors.ts'
import type { Metadata } from './actions.ts'
import { parseIntervalMs } from './interval.ts'

export const HOUR_MS = 3_600_000
const WEEK_MS = 168 * HOUR_MS

const BYTES: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 }

function parseBytes(text: string): number {
  const match = /^([1-9]\d*)\s*([kmg]?)b?$/.exec(text.trim().toLowerCase())
  return Number(match?.[1]) * (BYTES[match?.[2] ?? ''] ?? Number.NaN)
}

const INTERVAL = {
  parse: parseIntervalMs,
  fallback: WEEK_MS,
  expected: 'an interval such as "interval 1 week 2 days", not negative and without months or years',
}
const SIZE = { parse: parseBytes, expected: 'a size such as "128mb"' }
const COUNT = { parse: Number, expected: 'a number' }

const NUMERIC_PROPERTIES = {
  'delta.deletedFileRetentionDuration': INTERVAL,
  'delta.logRetentionDuration': INTERVAL,
  'delta.targetFileSize': { ...SIZE, fallback: 128 * 2 ** 20 },
  'parquet.targetFileRows': { ...COUNT, fallback: 0 },
  'compaction.gzipBelow': { ...SIZE, fallback: 0 },
  'delta.checkpointInterval': { ...COUNT, fallback: 100 },
  'delta.dataSkippingNumIndexedCols': { ...COUNT, fallback: 32 },
}

type Name = keyof typeof NUMERIC_PROPERTIES
type Properties = Metadata['configuration']

/** NaN if the value cannot be read. */
function read(properties: Properties, name: Name): number {
  const { parse, fallback } = NUMERIC_PROPERTIES[name]
  const text = properties?.[name]
  return text === undefined || text === null ? fallback : parse(text)
}

function readOr(properties: Properties, name: Name, otherwise = NUMERIC_PROPERTIES[name].fallback): number {
  const value = read(properties, name)
  return Number.isNaN(value) ? otherwise : value
}

/** Reads a property, and throws if it is malformed. Use it where a guess would do harm, as in deleting files. */
export function requireProperty(table: string, properties: Properties, name: Name): number {
  const value = read(properties, name)
  if (!Number.isNaN(value)) return value
  const { expected } = NUMERIC_PROPERTIES[name]
  throw new DeltaError(
    'INVALID',
    `property ${name} of table ${table} cannot be "${properties?.[name]}": use ${expected}`,
  )
}

/** Refuses properties that could not be read back. */
export function checkProperties(table: string, properties: Properties): void {
  for (const name of Object.keys(NUMERIC_PROPERTIES)) requireProperty(table, properties, name as Name)
}

/** A malformed retention counts as forever here, since it must not stop a read or a checkpoint. */
export function fileRetentionOrForeverMs({ configuration }: Metadata): number {
  return readOr(configuration, 'delta.deletedFileRetentionDuration', Number.POSITIVE_INFINITY)
}

/** The table properties that writers honour. */
interface Settings {
  targetFileBytes: number
  /** Rows that are written to one partition are cut into files of about this many. Infinite unless set. */
  targetFileRows: number
  checkpointInterval: number
  statsColumnsMax: number
  /** A compaction of fewer bytes than this is written with gzip, which is smaller and slower than Snappy. */
  gzipBelowBytes: number
  codec: 'snappy' | 'zstd'
  /** For the rows that a merge, an update or a compaction writes again. */
  rewriteCodec: 'snappy' | 'zstd'
  appendOnly: boolean
  usesDictionaries: boolean
}

/** The numbers only tune how files are written, so one that cannot be read takes its default. */
export function settingsOf({ configuration }: Metadata): Settings {
  const statsColumns = readOr(configuration, 'delta.dataSkippingNumIndexedCols')
  const fileRows = readOr(configuration, 'parquet.targetFileRows')
  const isZstd = (name: string): boolean => configuration?.[name]?.toLowerCase() === 'zstd'
  const codec = isZstd('parquet.compression') ? 'zstd' : 'snappy'
  return {
    targetFileBytes: readOr(configuration, 'delta.targetFileSize'),
    targetFileRows: fileRows >= 1 ? Math.floor(fileRows) : Number.POSITIVE_INFINITY,
    checkpointInterval: readOr(configuration, 'delta.checkpointInterval'),
    statsColumnsMax: statsColumns < 0 ? Number.POSITIVE_INFINITY : statsColumns,
    gzipBelowBytes: readOr(configuration, 'compaction.gzipBelow'),
    codec,
    rewriteCodec: isZstd('rewrite.compression') ? 'zstd' : codec,
    appendOnly: configuration?.['delta.appendOnly']?.toLowerCase() === 'true',
    usesDictionaries: configuration?.['parquet.enable.dictionary']?.toLowerCase() !== 'false',
  }
}
