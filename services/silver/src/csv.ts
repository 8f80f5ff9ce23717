import type { Value } from '@weir/contracts'

const NEWLINE = 10
const QUOTE = 34
const COMMA = 44
const ZERO = 48
const LETTER_F = 102
const LETTER_T = 116

const BYTES_FIRST = 16_384
/** More than the longest number that JavaScript prints. */
const NUMBER_BYTES_MAX = 32
const BILLION = 1e9

/**
 * CSV as both Postgres and DuckDB read it. Text is always quoted, so that only null is an empty cell.
 * It is written as bytes, because making a string of every cell was silver's largest cost.
 */
export class Csv {
  #bytes: Buffer = Buffer.allocUnsafe(BYTES_FIRST)
  #length = 0

  get length(): number {
    return this.#length
  }

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.#length)
  }

  cell(value: Value | undefined): void {
    this.#reserve(typeof value === 'string' ? 3 * value.length + 3 : NUMBER_BYTES_MAX)
    if (typeof value === 'string') this.#text(value)
    else if (typeof value === 'number') this.#number(value)
    else if (typeof value === 'boolean') this.#bytes[this.#length++] = value ? LETTER_T : LETTER_F
    this.#bytes[this.#length++] = COMMA
  }

  /** Adds the cells that another has been given since its length was `start`. */
  cellsOf(other: Csv, start: number): void {
    this.#reserve(other.#length - start)
    this.#length += other.#bytes.copy(this.#bytes, this.#length, start, other.#length)
  }

  endLine(): void {
    this.#bytes[this.#length - 1] = NEWLINE
  }

  #reserve(count: number): void {
    if (this.#length + count <= this.#bytes.length) return
    const larger = Buffer.allocUnsafe(2 * (this.#length + count))
    this.#bytes.copy(larger, 0, 0, this.#length)
    this.#bytes = larger
  }

  #text(value: string): void {
    const bytes = this.#bytes
    let at = this.#length
    bytes[at++] = QUOTE
    for (let index = 0; index < value.length; index++) {
      const code = value.charCodeAt(index)
      if (code > 127 || code === QUOTE) {
        at += bytes.write(value.slice(index).replaceAll('"', '""'), at)
        break
      }
      bytes[at++] = code
    }
    bytes[at++] = QUOTE
    this.#length = at
  }

  #number(value: number): void {
    if (value < 0 || !Number.isSafeInteger(value)) {
      const text = String(value)
      for (let index = 0; index < text.length; index++) this.#bytes[this.#length++] = text.charCodeAt(index)
    } else if (value < BILLION) {
      this.#digits(value, 1)
    } else {
      const low = value % BILLION
      this.#digits((value - low) / BILLION, 1)
      this.#digits(low, 9)
    }
  }

  #digits(value: number, countMin: number): void {
    let count = 1
    for (let limit = 10; limit <= value || count < countMin; limit *= 10) count++
    for (let rest = value | 0, at = this.#length + count - 1; at >= this.#length; at--) {
      const next = (rest / 10) | 0
      this.#bytes[at] = ZERO + rest - next * 10
      rest = next
    }
    this.#length += count
  }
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
