import { streamNamed } from '@weir/contracts'
import type { ReadFlags } from './options.ts'
import { type Answer, QuestionError } from './question.ts'
import type { Sighting, Use } from './survey.ts'
import type { Note } from './table.ts'
import type { DateOrder } from './written-dates.ts'
import type { IdStyle } from './written-ids.ts'
import type { DecimalMark } from './written-numbers.ts'

const EXCHANGE_RATE = streamNamed('fx_rates')?.fields.rate

function quoted({ row, text }: Sighting): string {
  return `${JSON.stringify(text)} in row ${row}`
}

/** The file does not settle how a column is written. The message names the flag that does. */
export class AmbiguityError extends QuestionError {}

/** All that settles how a column is written, besides its own values. */
export interface Conventions {
  flags: Pick<ReadFlags, 'dateOrder' | 'decimal'>
  /** The file's columns whose way of writing counts for the others. */
  all: readonly Use[]
  delimiter: string | null
  note: Note
}

const DATE_ANSWERS: Answer[] = [
  { label: 'Day, month, year', flags: { dateOrder: 'dmy' } },
  { label: 'Month, day, year', flags: { dateOrder: 'mdy' } },
]
const YEAR_FIRST: Answer = { label: 'Year, month, day', flags: { dateOrder: 'ymd' } }
const DECIMAL_ANSWERS: Answer[] = [
  { label: 'A decimal point, as in 1,234.50', flags: { decimal: 'point' } },
  { label: 'A decimal comma, as in 1.234,50', flags: { decimal: 'comma' } },
]

/** A computed field is read like a column, but has no name in the file. */
export const COMPUTED = 'computed '

export function shownColumn(column: string): string {
  return column.startsWith(COMPUTED) ? `the ${column}` : `column ${JSON.stringify(column)}`
}

function ambiguous({ column }: Use, why: string, answers: Answer[]): AmbiguityError {
  return new AmbiguityError([{ text: `${shownColumn(column)} is ambiguous: ${why}`, answers }])
}

/** The one of two conventions that the file's columns show, if they agree. */
function shownByFile<T extends 'dmy' | 'mdy' | DecimalMark>(
  uses: readonly Use[],
  choices: readonly T[],
): T | undefined {
  const shown = choices.filter((choice) => uses.some(({ clues }) => clues.has(choice)))
  return shown.length === 1 ? shown[0] : undefined
}

/** By the column's own values, else by the other columns. It is never guessed. */
export function dateOrderOf(use: Use, { flags, all }: Conventions): DateOrder {
  if (flags.dateOrder) return flags.dateOrder
  const { clues } = use
  const [short, dayFirst, monthFirst] = [clues.get('short'), clues.get('dmy'), clues.get('mdy')]
  const advice = 'say which with --date-order dmy or --date-order mdy'
  if (short)
    throw ambiguous(use, `${quoted(short)} has a two-digit year; give --date-order dmy, mdy or ymd`, [
      ...DATE_ANSWERS,
      YEAR_FIRST,
    ])
  if (dayFirst && monthFirst) {
    throw ambiguous(
      use,
      `${quoted(dayFirst)} has the day first and ${quoted(monthFirst)} the month; ${advice}`,
      DATE_ANSWERS,
    )
  }
  const order = shownByFile([use], ['dmy', 'mdy']) ?? shownByFile(all, ['dmy', 'mdy'])
  const open = clues.get('either')
  if (order === undefined && open)
    throw ambiguous(use, `${quoted(open)} could have the day or the month first; ${advice}`, DATE_ANSWERS)
  // Dates with points have the day first wherever they are written.
  return order ?? (clues.has('dotted') ? 'dmy' : 'mdy')
}

/** By the column's own values, else by the other columns, else by what only one reading makes likely. */
export function decimalMarkOf(use: Use, { flags, all, delimiter, note }: Conventions): DecimalMark {
  if (flags.decimal) return flags.decimal
  const { clues, rules } = use
  const [point, comma] = [clues.get('point'), clues.get('comma')]
  const open = clues.get('lone comma') ?? clues.get('lone point')
  // With no value that both marks fit, the odd ones out are refused and nothing can be misread.
  if (!open) return (comma?.count ?? 0) > (point?.count ?? 0) ? 'comma' : 'point'
  const mark = point || comma ? shownByFile([use], ['point', 'comma']) : shownByFile(all, ['point', 'comma'])
  if (mark) return mark
  const isWhole = rules?.kind === 'integer' || rules?.kind === 'long'
  const isLikelyPoint = clues.has('lone comma') ? isWhole : delimiter !== ';'
  if (!point && !comma && isLikelyPoint) return 'point'
  // Exchange rates often have three places, and few reach a thousand.
  if (!point && !comma && rules === EXCHANGE_RATE && !clues.has('lone comma')) {
    note(`the point of rates such as ${quoted(open)} is read as a decimal point; --decimal comma says otherwise`)
    return 'point'
  }
  const mixed = point && comma ? `, and it has both ${quoted(point)} and ${quoted(comma)}` : ''
  throw ambiguous(
    use,
    `the mark of ${quoted(open)} could part thousands or decimals${mixed}; ` +
      'name the decimal mark with --decimal point or --decimal comma',
    DECIMAL_ANSWERS,
  )
}

/** Separators go only if every id of the column has them where it could, and the user is told either way. */
export function idStyleOf({ column, clues }: Use, { delimiter, note }: Conventions): IdStyle {
  const [grouped, hasFractions] = [clues.get('grouped'), clues.has('fraction')]
  if (!grouped) return { hasFractions, isGrouped: false }
  const isGrouped = !hasFractions && !clues.has('bare') && (delimiter === ';' || !/^\d+\./.test(grouped.text))
  const verdict = isGrouped
    ? 'have thousands separators, which are removed'
    : 'may have thousands separators, but are kept as written'
  note(`ids of ${JSON.stringify(column)} such as ${quoted(grouped)} ${verdict}`)
  return { hasFractions, isGrouped }
}
