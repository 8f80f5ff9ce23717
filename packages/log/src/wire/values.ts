import { DAY_MS, MONEY_PLACES, type Money, moneyToUnits } from '@weir/contracts'
import { dateText, decimalText } from '../avro/logical.ts'
import { ByteReader, ByteWriter, MalformedBytesError } from '../bytes.ts'

export const UNITS_PER_WHOLE = 10 ** MONEY_PLACES
/** Amounts of up to 14 digits fit the six bytes that Node reads and writes without a BigInt. */
const SHORT_MONEY_CHARS_MAX = 15
export const SHORT_MONEY_BYTES_MAX = 6
const SHORT_LONG_CHARS_MAX = 15

/** Writes a contract's values as Avro. */
export class ValueWriter extends ByteWriter {
  money(amount: Money): void {
    if (amount.length > SHORT_MONEY_CHARS_MAX) {
      this.long(8)
      this.reserve(8)
      this.at = this.buffer.writeBigInt64BE(moneyToUnits(amount), this.at)
      return
    }
    // At this size the product is within a tenth of a unit, so rounding it is exact.
    const units = Math.round(Number(amount) * UNITS_PER_WHOLE)
    let size = 1
    for (let bound = 0x80; units >= bound || units < -bound; bound *= 0x100) size++
    this.long(size)
    this.reserve(size)
    this.at = this.buffer.writeIntBE(units, this.at, size)
  }

  date(date: string): void {
    this.long(Date.parse(date) / DAY_MS)
  }

  longText(digits: string): void {
    if (digits.length > SHORT_LONG_CHARS_MAX) this.bigLong(BigInt(digits))
    else this.long(Number(digits))
  }
}

/** Reads a contract's values from Avro. */
export class ValueReader extends ByteReader {
  /** The branch of `["null", T]`. */
  present(): boolean {
    const branch = this.byte()
    if (branch !== 0 && branch !== 2) throw new MalformedBytesError('a union has no such branch')
    return branch === 2
  }

  string(): string {
    return this.text(this.long())
  }

  money(): Money {
    const size = this.long()
    if (size === 0 || size > SHORT_MONEY_BYTES_MAX) return decimalText(this.bytes(size), MONEY_PLACES)
    const units = this.buffer.readIntBE(this.skip(size), size)
    const whole = Math.floor(Math.abs(units) / UNITS_PER_WHOLE)
    const places = String(UNITS_PER_WHOLE + Math.abs(units) - whole * UNITS_PER_WHOLE).slice(1)
    return `${units < 0 ? '-' : ''}${whole}.${places}`
  }

  date(): string {
    return dateText(this.long())
  }

  longText(): string {
    return String(this.exactLong())
  }
}
