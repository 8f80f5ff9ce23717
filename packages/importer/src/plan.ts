import { type Field, type Stream, streamNamed } from '@weir/contracts'
import { quoteName, UserError } from '@weir/runtime'
import { placeOf, ROW_NUMBER } from './cells.ts'
import { COMPUTED } from './conventions.ts'
import { shellWord, type Wishes } from './mapping.ts'
import type { ImportOptions, Repeats } from './options.ts'
import type { Layout } from './presets/format.ts'
import type { Match } from './presets/match.ts'
import type { Term } from './sql/expressions.ts'
import type { Want } from './sql/typing.ts'

/** The events of one stream that a file's rows give. A preset can have several. */
export interface Output {
  stream: Stream
  /** A computed field is mapped to its column in `computed`. */
  wishes: Wishes
  repeats: Repeats | undefined
  /** Which rows give one. All of them unless given. */
  when: Term | undefined
  /** By the name of the column that is added for it. */
  computed: Map<string, Term>
  /** The columns that are added to each row: those of `computed`, then paths and the row's number. */
  added: string[]
}

/** Decides a row before it gives any event. */
export interface Rule {
  when: Term
  why: string
  /** Its value is added to the reason. */
  by: Term | undefined
  action: 'leave out' | 'refuse'
}

/** What becomes of each row, by the flags and the preset. */
export interface Plan {
  match: Match | undefined
  where: Term | undefined
  rules: Rule[]
  /** Gives the name of the row's zone. */
  timezone: Term | undefined
  outputs: Output[]
  /** The terms that the user wrote. Unlike a preset's, they must not name a column that the file lacks. */
  fromFlags: Set<Term>
}

export function termsOf({ where, rules, timezone, outputs }: Plan): Term[] {
  const ofOutputs = outputs.flatMap(({ when, computed }) => [when, ...computed.values()])
  return [where, timezone, ...rules.flatMap(({ when, by }) => [when, by]), ...ofOutputs].flatMap((term) => term ?? [])
}

function wantOf({ kind }: Field): Want {
  if (kind === 'time' || kind === 'date') return 'time'
  return kind === 'text' || kind === 'json' ? 'text' : kind === 'boolean' ? 'any' : 'number'
}

/** `Date+Time` as SQL, unless a column has that very name. */
function joinedColumns(field: string, { kind }: Field, name: string, columns: readonly string[]): string | undefined {
  const parts = name.split('+').map((part) => part.trim())
  if (parts.length < 2 || placeOf(columns, name) >= 0 || placeOf(columns, parts[0] as string) < 0) return undefined
  const [first, ...rest] = parts.map(quoteName)
  if (kind === 'time') return `concat_ws(' ', ${first}::date, ${rest.join(', ')})`
  const sql = [first, ...rest].join(kind === 'text' ? " || '-' || " : ' + ')
  throw new UserError(
    `--map ${field}=${name}: only a date and a time are joined so; use --compute ${shellWord(`${field}=${sql}`)}`,
  )
}

function checkRepeats({ name, identity, columns }: Stream, repeats: Repeats | undefined): void {
  if (repeats !== undefined && identity.kind === 'content') throw new UserError(`--repeats: ${name} has no id`)
  if (repeats === 'sum' && !columns.some(({ kind }) => kind === 'money'))
    throw new UserError(`--repeats sum: ${name} has no amount`)
}

type Events = Layout['events'][number]

/**
 * What the flags say of a preset's other stream: only of fields that the preset fills as in the stream that was asked
 * for, such as the currency.
 */
function sharedWishes(wishes: Wishes, events: Events, stream: Stream, asked: Events | undefined): Wishes {
  const shared = (byField: Map<string, string>): Map<string, string> =>
    new Map(
      [...byField].filter(
        ([field]) => Object.hasOwn(stream.fields, field) && events.fields[field] === asked?.fields[field],
      ),
    )
  const { mapped, constants, computed } = wishes
  return {
    ...wishes,
    mapped: shared(mapped),
    constants: shared(constants),
    computed: shared(computed),
    stamped: undefined,
  }
}

