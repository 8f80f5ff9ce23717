import { Refusal } from './refusal.ts'

/** Refuses text that is too long, or that Postgres or Parquet cannot hold. */
export function checkText(text: string, bytesMax: number): Refusal | undefined {
  // A UTF-16 unit is at most three bytes, so short text needs no count.
  if (text.length * 3 > bytesMax && Buffer.byteLength(text) > bytesMax) {
    return new Refusal(`is ${Buffer.byteLength(text)} bytes long, and the limit is ${bytesMax}`)
  }
  if (text.includes('\0')) return new Refusal('holds a NUL character, which cannot be stored')
  if (!text.isWellFormed()) return new Refusal('holds half of a Unicode surrogate pair, which cannot be stored')
  return undefined
}

/** The form in which field names are compared: `Order ID`, `order-id` and `orderId` are all `orderid`. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]+/g, '')
}
