import { UserError } from '@weir/runtime'
import { csvTable } from './csv-table.ts'
import { openText, type Text } from './encoding.ts'
import { openInput, type Scratch } from './input.ts'
import { jsonTable } from './json-table.ts'
import type { Note, Table } from './table.ts'

const SAMPLE_CHARS = 128 * 1024

/** Files that people try, by their first bytes in hex. */
const OTHER_FORMATS: [start: string, advice: string][] = [
  ['504b0304', 'it is a ZIP archive or an Excel workbook; unpack it, or save the sheet as CSV'],
  ['d0cf11e0', 'it is an Excel workbook; save the sheet as CSV'],
  ['28b52ffd', 'it is compressed with zstd; unpack it, or use gzip'],
  ['fd377a58', 'it is compressed with xz; unpack it, or use gzip'],
  ['425a6839', 'it is compressed with bzip2; unpack it, or use gzip'],
  ['25504446', 'it is a PDF; export the data as CSV'],
  ['4f626a01', 'it is an Avro file; convert it to Parquet or JSON Lines'],
]

interface TableOptions {
  encoding: string | undefined
  sheet?: string | undefined
  isKnown(name: string): boolean
  scratch: Scratch
  note: Note
  signal: AbortSignal | undefined
}

async function sampleOf(text: Text): Promise<string> {
  let sample = ''
  for await (const chunk of text.chunks()) {
    sample += chunk
    if (sample.length >= SAMPLE_CHARS) break
  }
  return sample
}

/** The content decides the format. The name only settles what the content leaves open. */
export async function openTable(
  file: string,
  { encoding, isKnown, scratch, note, signal }: TableOptions,
): Promise<Table> {
  const input = await openInput(file, scratch, signal)
  if (input.head.toString('latin1', 0, 4) === 'PAR1') {
    // DuckDB takes a tenth of a second to load, which other files need not pay.
    const { parquetTable } = await import('./parquet-table.ts')
    return parquetTable(await input.plainPath())
  }
  const other = OTHER_FORMATS.find(([start]) => input.head.toString('hex', 0, 4) === start)
  if (other) throw new UserError(other[1])
  const text = await openText(input, encoding, note)
  const sample = await sampleOf(text)
  if (sample.trim() === '') throw new UserError('it is empty')
  const isJson =
    /^\s*(\{\s*["}]|\[\s*[{\]])/.test(sample) || (/\.(nd)?jsonl?(\.gz)?$/i.test(file) && sample.includes('{'))
  return isJson ? jsonTable(text, sample) : csvTable(text, sample, isKnown, note)
}
