import type { Value } from '@weir/contracts'
import { TextWriter } from '@weir/log'

const [NEWLINE, QUOTE, COMMA, LETTER_F, LETTER_T] = [10, 34, 44, 102, 116]
const BYTES_FIRST = 4_096
const PIECE_BYTES = 65_536

/**
 * CSV as both Postgres and DuckDB read it. Text is always quoted, so that only null is an empty cell.
 * It is written as bytes, because making a string of every cell costs more than all of silver's other work.
 */
export class Csv extends TextWriter {
  constructor() {
    super(BYTES_FIRST)
  }

  cell(value: Value | undefined): void {
    if (typeof value === 'string') this.#quoted(value)
    else if (typeof value === 'number') this.number(value)
    else if (typeof value === 'boolean') this.byte(value ? LETTER_T : LETTER_F)
    this.byte(COMMA)
  }

  /** Appends the cells that `other` holds from byte `start` on. */
  cellsOf(other: Csv, start: number): void {
    this.reserve(other.at - start)
    this.at += other.buffer.copy(this.buffer, this.at, start, other.at)
  }

  endLine(): void {
    this.buffer[this.at - 1] = NEWLINE
  }

  #quoted(value: string): void {
    const { length } = value
    this.reserve(3 * length + 2)
    const { buffer } = this
    let at = this.at
    buffer[at++] = QUOTE
    for (let index = 0; index < length; index++) {
      const code = value.charCodeAt(index)
      if (code > 127 || code === QUOTE) {
        at += buffer.write(value.slice(index).replaceAll('"', '""'), at)
        break
      }
      buffer[at++] = code
    }
    buffer[at++] = QUOTE
    this.at = at
  }
}

/** A line for each item, in pieces that are made only as they are asked for. */
export function* csvPieces<T>(items: Iterable<T>, writeCells: (csv: Csv, item: T) => void): Iterable<Buffer> {
  const csv = new Csv()
  for (const item of items) {
    writeCells(csv, item)
    csv.endLine()
    if (csv.at < PIECE_BYTES) continue
    yield csv.copy()
    csv.at = 0
  }
  yield csv.written()
}

export type CellWriter = (csv: Csv, row: object) => void

const writers = new Map<string, CellWriter>()

/** Writes the named values of a row. It is compiled, since looking values up by a variable name is several times slower. */
export function cellWriter(names: readonly string[]): CellWriter {
  const body = names.map((name) => `csv.cell(row[${JSON.stringify(name)}])`).join(';')
  const writer = writers.get(body) ?? (new Function('csv', 'row', body) as CellWriter)
  writers.set(body, writer)
  return writer
}
