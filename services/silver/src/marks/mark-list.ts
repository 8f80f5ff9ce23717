import { TextWriter } from '@weir/log'

const [SPACE, QUOTE, COMMA, OPEN, BACKSLASH, CLOSE, TILDE] = [32, 34, 44, 91, 92, 93, 126]
const BYTES_FIRST = 1_024

/** A JSON array of marks. Each is written as bytes at once, so that the garbage collector need not keep it. */
export class MarkList extends TextWriter {
  count = 0

  constructor() {
    super(BYTES_FIRST)
  }

  add(mark: readonly (string | number | undefined)[]): void {
    this.byte(this.count++ === 0 ? OPEN : COMMA)
    for (let index = 0; index < mark.length; index++) {
      const value = mark[index] as string | number
      this.byte(index === 0 ? OPEN : COMMA)
      if (typeof value === 'string') this.#text(value)
      else this.number(value)
    }
    this.byte(CLOSE)
  }

  /** Ends the array, and gives it with a line break. */
  line(): Buffer {
    this.ascii(']\n')
    return this.written()
  }

  #text(value: string): void {
    this.reserve(value.length + 2)
    const { buffer } = this
    let at = this.at
    buffer[at++] = QUOTE
    for (let index = 0; index < value.length; index++) {
      const code = value.charCodeAt(index)
      if (code < SPACE || code > TILDE || code === QUOTE || code === BACKSLASH) {
        this.utf8(JSON.stringify(value))
        return
      }
      buffer[at++] = code
    }
    buffer[at++] = QUOTE
    this.at = at
  }
}
