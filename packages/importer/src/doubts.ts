import { isReversed, isVoid, type Settings, statusOf } from '@weir/books'
import { fieldNamed, zonelessForm } from '@weir/contracts'
import { quoteName } from '@weir/runtime'
import { cellReader, ROW_NUMBER } from './cells.ts'
import { mapAnswer, mapFlag } from './column-check.ts'
import { shellWord } from './mapping.ts'
import { nearest } from './nearest.ts'
import type { Output } from './plan.ts'
import { type Profile, shownValue, someDate } from './profile.ts'
import type { Question } from './question.ts'
import type { Survey } from './survey.ts'
import type { Note, TableRow } from './table.ts'

// A file can fit a stream and still give a wrong total. These are the signs of that in its columns.

/** A column with more different values holds statuses only if its name says so. */
const STATUSES_MAX = 20
const STRIPE_ONLY = /^(charge|payment_intent|balance_transaction|checkout\.session)$/
/** Others use these words too, so it takes an id such as `re_3Ab…` as well. */
const STRIPE_TOO = /^(refund|dispute|event|invoice|invoiceitem|payout|transfer)$/
/** Dates that are never a row's own. */
const OTHER_DATES = /birth|\bdob\b|expir/i

export interface Surveyed {
  output: Output
  survey: Survey
  /** The columns that feed no field. */
  spare: readonly string[]
  settings: Settings
}

export function isStatusName(column: string): boolean {
  return /status|state(?!ment)|outcome/i.test(column)
}

function profilesOf({ output, survey, spare }: Surveyed): [column: string, profile: Profile][] {
  return spare.flatMap((column) => {
    const profile = survey.columns.get(column)?.profile
    // A column with a field's name is spare because a flag has said so.
    return profile && fieldNamed(output.stream, column) === undefined ? [[column, profile]] : []
  })
}

function feeding({ survey }: Surveyed, field: string): [column: string, profile: Profile][] {
  return [...survey.columns].flatMap(([column, { uses, profile }]) =>
    profile.filled > 0 && uses.some((use) => use.field === field) ? [[column, profile]] : [],
  )
}

/** Whether a column or a flag has said what the field holds. */
function isSettled(surveyed: Surveyed, field: string): boolean {
  const { mapped, constants, stamped } = surveyed.output.wishes
  return mapped.has(field) || constants.has(field) || stamped === field || feeding(surveyed, field).length > 0
}

interface Sign {
  column: string
  /** Such as `"Cancelled" in row 3`. */
  example: string
}

function signOf(column: string, profile: Profile, test: (text: string) => boolean): Sign[] {
  const found = [...profile.values].find(([value]) => typeof value === 'string' && test(value.trim()))
  return found ? [{ column, example: `${JSON.stringify(shownValue(found[0]))} in row ${found[1]}` }] : []
}

function spareStatuses(surveyed: Surveyed, test: (status: string, column: string) => boolean): Sign[] {
  return profilesOf(surveyed)
    .filter(([column, { values }]) => values.size <= STATUSES_MAX || isStatusName(column))
    .flatMap(([column, profile]) => signOf(column, profile, (status) => test(status, column)))
}

function questionOf(field: string, signs: Sign[], what: string, outcome: string): Question[] {
  const best = nearest(
    field,
    signs.map(({ column }) => column),
  )
  const [first, ...others] = signs.toSorted((a, b) => Number(b.column === best) - Number(a.column === best))
  if (!first) return []
  const also =
    others.length > 0
      ? `, and so ${others.length === 1 ? 'does' : 'do'} ${others.map(({ column }) => JSON.stringify(column)).join(', ')}`
      : ''
  const text =
    `column ${JSON.stringify(first.column)} holds ${what}, such as ${first.example}${also}, but no column is ${field}, so ${outcome}; ` +
    `use ${mapFlag(field, first.column)}, or --map ${field}= if it is something else`
  return [
    { text, answers: [...[first, ...others].map(({ column }) => mapAnswer(field, column)), mapAnswer(field, '')] },
  ]
}

function voidStatuses(surveyed: Surveyed): Sign[] {
  if (surveyed.output.stream.name !== 'orders') return []
  // Draft is also a beer.
  return spareStatuses(
    surveyed,
    (status, column) =>
      isVoid(status, null, surveyed.settings) && (statusOf(status) !== 'draft' || isStatusName(column)),
  )
}

function spareDates(surveyed: Surveyed): Sign[] {
  if (!surveyed.output.stream.timeFields.includes('created_ts')) return []
  return profilesOf(surveyed).flatMap(([column, profile]) => {
    if (OTHER_DATES.test(column)) return []
    if (profile.holdsDates) return signOf(column, profile, (text) => someDate(text) !== undefined)
    // A long number is an epoch time only if its name says so, since many ids look like one.
    const isEpoch =
      /time|date|created|(_|\b)(at|ts)$/i.test(column) && profile.fits(surveyed.output.stream, 'created_ts')
    const [value, row] = [...profile.values][0] ?? []
    return isEpoch ? [{ column, example: `${shownValue(value)} in row ${row}` }] : []
  })
}

