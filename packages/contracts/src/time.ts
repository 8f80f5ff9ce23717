import { EVENT_LIMITS } from './limits.ts'
import { readDigits } from './numbers.ts'
import { expected, Refusal, shown } from './refusal.ts'
import type { Micros } from './types.ts'
import { wallToUtcMs, zoneOffsetMs } from './zones.ts'

const { yearMin, yearMax } = EVENT_LIMITS
const DAY_MICROS = 86_400_000_000
const MICROS_MIN = Date.UTC(yearMin, 0, 1) * 1000
const MICROS_END = Date.UTC(yearMax + 1, 0, 1) * 1000
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334]
const DATES_CACHED_MAX = 4096

/** Less than this (March 1973) is more likely a date such as 20240122, or a spreadsheet's day count. */
const EPOCH_SECONDS_MIN = 1e8
const EPOCH_MILLIS_MIN = 1e11

const A_TIME = 'a time such as 2024-01-22T13:45:00Z, or epoch seconds or milliseconds'
const COMMON = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,9})?Z?$/
const ZONE = String.raw`\s*(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?`
const CLOCK = String.raw`(?:(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([AP]M)?${ZONE})?`
const YEAR_FIRST = new RegExp(String.raw`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)${CLOCK}$`, 'i')
const MONTH_FIRST = new RegExp(String.raw`^(\d\d?)/(\d\d?)/(\d{4})${CLOCK}$`, 'i')
const COMPACT = new RegExp(String.raw`^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)?(?:[.,](\d+))?()${ZONE}$`, 'i')
const EPOCH = /^(-?)(\d+)(?:\.(\d+))?$/

/** A wall-clock time in milliseconds, counted as if it were UTC; NaN if the calendar has no such time. */
function wallMs(year: number, month: number, day: number, hour: number, minute: number, second: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  const length = month === 2 && isLeap ? 29 : (DAYS_IN_MONTH[month - 1] ?? 0)
  if (day < 1 || day > length || hour > 23 || minute > 59 || second > 59) return Number.NaN
  const past = year - 1
  const leapDays = (past >> 2) - Math.floor(past / 100) + Math.floor(past / 400) + (isLeap && month > 2 ? 1 : 0)
  const days = past * 365 + leapDays + (DAYS_BEFORE_MONTH[month - 1] as number) + day - 719_163
  return (((days * 24 + hour) * 60 + minute) * 60 + second) * 1000
}

export function isTimeInRange(time: Micros): boolean {
  return time >= MICROS_MIN && time < MICROS_END
}

function inRange(time: Micros, raw: unknown): Micros | Refusal {
  if (isTimeInRange(time)) return time
  return new Refusal(`must lie in the years ${yearMin} to ${yearMax}, unlike ${shown(raw)}`)
}

function twoDigits(text: string, at: number): number {
  return text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528
}

function noSuchTime(text: string): Refusal {
  return new Refusal(`is not a time that exists: ${shown(text)}`)
}

function readCommon(text: string, timezone: string): Micros | Refusal {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2)
  const hour = twoDigits(text, 11)
  const wall = wallMs(year, twoDigits(text, 5), twoDigits(text, 8), hour, twoDigits(text, 14), twoDigits(text, 17))
  if (Number.isNaN(wall)) return noSuchTime(text)
  const isUtc = text.charCodeAt(text.length - 1) === 90
  const end = Math.min(text.length - (isUtc ? 1 : 0), 26)
  let micros = 0
  for (let at = 20, scale = 100_000; at < end; at++, scale /= 10) micros += (text.charCodeAt(at) - 48) * scale
  return inRange((isUtc ? wall : wallToUtcMs(timezone, wall)) * 1000 + micros, text)
}

function offsetMs(zone: string): number {
  const match = /([+-])(\d\d):?(\d\d)?/.exec(zone)
  if (!match) return 0
  const [hours, minutes] = [Number(match[2]), Number(match[3] ?? 0)]
  if (hours > 18 || minutes > 59) return Number.NaN
  return (match[1] === '-' ? -1 : 1) * (hours * 60 + minutes) * 60_000
}

