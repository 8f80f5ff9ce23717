const QUOTE = 0x22
const COMMA = 0x2c
const BACKSLASH = 0x5c

function isJsonSpace(code: number): boolean {
  return code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09
}

export function skipJsonSpace(bytes: Uint8Array, from: number): number {
  let at = from
  while (at < bytes.length && isJsonSpace(bytes[at] as number)) at++
  return at
}

/**
 * Where the JSON value that starts at `from` ends, or -1 if the bytes end first. It follows only quotes and brackets,
 * so that a large array can be cut into its elements before any is parsed, and one bad element spoils no other.
 */
export function endOfJsonValue(bytes: Uint8Array, from: number): number {
  let depth = 0
  for (let at = from; at < bytes.length; at++) {
    const code = bytes[at] as number
    if (code === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++
      if (depth === 0 && at < bytes.length) return at + 1
    } else if (code === 0x7b || code === 0x5b) depth++
    else if (code === 0x7d || code === 0x5d) {
      if (depth === 0) return at
      if (--depth === 0) return at + 1
    } else if (depth === 0 && (code === COMMA || isJsonSpace(code))) return at
  }
  return -1
}