function holdsStripeObjects(path: string, sample: readonly TableRow[]): boolean {
  const [kindOf, idOf] = [cellReader(`${path}object`), cellReader(`${path}id`)]
  return sample.some((row) => {
    const kind = shownValue(kindOf(row))
    return STRIPE_ONLY.test(kind) || (STRIPE_TOO.test(kind) && /^[a-z]+_\w/.test(shownValue(idOf(row))))
  })
}

function minorUnits({ output, survey }: Surveyed, sample: readonly TableRow[]): Question[] {
  return survey.uses.flatMap(({ column, field, rules }) => {
    if (rules?.kind !== 'money' || output.computed.has(column)) return []
    const isWhole = sample.map(cellReader(column)).every((amount) => !/[.,]\d/.test(shownValue(amount)))
    if (!isWhole || !['', column.replace(/[^.]*$/, '')].some((path) => holdsStripeObjects(path, sample))) return []
    const sql = `${field}=${/^[\w.]+$/.test(column) ? column : quoteName(column)} / 100`
    const text =
      `its rows are Stripe objects, so ${JSON.stringify(column)} is in minor units such as cents; ` +
      `use --preset stripe with no --map, or for a currency with two places --compute ${shellWord(sql)}`
    const answers = output.wishes.isByName
      ? [{ label: "Read it with Stripe's preset", flags: { preset: 'stripe' } }]
      : []
    return [{ text, answers }]
  })
}

/** The fields that a path or the user's expression feeds, and that have no value in any row. */
function emptyFields({ output, survey }: Surveyed): [field: string, column: string][] {
  const { mapped, computed, isByName } = output.wishes
  return [...mapped].filter(([field, column]) => {
    const isByFlag = output.added.includes(column) && (isByName || computed.has(field))
    return isByFlag && survey.taken > 0 && !survey.columns.get(column)?.profile.filled
  })
}

function undated(surveyed: Surveyed): Question[] {
  if (!emptyFields(surveyed).some(([field]) => field === 'created_ts')) return []
  return [{ text: 'created_ts is empty in every row; correct the --compute or --map that gives it', answers: [] }]
}

/** What must be answered before the rows are sent. `sample` is the first rows. */
export function questionsAbout(surveyed: Surveyed, sample: readonly TableRow[]): Question[] {
  const unsettled = (field: string, signs: (surveyed: Surveyed) => Sign[]): Sign[] =>
    surveyed.output.wishes.isByName && !isSettled(surveyed, field) ? signs(surveyed) : []
  return [
    ...minorUnits(surveyed, sample),
    ...undated(surveyed),
    ...questionOf(
      'order_status',
      unsettled('order_status', voidStatuses),
      'statuses that earn nothing',
      'those orders would count as revenue',
    ),
    ...questionOf('created_ts', unsettled('created_ts', spareDates), 'dates', 'every row would be dated today'),
  ]
}

/** Tells of what may be wrong, but is as likely meant. */
export function noteDoubts(surveyed: Surveyed, note: Note): void {
  const { stream, wishes } = surveyed.output
  if (stream.identity.kind !== 'content' && wishes.mapped.get(stream.identity.id) === ROW_NUMBER) {
    note(
      `row numbers are the ids, so another file imported this way meets these rows as their updates; to keep files apart, use ` +
        `--compute "${stream.identity.id}='march-' || _row"`,
    )
  }
  for (const [field] of emptyFields(surveyed)) note(`${field} is empty in every row; check the flag that gives it`)
  if (!wishes.isByName) return
  if (stream.name === 'orders' && !isSettled(surveyed, 'order_status') && !isSettled(surveyed, 'refunded_amount')) {
    const signs = spareStatuses(surveyed, (status) => statusOf(status) === 'refunded')
    for (const { text } of questionOf('order_status', signs, 'statuses', 'those refunds are not booked')) note(text)
  }
  const statusField = { refunds: 'status', payments: 'payment_outcome' }[stream.name]
  if (statusField && !isSettled(surveyed, statusField)) {
    for (const { text } of questionOf(
      statusField,
      spareStatuses(surveyed, isReversed),
      'statuses',
      'they are not read',
    ))
      note(text)
  }
  if (wishes.mapped.get('order_status') !== '' && isSettled(surveyed, 'order_status')) {
    for (const { column, example } of voidStatuses(surveyed))
      note(`column ${JSON.stringify(column)} has ${example}, but only order_status makes an order void`)
  }
  const field = stream.timeFields.at(-1) as string
  const isBare = (value: unknown): boolean => typeof value === 'string' && zonelessForm(someDate(value)) === 'date'
  const [dates] = feeding(surveyed, field).filter(
    ([column, profile]) => !surveyed.output.computed.has(column) && profile.isMostly(isBare),
  )
  const [clocks] = profilesOf(surveyed).filter(([, profile]) => profile.holdsClocks)
  if (dates && clocks) {
    note(
      `${field} has only dates; to add the times of day in ${JSON.stringify(clocks[0])}, use ${mapFlag(field, `${dates[0]}+${clocks[0]}`)}`,
    )
  }
}
