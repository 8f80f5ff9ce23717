import { canonicalJson, isJsonObject, parseJson } from './json.ts'
import { EVENT_LIMITS } from './limits.ts'
import { readDigits, readDouble, readInteger, readLong, readMoney } from './numbers.ts'
import { expected, Refusal } from './refusal.ts'
import { checkText } from './text.ts'
import { readDate, readTime } from './time.ts'
import type { Field, FieldKind, Value } from './types.ts'

/** Reads a value that is not absent. */
export type Reader = (raw: unknown, timezone: string) => Value | Refusal

const BOOLEANS = new Map<unknown, boolean>([
  ...[1, '1', '1.0', 'true', 't', 'yes', 'y'].map((word) => [word, true] as const),
  ...[0, '0', '0.0', 'false', 'f', 'no', 'n'].map((word) => [word, false] as const),
])

export function isAbsent(raw: unknown): boolean {
  if (typeof raw !== 'string') return raw === null || raw === undefined
  return raw.trim() === ''
}

function readBoolean(raw: unknown): boolean | Refusal {
  if (typeof raw === 'boolean') return raw
  const known = BOOLEANS.get(raw) ?? (typeof raw === 'string' ? BOOLEANS.get(raw.trim().toLowerCase()) : undefined)
  return known ?? expected('true or false', raw)
}

function textReader(bytesMax: number): Reader {
  return (raw) => {
    const text = typeof raw === 'string' ? raw : readDigits(raw)
    return text instanceof Refusal ? text : (checkText(text, bytesMax) ?? text)
  }
}

const readLabelText = textReader(EVENT_LIMITS.labelBytesMax)

/** Figures are grouped by labels, so those that look the same must be the same, whichever program wrote them. */
function readLabel(raw: unknown, timezone: string): Value | Refusal {
  const isUntidy = typeof raw === 'string' && /^ |[^ -~]| $/.test(raw)
  return readLabelText(isUntidy ? raw.normalize().replaceAll('\u00a0', ' ').trim() : raw, timezone)
}

function readCurrency(raw: unknown): string | Refusal {
  if (typeof raw === 'string' && /^[A-Z]{3}$/.test(raw)) return raw
  if (typeof raw === 'string' && /^[A-Za-z]{3}$/.test(raw.trim())) return raw.trim().toUpperCase()
  return expected('a three-letter currency code such as USD', raw)
}

/** A CSV cell or an Avro string brings the object as JSON text. */
function readObject(raw: unknown): string | Refusal {
  let value = raw
  try {
    if (typeof raw === 'string') value = parseJson(raw)
  } catch {
    return expected('an object', raw)
  }
  return isJsonObject(value) ? canonicalJson(value) : expected('an object', raw)
}

const READERS: Record<FieldKind, Reader> = {
  text: textReader(EVENT_LIMITS.textBytesMax),
  money: readMoney,
  time: readTime,
  date: readDate,
  boolean: readBoolean,
  integer: readInteger,
  long: readLong,
  double: readDouble,
  json: readObject,
}

const FORMS = {
  id: textReader(EVENT_LIMITS.idBytesMax),
  label: readLabel,
  currency: readCurrency,
}

export function isFieldKind(kind: unknown): kind is FieldKind {
  return typeof kind === 'string' && Object.hasOwn(READERS, kind)
}

export function readerOf({ kind, form, oneOf, nonNegative, positive }: Field): Reader {
  if (oneOf) {
    return (raw) => {
      const word = typeof raw === 'string' ? raw.trim().toLowerCase() : ''
      return oneOf.includes(word) ? word : expected(`one of ${oneOf.join(', ')}`, raw)
    }
  }
  const read = form ? FORMS[form] : READERS[kind]
  if (positive) {
    return (raw, timezone) => {
      const value = read(raw, timezone)
      return typeof value === 'number' && value <= 0 ? expected('more than 0', raw) : value
    }
  }
  if (!nonNegative) return read
  return (raw, timezone) => {
    const value = read(raw, timezone)
    const isNegative = typeof value === 'string' ? value[0] === '-' : typeof value === 'number' && value < 0
    return isNegative ? expected('0 or more', raw) : value
  }
}

/** One value of a kind, in any of its spellings. Null if it is absent or does not fit; `json` takes any JSON value. */
export function parseValue(kind: FieldKind, raw: unknown, timezone = 'UTC'): Value {
  if (isAbsent(raw)) return null
  const value = kind === 'json' ? canonicalJson(raw) : READERS[kind](raw, timezone)
  return value instanceof Refusal ? null : value
}
