import { hash } from 'node:crypto'
import { canonicalJson, parseJson } from './json.ts'
import { dateOf, formatTime } from './time.ts'
import type { Column, Event, FieldKind, Micros, Stream, Value } from './types.ts'

function withoutTrailingZeros(money: string): string {
  let end = money.length
  while (money.charCodeAt(end - 1) === 48) end--
  return money.slice(0, money.charCodeAt(end - 1) === 46 ? end - 1 : end)
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON escapes.
const NEEDS_ESCAPE = /["\\\x00-\x1f]/

export function jsonOf(kind: FieldKind, value: Value, zoneless?: 'time' | 'date'): string {
  switch (kind) {
    case 'text':
    case 'date':
      return NEEDS_ESCAPE.test(value as string) ? JSON.stringify(value) : `"${value}"`
    case 'time':
      if (zoneless === 'date') return `"${dateOf(value as Micros)}"`
      return `"${zoneless ? formatTime(value as Micros).slice(0, -1) : formatTime(value as Micros)}"`
    case 'money':
      return withoutTrailingZeros(value as string)
    default:
      return String(value)
  }
}

const memberStarts = new WeakMap<Stream, string[]>()

function memberStartsOf(stream: Stream): string[] {
  if (!memberStarts.has(stream))
    memberStarts.set(
      stream,
      stream.columns.map(({ name }) => `,"${name}":`),
    )
  return memberStarts.get(stream) as string[]
}

/**
 * The event as JSON text, which `parseEvent` reads back to the same event. Money and 64-bit integers are JSON numbers
 * with all their digits, times are ISO 8601 in UTC unless they are zoneless, absent fields are left out, and unknown
 * fields come last.
 */
export function payloadOf(stream: Stream, { fields, extra, zoneless }: Event): string {
  const starts = memberStartsOf(stream)
  let text = ''
  for (let index = 0; index < starts.length; index++) {
    const { name, kind } = stream.columns[index] as Column
    const value = fields[name] ?? null
    if (value !== null) text += (text === '' ? `"${name}":` : starts[index]) + jsonOf(kind, value, zoneless?.[name])
  }
  if (extra === null) return `{${text}}`
  return text === '' ? extra : `{${text},${extra.slice(1)}`
}

function withoutNulls(extra: string | null): string {
  if (extra === null) return '{}'
  if (!extra.includes(':null')) return extra
  const entries = Object.entries(parseJson(extra) as object).filter(([, value]) => value !== null)
  return canonicalJson(Object.fromEntries(entries), 0) as string
}

/** 32 hex digits that stand for the event's content. Spelling, the order of fields and null fields do not count. */
export function contentHash(stream: Stream, { fields, extra }: Event): string {
  let text = withoutNulls(extra)
  for (const { name } of stream.columns) {
    const value = fields[name] ?? null
    // No value holds a NUL, so two different events never give one text.
    if (value !== null) text += `\0${name}\0${value}`
  }
  return hash('sha256', text).slice(0, 32)
}

function firstOf(names: readonly string[], { fields }: Event): Value {
  for (const name of names) {
    const value = fields[name] ?? null
    if (value !== null) return value
  }
  return null
}

/** The event's own id. Null if it has none, and so is known by its content. */
export function idOf({ identity }: Stream, { fields }: Event): string | null {
  const id = identity.kind === 'content' ? null : (fields[identity.id] ?? null)
  if (id === null) return null
  return identity.kind === 'update' && identity.and
    ? [id, ...identity.and.map((name) => fields[name])].join(' ')
    : String(id)
}

/** The key of the event's log record. */
export function keyOf(stream: Stream, event: Event): string | null {
  const key = firstOf(stream.keyFields, event)
  return key === null ? null : String(key)
}

/** Null if the event brought no time, in which case the time of receipt stands in. */
export function eventTime(stream: Stream, event: Event): Micros | null {
  return firstOf(stream.timeFields, event) as Micros | null
}
