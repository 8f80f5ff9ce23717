import { ByteReader, MalformedBytesError } from '../bytes.ts'
import { dateText, decimalText, shortestFloat, TIMESTAMP_DIGITS, timestampText } from './logical.ts'
import type { AvroField, AvroType } from './schema.ts'

const DEPTH_MAX = 200
/** Nulls and empty records take no bytes, so a few bytes could otherwise stand for endless text. */
const CHARS_BASE_MAX = 4096
const CHARS_PER_BYTE_MAX = 128
const CHARS_MAX = 16 * 1024 * 1024

/** Reads Avro data of any schema as JSON text. Numbers stay exact, dates and timestamps are ISO 8601, and bytes are Base64. */
export class AvroJsonReader {
  readonly #reader: ByteReader
  #room: number

  constructor(bytes: Buffer, start: number) {
    this.#reader = new ByteReader(bytes, start)
    this.#room = Math.min(CHARS_MAX, CHARS_BASE_MAX + CHARS_PER_BYTE_MAX * bytes.length)
  }

  /** With `bytesAreText`, plain bytes are UTF-8: Avro lets a schema change a string into bytes. */
  value(type: AvroType, depth = 0, bytesAreText = false): string {
    if (depth > DEPTH_MAX) throw new MalformedBytesError(`it nests more than ${DEPTH_MAX} deep`)
    switch (type.kind) {
      case 'union':
        return this.value(this.#choice(type.branches), depth + 1, bytesAreText)
      case 'record':
        return `{${type.fields.map((field) => `${this.name(field)}:${this.value(field.type, depth + 1)}`).join(',')}}`
      case 'array':
        return `[${this.#blocks(() => this.value(type.items, depth + 1))}]`
      case 'map':
        return `{${this.#blocks(() => `${this.#spend(this.#string())}:${this.value(type.items, depth + 1)}`)}}`
      case 'enum':
        return this.#spend(JSON.stringify(this.#choice(type.symbols)))
      default:
        return this.#spend(this.#scalar(type, bytesAreText))
    }
  }

  name(field: AvroField): string {
    return this.#spend(JSON.stringify(field.name))
  }

  /** Bytes left over mean that the data was written with another schema. */
  finish(): void {
    const left = this.#reader.buffer.length - this.#reader.at
    if (left > 0) throw new MalformedBytesError(`${left} bytes are left over`)
  }

  #scalar(type: Extract<AvroType, { logicalType: unknown }>, bytesAreText: boolean): string {
    const reader = this.#reader
    switch (type.kind) {
      case 'null':
        return 'null'
      case 'boolean':
        return String(reader.boolean())
      case 'int':
        return type.logicalType === 'date' ? `"${dateText(reader.long())}"` : String(reader.exactLong())
      case 'long': {
        const digits = TIMESTAMP_DIGITS.get(type.logicalType)
        if (digits === undefined) return String(reader.exactLong())
        return `"${timestampText(reader.exactLong(), digits)}${type.logicalType?.startsWith('local') ? '' : 'Z'}"`
      }
      case 'float':
        return numberText(shortestFloat(reader.buffer.readFloatLE(reader.skip(4))))
      case 'double':
        return numberText(reader.double())
      case 'string':
        return this.#string()
      default: {
        const size = type.kind === 'fixed' ? type.size : reader.long()
        if (type.logicalType === 'decimal') return decimalText(reader.bytes(size), type.scale)
        return JSON.stringify(bytesAreText ? reader.text(size) : reader.bytes(size).toString('base64'))
      }
    }
  }

  #string(): string {
    return JSON.stringify(this.#reader.text(this.#reader.long()))
  }

  #choice<T>(options: T[]): T {
    const index = this.#reader.long()
    const chosen = options[index]
    if (chosen === undefined) throw new MalformedBytesError(`there is no choice ${index} among ${options.length}`)
    return chosen
  }

  #blocks(item: () => string): string {
    const items: string[] = []
    for (let count = this.#reader.long(); count !== 0; count = this.#reader.long()) {
      // A negative count is followed by the block's size in bytes.
      if (count < 0) this.#reader.long()
      for (let left = Math.abs(count); left > 0; left--) {
        this.#spend('')
        items.push(item())
      }
    }
    return items.join(',')
  }

  #spend(text: string): string {
    this.#room -= text.length + 1
    if (this.#room < 0) throw new MalformedBytesError('it unpacks to far more than its size')
    return text
  }
}

/** JSON has no NaN or infinity, so those are kept as text. */
function numberText(value: number): string {
  return Number.isFinite(value) ? String(value) : `"${value}"`
}
