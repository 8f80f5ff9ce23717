import type { Problem } from './types.ts'

const SHOWN_CHARS_MAX = 60

/** Why a value cannot be read. It is returned, not thrown: a bad file has one in every row. */
export class Refusal {
  readonly reason: string
  constructor(reason: string) {
    this.reason = reason
  }
}

/** A value as a message quotes it: short, on one line, and fit to store. */
export function shown(raw: unknown): string {
  if (Array.isArray(raw)) return 'an array'
  if (typeof raw === 'object' && raw !== null && !('rawJSON' in raw)) return 'an object'
  const text = typeof raw === 'string' || typeof raw === 'object' ? JSON.stringify(raw) : String(raw)
  return text.length > SHOWN_CHARS_MAX ? `${text.slice(0, SHOWN_CHARS_MAX).toWellFormed()}…` : text
}

export function expected(what: string, raw: unknown): Refusal {
  return new Refusal(`must be ${what}, not ${shown(raw)}`)
}

/** One line, such as `total_amount: must be 0 or more, not -1; currency: is required`. */
export function describeProblems(problems: readonly Problem[]): string {
  return problems.map(({ field, reason }) => (field === null ? reason : `${field}: ${reason}`)).join('; ')
}