/** `columns` are the file's, as far as its first rows show them. */
export function planOf(
  stream: Stream,
  wishes: Wishes,
  options: ImportOptions,
  match: Match | undefined,
  columns: readonly string[],
): Plan {
  const fromFlags = new Set<Term>()
  const ofPreset = (what: string, sql: string | undefined, want: Want): Term | undefined =>
    sql === undefined ? undefined : { label: `the preset's ${what}`, sql, want }

  function outputOf(stream: Stream, wishes: Wishes, repeats: Repeats | undefined, events?: Events): Output {
    checkRepeats(stream, repeats)
    const mapped = new Map(wishes.mapped)
    const computed = new Map<string, Term>()
    for (const [field, rules] of Object.entries(stream.fields)) {
      const name = wishes.mapped.get(field)
      const own = name === undefined ? wishes.computed.get(field) : joinedColumns(field, rules, name, columns)
      const isDecided = name !== undefined || wishes.constants.has(field)
      const sql = own ?? (isDecided ? undefined : events?.fields[field])
      if (sql === undefined) continue
      const label =
        own === undefined ? `the preset's ${field}` : `${name === undefined ? '--compute' : '--map'} ${field}`
      const term = { label, sql, want: wantOf(rules), isExact: rules.kind === 'money', isId: rules.form === 'id' }
      if (own !== undefined) fromFlags.add(term)
      computed.set(COMPUTED + field, term)
      mapped.set(field, COMPUTED + field)
    }
    const isPath = (name: string): boolean => (name === ROW_NUMBER || name.includes('.')) && placeOf(columns, name) < 0
    const added = [...computed.keys(), ...new Set(mapped.values().filter(isPath))]
    const when = ofPreset(`condition for ${stream.name}`, events?.when, 'boolean')
    return { stream, wishes: { ...wishes, mapped, isByName: !events }, repeats, when, computed, added }
  }

  const where: Term | undefined =
    options.where === undefined ? undefined : { label: '--where', sql: options.where, want: 'boolean' }
  if (where) fromFlags.add(where)
  if (!match)
    return {
      match,
      where,
      rules: [],
      timezone: undefined,
      outputs: [outputOf(stream, wishes, options.repeats)],
      fromFlags,
    }

  const { layout } = match
  const asked = layout.events.filter((events) => events.stream === stream.name)
  const others = layout.events.filter((events) => !asked.includes(events))
  const outputs = asked.map((events) => outputOf(stream, wishes, options.repeats ?? events.repeats, events))
  const ruleOf = ({ when, why, by }: Layout['refuse'][number], action: Rule['action']): Rule => ({
    when: ofPreset(`rule "${why}"`, when, 'boolean') as Term,
    why,
    by: ofPreset(`rule "${why}"`, by, 'text'),
    action,
  })
  const rules = [
    ...layout.leave_out
      .filter(({ test }) => !(test && options.bookTestEvents))
      .map((rule) => ruleOf(rule, 'leave out')),
    ...layout.refuse.map((rule) => ruleOf(rule, 'refuse')),
  ]
  if (stream.name === 'orders') {
    for (const events of others) {
      const other = streamNamed(events.stream) as Stream
      outputs.push(outputOf(other, sharedWishes(wishes, events, other, asked[0]), events.repeats, events))
    }
  } else if (asked.length === 0) throw new UserError(`${layout.title} gives no ${stream.name}; import it as orders`)
  else {
    const anyOf = (list: Events[]): string =>
      list.map(({ when = 'true' }) => `(${when}\n) is true`).join(' or ') || 'false'
    rules.push(
      ruleOf(
        {
          when: `(${anyOf(others)}) and not (${anyOf(asked)})`,
          why: `not ${stream.name}; importing the file as orders takes them too`,
        },
        'leave out',
      ),
    )
  }
  return { match, where, rules, timezone: ofPreset('time zone', layout.timezone, 'text'), outputs, fromFlags }
}
