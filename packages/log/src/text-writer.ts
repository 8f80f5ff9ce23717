import { ByteWriter } from './bytes.ts'

const ZERO = 48
const BILLION = 1e9
/** More than the longest number that JavaScript prints. */
const NUMBER_BYTES_MAX = 32

/** Writes text and numbers as UTF-8, without making a string of each. */
export class TextWriter extends ByteWriter {
  ascii(text: string): void {
    this.reserve(text.length)
    const { buffer, at } = this
    for (let index = 0; index < text.length; index++) buffer[at + index] = text.charCodeAt(index)
    this.at = at + text.length
  }

  /** Half of a surrogate pair becomes U+FFFD. */
  utf8(text: string): void {
    this.reserve(3 * text.length)
    this.at += this.buffer.write(text, this.at)
  }

  /** As `String` prints it. */
  number(value: number): void {
    if (value < 0 || !Number.isSafeInteger(value)) {
      this.ascii(String(value))
    } else if (value < BILLION) {
      this.digits(value, 1)
    } else {
      const high = Math.floor(value / BILLION)
      this.digits(high, 1)
      this.digits(value - high * BILLION, 9)
    }
  }

  /** A whole number from 0 to below a billion, with zeros in front to make up `countMin` digits. */
  digits(value: number, countMin: number): void {
    this.reserve(NUMBER_BYTES_MAX)
    const { buffer, at: start } = this
    let count = 1
    for (let limit = 10; limit <= value || count < countMin; limit *= 10) count++
    for (let rest = value | 0, at = start + count - 1; at >= start; at--) {
      const next = (rest / 10) | 0
      buffer[at] = ZERO + rest - next * 10
      rest = next
    }
    this.at = start + count
  }
}
