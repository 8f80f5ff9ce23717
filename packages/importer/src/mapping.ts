import { type Field, fieldNamed, foldName, parseEvent, type Stream } from '@weir/contracts'
import { UserError } from '@weir/runtime'
import { didYouMean } from './nearest.ts'
import type { ImportOptions } from './options.ts'

/** What the flags say of fields, before the file is seen. */
export interface Wishes {
  /** By field. An empty name says that no column holds the field. */
  mapped: Map<string, string>
  /** By field. */
  constants: Map<string, string>
  /** SQL, by field. */
  computed: Map<string, string>
  /** Whether a column feeds the field of its name. Under a preset none does. */
  isByName: boolean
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

export function wishesOf(stream: Stream, { map = [], set = [], compute = [], restamp }: ImportOptions): Wishes {
  const mapped = pairsOf(stream, '--map', map, 'field=Column')
  const constants = pairsOf(stream, '--set', set, 'field=value')
  const computed = pairsOf(stream, '--compute', compute, 'field=SQL')
  for (const field of computed.keys()) {
    const other = mapped.has(field) ? '--map' : constants.has(field) ? '--set' : undefined
    if (other) throw new UserError(`${field} has both a ${other} and a --compute; give it one of them`)
  }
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
  return { mapped, constants, computed, isByName: true, stamped: restamp ? stream.timeFields[0] : undefined }
}

/** As it must be typed, whatever the file calls its columns. */
export function shellWord(text: string): string {
  return /^[\w=.,:/@%+-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`
}

export function isSameName(a: string, b: string): boolean {
  return foldName(a) === foldName(b)
}

/** The words and quoted names in an expression, among which are the columns that it uses. */
function namesIn(sql: string): string[] {
  return [...sql.matchAll(/'[^']*'|"((?:[^"]|"")*)"|([\p{L}_][\p{L}\d_]*)/gu)].flatMap(
    ([, quoted, word]) => quoted?.replaceAll('""', '"') ?? word ?? [],
  )
}

/**
 * Gives a test of whether a column is expected, which finds a file's header. A lenient field does not count, so a file
 * can have two columns of such a name.
 */
export function expectation(
  stream: Stream,
  { mapped, computed }: Wishes,
  where: string,
  others: readonly string[],
): (column: string) => boolean {
  const asked = [...mapped].flatMap(([field, name]) =>
    stream.fields[field]?.kind === 'time' ? [name, ...name.split('+')] : name,
  )
  const names = new Set([...asked, ...[where, ...computed.values()].flatMap(namesIn), ...others].map(foldName))
  return (column) => {
    const field = fieldNamed(stream, column)
    return column !== '' && ((field !== undefined && !stream.fields[field]?.lenient) || names.has(foldName(column)))
  }
}

/** `columns` are those of the header, if there is one: a column of just the name that `--map` gives beats its likes. */
export function targetsOf(stream: Stream, wishes: Wishes, column: string, columns: readonly string[]): Target[] {
  const { mapped, constants, stamped } = wishes
  const asked = [...mapped].filter(
    ([, name]) => name !== '' && (columns.includes(name) ? name === column : isSameName(name, column)),
  )
  const targets: Target[] = asked.filter(([field]) => field !== stamped).map(([field]) => ({ key: field, field }))
  const field = fieldNamed(stream, column)
  if (wishes.isByName && field !== undefined && field !== stamped && !mapped.has(field) && !constants.has(field)) {
    return [...targets, { key: column, field }]
  }
  if (targets.length > 0) return targets
  // A column that a flag has put out of its place still reaches bronze.
  return [{ key: field === undefined ? column : `original_${column}`, field: undefined }]
}
