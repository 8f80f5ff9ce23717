import { type Field, fieldNamed, foldName, parseEvent, type Stream } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import { didYouMean, distance, nearest } from './nearest.ts'
import type { Note } from './table.ts'

const COLUMNS_LISTED_MAX = 40

/** What the flags say of fields, before the file is seen. */
export interface Wishes {
  /** By field. An empty name says that no column holds the field. */
  mapped: Map<string, string>
  /** By field. */
  constants: Map<string, string>
  /** The field that gets the time of sending. */
  stamped: string | undefined
}

/** Where a column's values go: under `key` in the event, as the `field` of that spelling if there is one. */
export interface Target {
  key: string
  field: string | undefined
}

function pairsOf(stream: Stream, flag: string, pairs: readonly string[], shape: string): Map<string, string> {
  const found = new Map<string, string>()
  const fields = Object.keys(stream.fields)
  for (const pair of pairs) {
    const at = pair.indexOf('=')
    if (at < 0) throw new UserError(`${flag} ${pair}: write it as ${flag} ${shape}`)
    const [name, value] = [pair.slice(0, at), pair.slice(at + 1)]
    const field = fieldNamed(stream, name)
    if (field === undefined) {
      const advice = fieldNamed(stream, value)
        ? `; the field comes first: ${flag} ${shellWord(`${value}=${name}`)}`
        : `${didYouMean(name, fields)}; its fields are ${fields.join(', ')}`
      throw new UserError(`${flag} ${pair}: ${stream.name} has no field ${name}${advice}`)
    }
    if (found.has(field)) throw new UserError(`${flag} names ${field} twice`)
    found.set(field, value)
  }
  return found
}

export function wishesOf(stream: Stream, map: readonly string[], set: readonly string[], restamp: boolean): Wishes {
  const mapped = pairsOf(stream, '--map', map, 'field=Column')
  const constants = pairsOf(stream, '--set', set, 'field=value')
  for (const [field, value] of constants) {
    if (mapped.has(field)) throw new UserError(`${field} has both a --map and a --set; give it one of them`)
    const { kind } = stream.columns.find(({ name }) => name === field) ?? {}
    if ((kind === 'time' || kind === 'date') && /^\s*\d\d?\//.test(value)) {
      throw new UserError(`--set ${field}=${value}: day and month could be either way round; write the year first`)
    }
    // A value that does not fit a lenient field would be null in every row, which nobody asks for.
    const strict = { ...stream, fields: { [field]: { ...(stream.fields[field] as Field), lenient: false } } }
    const parsed = parseEvent(strict, { [field]: value })
    const problem = parsed.ok ? undefined : parsed.problems.find((found) => found.field === field)
    if (problem) throw new UserError(`--set ${field}=${value}: ${field} ${problem.reason}`)
  }
  if (restamp && stream.timeFields.length === 0) throw new UserError(`--restamp: ${stream.name} has no time field`)
  return { mapped, constants, stamped: restamp ? stream.timeFields[0] : undefined }
}

/** As it must be typed, whatever the file calls its columns. */
function shellWord(text: string): string {
  return /^[\w=.,:/@%+-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`
}

function isSameName(a: string, b: string): boolean {
  return foldName(a) === foldName(b)
}

/** A lenient field does not count, so a file can have two columns of such a name. */
export function isExpected(stream: Stream, { mapped }: Wishes, column: string): boolean {
  if (column === '') return false
  const field = fieldNamed(stream, column)
  return (
    (field !== undefined && !stream.fields[field]?.lenient) || mapped.values().some((name) => isSameName(name, column))
  )
}

/** `columns` are those of the header, if there is one: a column of just the name that `--map` gives beats its likes. */
export function targetsOf(stream: Stream, wishes: Wishes, column: string, columns: readonly string[]): Target[] {
  const { mapped, constants, stamped } = wishes
  const asked = [...mapped].filter(
    ([, name]) => name !== '' && (columns.includes(name) ? name === column : isSameName(name, column)),
  )
  const targets: Target[] = asked.filter(([field]) => field !== stamped).map(([field]) => ({ key: field, field }))
  const field = fieldNamed(stream, column)
  if (field !== undefined && field !== stamped && !mapped.has(field) && !constants.has(field)) {
    return [...targets, { key: column, field }]
  }
  if (targets.length > 0) return targets
  // A column that a flag has put out of its place still reaches bronze.
  return [{ key: field === undefined ? column : `original_${column}`, field: undefined }]
}

function isTypoOf(field: string, column: string): boolean {
  const { length } = foldName(field)
  // `user_ip` and `device_os` are other things, not slips for `user_id` and `device_id`.
  if (field.endsWith('_id') && ['ip', 'os'].some((end) => isSameName(field.slice(0, -2) + end, column))) return false
  return length >= 4 && distance(field, column) <= (length >= 8 ? 2 : 1)
}

/** Refuses a file whose columns do not fit, with the flag that would fix it. Gives the columns that are no field. */
export function checkColumns(stream: Stream, wishes: Wishes, columns: readonly string[], note: Note): string[] {
  const fieldsOf = (column: string): string[] =>
    targetsOf(stream, wishes, column, columns).flatMap(({ field }) => field ?? [])
  const filled = new Set([...columns.flatMap(fieldsOf), ...wishes.constants.keys(), wishes.stamped])
  const spare = columns.filter((column) => fieldsOf(column).length === 0)
  const faults: string[] = []
  const fix = (field: string, column: string): string => `--map ${shellWord(`${field}=${column}`)}`
  for (const field of Object.keys(stream.fields).filter((name) => !filled.has(name))) {
    const asked = wishes.mapped.get(field)
    const match = nearest(asked || field, spare)
    const advice = match === undefined ? undefined : `the nearest is ${JSON.stringify(match)}: use ${fix(field, match)}`
    if (asked) faults.push(`no column is named ${JSON.stringify(asked)}${advice ? `; ${advice}` : ''}`)
    else if (stream.required.includes(field)) {
      faults.push(
        `no column holds ${field}, which is required; ${advice ?? `use --map ${field}=Column or --set ${field}=value`}`,
      )
    } else if (asked === undefined && match !== undefined && isTypoOf(field, match)) {
      const doubt = `no column holds ${field}; ${advice}, or --map ${field}= if it is something else`
      if (stream.fields[field]?.lenient) note(doubt)
      else faults.push(doubt)
    }
  }
  if (faults.length === 0) return spare
  const listed = columns.slice(0, COLUMNS_LISTED_MAX).join(', ') + (columns.length > COLUMNS_LISTED_MAX ? ', …' : '')
  throw new UserError([`its columns do not fit ${stream.name}`, ...faults, `its columns are ${listed}`].join('\n  '))
}
