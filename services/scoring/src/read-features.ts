import { EVENT_LIMITS, isExactNumber, isJsonObject, type Problem, parseJson } from '@weir/contracts'
import { FEATURES } from '@weir/features'
import { invalid, Refusal, readBody } from './refusal.ts'

export const BATCH_ROWS_MAX = 10_000

const POSITIONS: ReadonlyMap<string, number> = new Map(FEATURES.map((name, at) => [name, at]))
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

/** One transaction of `/predict`. `row` has NaN for each missing feature. */
export interface Transaction {
  id: unknown
  row: Float32Array
}

function numberOf(value: unknown): number {
  if (typeof value === 'number') return value
  if (typeof value === 'boolean') return Number(value)
  const text = isExactNumber(value) ? value.rawJSON : value
  return typeof text === 'string' && DECIMAL.test(text) ? Number(text) : Number.NaN
}

function isId(value: unknown): boolean {
  return typeof value === 'string'
    ? value.length <= EVENT_LIMITS.idBytesMax
    : value === null || typeof value === 'number' || isExactNumber(value)
}

/** Fills `row`, which starts as all NaN, and gives the transaction's id. */
function readInto(row: Float32Array, raw: unknown, problems: Problem[]): unknown {
  if (!isJsonObject(raw)) {
    problems.push({ field: null, reason: 'a transaction must be an object of features by name' })
    return null
  }
  const problemsBefore = problems.length
  let given = 0
  for (const field in raw) {
    const value = raw[field]
    const at = POSITIONS.get(field)
    if (at === undefined) {
      if (field !== 'transaction_id') problems.push({ field, reason: 'is not a feature; GET /model lists them' })
      else if (!isId(value)) problems.push({ field, reason: 'must be short text or a number' })
    } else if (value !== null) {
      row[at] = numberOf(value)
      given++
      if (!Number.isFinite(row[at])) problems.push({ field, reason: 'must be a number of at most 3.4e38, or null' })
    }
  }
  if (given === 0 && problems.length === problemsBefore) problems.push({ field: null, reason: 'no feature is given' })
  return raw.transaction_id ?? null
}

function hasInexactId(raw: unknown): boolean {
  const id = (raw as { transaction_id?: unknown } | null)?.transaction_id
  return typeof id === 'number' && !Number.isSafeInteger(id)
}

/** Reading every number exactly is slow, and only an id needs it. */
function readItems(text: unknown, itemsOf: (body: unknown) => unknown[]): unknown[] {
  const items = itemsOf(readBody(text, JSON.parse))
  return items.some(hasInexactId) ? itemsOf(readBody(text, parseJson)) : items
}

/** Reused, since allocating a typed array costs as much as scoring it. */
const singleRow = new Float32Array(FEATURES.length)

/** The row is valid until the next call. */
export function readTransaction(text: unknown): Transaction {
  const problems: Problem[] = []
  const id = readInto(singleRow.fill(Number.NaN), readItems(text, (body) => [body])[0], problems)
  if (problems.length > 0) throw invalid(problems)
  return { id, row: singleRow }
}

function transactionsOf(body: unknown): unknown[] {
  const items = isJsonObject(body) ? body.transactions : body
  if (!Array.isArray(items)) {
    throw invalid([{ field: null, reason: 'the body must be an array, or {"transactions": [...]}' }])
  }
  if (items.length > BATCH_ROWS_MAX) {
    throw new Refusal(413, `a batch holds at most ${BATCH_ROWS_MAX} transactions, and this one has ${items.length}`)
  }
  return items
}

/** The whole batch is refused at its first bad transaction, so that predictions always line up with what was sent. */
export function readBatch(text: unknown): Transaction[] {
  const items = readItems(text, transactionsOf)
  const rows = new Float32Array(items.length * FEATURES.length).fill(Number.NaN)
  const problems: Problem[] = []
  return items.map((item, index) => {
    const row = rows.subarray(index * FEATURES.length, (index + 1) * FEATURES.length)
    const id = readInto(row, item, problems)
    if (problems.length === 0) return { id, row }
    const refusal = invalid(problems.map((problem) => ({ index, ...problem })))
    refusal.message += ` (at index ${index})`
    throw refusal
  })
}
