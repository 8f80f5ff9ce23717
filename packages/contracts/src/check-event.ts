import { canonicalJson, isJsonObject, parseJson } from './json.ts'
import { unpackExtra } from './lenient-fields.ts'
import { fieldNamed } from './parse-event.ts'
import { isTimeInRange } from './time.ts'
import type { Event, Field, Row, Stream, Value } from './types.ts'
import { isAbsent, readerOf } from './values.ts'

type Check = [name: string, mayBeNull: boolean, holds: (value: Value) => boolean]

const checks = new WeakMap<Stream, Check[]>()

function checkOf([name, field]: [string, Field]): Check {
  const mayBeNull = !field.required && field.fallback === undefined
  if (field.kind === 'time') return [name, mayBeNull, (value) => typeof value === 'number' && isTimeInRange(value)]
  const read = readerOf(field)
  return [name, mayBeNull, (value) => !isAbsent(value) && Object.is(read(value, 'UTC'), value)]
}

function isExtra(stream: Stream, fields: Row, extra: string): boolean {
  try {
    const unknown = parseJson(extra)
    if (!isJsonObject(unknown) || extra === '{}' || canonicalJson(unknown, 0) !== extra) return false
    const named = Object.keys(unknown).flatMap((spelling) => fieldNamed(stream, spelling) ?? [])
    if (named.length === 0) return true
    // Only the value of a lenient field that does not fit stays here.
    const isLeftOut = (name: string): boolean => stream.fields[name]?.lenient === true && fields[name] === null
    return named.every(isLeftOut) && unpackExtra(stream, { fields, extra }).extra === extra
  } catch {
    return false
  }
}

/** Whether values from a typed source, such as Avro, are already just what `parseEvent` would make of them. */
export function checkEvent(stream: Stream, { fields, extra }: Event): boolean {
  let own = checks.get(stream)
  if (!own) {
    own = Object.entries(stream.fields).map(checkOf)
    checks.set(stream, own)
  }
  for (const [name, mayBeNull, holds] of own) {
    const value = fields[name] ?? null
    if (value === null ? !mayBeNull : !holds(value)) return false
  }
  return extra === null || isExtra(stream, fields, extra)
}
