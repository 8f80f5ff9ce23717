import { type CurrencyTotal, IMPORT_ID_RULE, type ImportEvent, type ImportStarted, isImportId } from './imports.ts'
import { isJsonObject } from './json.ts'

/** With these limits, every import event fits a log record. */
const TEXT_CHARS_MAX = 4_096
const TOTALS_MAX = 10_000

const DATE = /^\d{4}-\d\d-\d\d$/
const CURRENCY = /^[ -~]{1,16}$/
const AMOUNT = /^-?(0|[1-9]\d{0,33})(\.\d{1,4})?$/

function refuse(name: string, rule: string): never {
  throw new Error(`its ${name} must be ${rule}`)
}

function matching(name: string, value: unknown, pattern: RegExp, rule: string): string {
  return typeof value === 'string' && pattern.test(value) ? value : refuse(name, rule)
}

function textOf(name: string, value: unknown): string {
  if (typeof value === 'string' && value.length <= TEXT_CHARS_MAX) return value.toWellFormed()
  return refuse(name, `text of at most ${TEXT_CHARS_MAX} characters`)
}

function countOf(name: string, value: unknown): number {
  return Number.isSafeInteger(value) && Number(value) >= 0 ? Number(value) : refuse(name, 'a whole number, 0 or more')
}

function datesOf(value: unknown): ImportStarted['dates'] {
  if (value === null) return null
  if (!isJsonObject(value)) return refuse('dates', 'null, or an object with from and to')
  const date = (end: string): string => matching(`dates.${end}`, value[end], DATE, 'a date such as 2024-01-31')
  return { from: date('from'), to: date('to') }
}

function totalsOf(value: unknown): CurrencyTotal[] {
  if (!Array.isArray(value) || value.length > TOTALS_MAX || !value.every(isJsonObject))
    return refuse('totals', `a list of at most ${TOTALS_MAX} objects with currency and amount`)
  return value.map(({ currency = null, amount }) => ({
    currency: currency === null ? null : matching('totals.currency', currency, CURRENCY, 'null or a currency code'),
    amount: matching('totals.amount', amount, AMOUNT, 'decimal text with at most four places, such as "12.50"'),
  }))
}

/** Throws, with the reason, if this JSON value is not an import event. Members that the event has no use for are dropped. */
export function readImportEvent(value: unknown): ImportEvent {
  if (!isJsonObject(value)) throw new Error('it must be a JSON object')
  const { type, import_id, preset = null, dates = null, totals = [] } = value
  if (typeof import_id !== 'string' || !isImportId(import_id)) return refuse('import_id', IMPORT_ID_RULE)
  if (type === 'undone') return { type, import_id }
  if (type === 'finished') {
    const [accepted, rejected] = [countOf('accepted', value.accepted), countOf('rejected', value.rejected)]
    return { type, import_id, accepted, rejected }
  }
  if (type !== 'started') return refuse('type', 'started or finished')
  return {
    type,
    import_id,
    file: textOf('file', value.file),
    stream: textOf('stream', value.stream),
    preset: preset === null ? null : textOf('preset', preset),
    rows: countOf('rows', value.rows),
    dates: datesOf(dates),
    totals: totalsOf(totals),
  }
}