function readWritten(text: string, timezone: string): Micros | Refusal | undefined {
  const yearFirst = YEAR_FIRST.exec(text) ?? COMPACT.exec(text)
  const match = yearFirst ?? MONTH_FIRST.exec(text)
  if (!match) return undefined
  const [, a, b, c, hours = '0', minute = '0', second = '0', fraction = '', half, zone] = match
  const [year, month, day] = (yearFirst ? [a, b, c] : [c, a, b]).map(Number) as [number, number, number]
  if (!yearFirst && month > 12) return expected('month/day/year, or better year-month-day', text)
  let hour = Number(hours)
  if (half) {
    if (hour > 12) return noSuchTime(text)
    hour = (hour % 12) + (half.toUpperCase() === 'PM' ? 12 : 0)
  }
  const wall = wallMs(year, month, day, hour, Number(minute), Number(second))
  if (Number.isNaN(wall)) return noSuchTime(text)
  const utc = zone === undefined ? wallToUtcMs(timezone, wall) : wall - offsetMs(zone)
  if (Number.isNaN(utc)) return noSuchTime(text)
  return inRange(utc * 1000 + Number(fraction.slice(0, 6).padEnd(6, '0')), text)
}

function readEpoch(digits: string | Refusal, raw: unknown): Micros | Refusal {
  const match = digits instanceof Refusal ? null : EPOCH.exec(digits)
  if (!match) return expected(A_TIME, raw)
  const [, sign, whole = '', fraction = ''] = match
  if (Number(whole) < EPOCH_SECONDS_MIN) {
    return new Refusal(
      `is too small to be epoch seconds: ${shown(raw)}; if it is a date or a spreadsheet's day count, write it like 2024-01-22`,
    )
  }
  const places = Number(whole) < EPOCH_MILLIS_MIN ? 6 : 3
  return inRange(Number(`${sign}${whole}${fraction.slice(0, places).padEnd(places, '0')}`), raw)
}

/** Digits past the microsecond are cut off. */
export function readTime(raw: unknown, timezone: string): Micros | Refusal {
  if (typeof raw !== 'string') return readEpoch(readDigits(raw), raw)
  if (COMMON.test(raw)) return readCommon(raw, timezone)
  const text = raw.trim()
  return readWritten(text, timezone) ?? readEpoch(text, raw)
}

/** How a valid time was written, if it carries no zone. */
export function zonelessForm(raw: unknown): 'time' | 'date' | undefined {
  if (typeof raw !== 'string' || raw.endsWith('Z')) return undefined
  if (COMMON.test(raw)) return 'time'
  const text = raw.trim()
  const match = YEAR_FIRST.exec(text) ?? COMPACT.exec(text) ?? MONTH_FIRST.exec(text)
  if (!match || match[9] !== undefined) return undefined
  return match[4] === undefined ? 'date' : 'time'
}

export function readDate(raw: unknown): string | Refusal {
  const time = readTime(raw, 'UTC')
  if (time instanceof Refusal) return time.reason.includes(A_TIME) ? expected('a date such as 2024-01-22', raw) : time
  return time % DAY_MICROS === 0 ? dateOf(time) : expected('a date with no time of day', raw)
}

const dates = new Map<number, string>()

/** The UTC date, as `YYYY-MM-DD`. */
export function dateOf(time: Micros): string {
  const day = Math.floor(Math.floor(time / 1000) / 86_400_000)
  let date = dates.get(day)
  if (date === undefined) {
    date = new Date(day * 86_400_000).toISOString().slice(0, 10)
    if (dates.size >= DATES_CACHED_MAX) dates.clear()
    dates.set(day, date)
  }
  return date
}

/** The date that the zone's calendar shows. */
export function dateIn(timezone: string, time: Micros): string {
  return dateOf(time + zoneOffsetMs(timezone, Math.floor(time / 1000)) * 1000)
}

const TWO_DIGITS = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, '0'))

/** ISO 8601 in UTC, with no, three or six places as the time needs: `2024-01-22T13:45:00.250Z`. */
export function formatTime(time: Micros): string {
  const ofDay = ((time % DAY_MICROS) + DAY_MICROS) % DAY_MICROS
  const seconds = Math.floor(ofDay / 1e6)
  const micros = ofDay - seconds * 1e6
  const clock = `${TWO_DIGITS[(seconds / 3600) | 0]}:${TWO_DIGITS[((seconds / 60) | 0) % 60]}:${TWO_DIGITS[seconds % 60]}`
  const fraction = micros === 0 ? '' : `.${String(micros + 1e6).slice(1, micros % 1000 === 0 ? 4 : 7)}`
  return `${dateOf(time)}T${clock}${fraction}Z`
}
