import { UserError } from '@weir/runtime'
import { CsvReader, type CsvRecord } from './csv.ts'
import type { Text } from './encoding.ts'
import { faultyRow, type Note, type Table, type TableRow } from './table.ts'

const DELIMITERS = [',', ';', '\t', '|']
const TITLE_ROWS_MAX = 50
const SAMPLE_ROWS_MAX = 200

/** One way to read the start of the file. */
interface Layout {
  delimiter: string
  /** How many rows stand above the header. */
  skipped: number
  header: string[]
  /** How many of the header's names are expected ones. */
  known: number
  /** The usual number of cells in the rows below. */
  width: number
}

function isBlank(cells: readonly string[]): boolean {
  return cells.every((cell) => cell.trim() === '')
}

function commonest(values: number[]): number {
  const groups = [...Map.groupBy(values, (value) => value)]
  return groups.sort((a, b) => b[1].length - a[1].length || b[0] - a[0])[0]?.[0] ?? 0
}

function layoutsOf(sample: string, delimiter: string, isKnown: (name: string) => boolean): Layout[] {
  const records = new CsvReader(delimiter).read(sample, true).slice(0, SAMPLE_ROWS_MAX)
  const rows = records.map(({ cells }) => (cells ?? []).map((cell) => cell.trim()))
  return rows.slice(0, TITLE_ROWS_MAX + 1).flatMap((header, skipped) => {
    if (isBlank(header)) return []
    const below = rows.slice(skipped + 1).filter((row) => !isBlank(row))
    const width = commonest(below.map((row) => row.length))
    return { delimiter, skipped, header, known: header.filter(isKnown).length, width }
  })
}

/** The header is the row with the most expected names; failing that, the first of those with the most cells filled. */
function bestLayout(sample: string, isKnown: (name: string) => boolean): Layout {
  const filled = ({ header, width }: Layout): number => Math.min(header.filter(Boolean).length, width || Infinity)
  const layouts = DELIMITERS.flatMap((delimiter) => layoutsOf(sample, delimiter, isKnown))
  const [best] = layouts.sort((a, b) => b.known - a.known || filled(b) - filled(a) || a.skipped - b.skipped)
  if (!best) throw new UserError('it has no header row')
  return best
}

function namesOf(header: readonly string[], isKnown: (name: string) => boolean): string[] {
  return header.map((name, at) => {
    if (name === '') return `column_${at + 1}`
    if (header.indexOf(name) === at) return name
    if (isKnown(name)) throw new UserError(`two columns are named ${JSON.stringify(name)}; rename one of them`)
    return `${name}_column_${at + 1}`
  })
}

/** CSV, TSV and their kin. `isKnown` says whether a column of that name is expected, which finds the header. */
export function csvTable(text: Text, sample: string, isKnown: (name: string) => boolean, note: Note): Table {
  const { delimiter, skipped, header, width } = bestLayout(sample, isKnown)
  const names = namesOf(header, isKnown)
  const named = header.findLastIndex((name) => name !== '') + 1
  if (skipped > 0) note(`the header is row ${skipped + 1}; what stands above it is taken for a title`)

  /** One cell too many is most often a comma that was not quoted, which shifts all after it, even if the last is empty. */
  function fits(cells: string[]): boolean {
    if (cells.length <= names.length) return cells.length >= named
    return cells.length === width && isBlank(cells.slice(names.length))
  }

  function rowOf(record: CsvRecord, number: number): TableRow {
    const { cells } = record
    if (cells === null) return faultyRow(number, record.text, 'has a quote that is never closed')
    const fault = fits(cells)
      ? text.faultOf(record.text)
      : `has a cell count of ${cells.length}, but the header has ${named}`
    if (fault !== null) return faultyRow(number, record.text, fault)
    for (let at = 0; at < cells.length; at++) cells[at] = (cells[at] as string).trim()
    return { number, names, values: cells, text: record.text, fault: null }
  }

  return {
    columns: names.slice(0, named),
    delimiter,
    async *batches() {
      const reader = new CsvReader(delimiter)
      let number = 0
      const rowsOf = (records: CsvRecord[]): TableRow[] => {
        const rows: TableRow[] = []
        for (const record of records) {
          if (++number > skipped + 1 && !(record.cells && isBlank(record.cells))) rows.push(rowOf(record, number))
        }
        return rows
      }
      for await (const chunk of text.chunks()) yield rowsOf(reader.read(chunk))
      yield rowsOf(reader.read('', true))
    },
  }
}
