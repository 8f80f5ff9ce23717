import { bytesOf, inBatches } from '@weir/delta'
import { heldDates, ORDERS, REFUNDS, recordVerdicts, verdictsOn } from '@weir/quality'
import { datesOf, isInRange } from '@weir/tables'
import { DATE_TABLES, ledgerSql } from './date-tables.ts'
import type { Pass, PassResult } from './pass.ts'
import { replaceRows } from './replace-rows.ts'

/** These bound one step's memory and its Postgres transaction. The bytes are those of silver's files. */
const STEP_DATES_MAX = 400
const STEP_BYTES_MAX = 8 * 2 ** 20

/** Every date that silver, gold or the gate has, so that one whose rows are all gone is cleared and released too. */
async function allDates(pass: Pass): Promise<string[]> {
  const gold = await Promise.all([...pass.tables.values()].map(({ table }) => table.snapshot()))
  const { rows } = await pass.database.query(
    DATE_TABLES.map(({ name }) => `select event_date from gold.${name}`).join(' union '),
  )
  return [
    ...[pass.orders.snapshot, pass.refunds.snapshot, ...gold].flatMap(datesOf),
    ...rows.map((row) => row.event_date),
    ...(await heldDates(pass.database)).map(({ date }) => date),
  ]
}

async function datesToCompute(pass: Pass): Promise<string[]> {
  const changed = [await pass.changedDates(pass.orders), await pass.changedDates(pass.refunds)]
  const unknown = changed.includes(null)
  const dates = changed.flatMap((own) => own ?? [])
  if (unknown || pass.ranges.length > 0) {
    const asked = (date: string): boolean => pass.ranges.some((range) => isInRange(range, date))
    for (const date of await allDates(pass)) if (unknown || asked(date)) dates.push(date)
  }
  return [...new Set(dates)].sort()
}

async function relationsOn({ orders, refunds }: Pass, dates: string[]): Promise<[orders: string, refunds: string]> {
  const filter = { partitions: { event_date: dates } }
  return [await orders.snapshot.scan(filter), await refunds.snapshot.scan(filter)]
}

/** Verdicts are stored last, so that a date is not shown as released while it still has its old figures. */
async function gateAndReplace(pass: Pass, dates: string[]): Promise<void> {
  const [orders, refunds] = await relationsOn(pass, dates)
  const verdicts = await verdictsOn(pass.lake.duck, pass.expectations, { [ORDERS]: orders, [REFUNDS]: refunds }, dates)
  const passing = verdicts.filter(({ reason }) => reason === null).map(({ date }) => date)
  if (passing.length > 0)
    await replaceRows(pass, DATE_TABLES, ledgerSql(...(await relationsOn(pass, passing))), passing)
  for (const { date, reason } of await recordVerdicts(pass.database, verdicts, pass.fence)) {
    if (reason === null) pass.logger.info(`${date} passes its expectations again and is released`)
    else pass.logger.warn(`${date} is held at its last good figures: ${reason}`)
  }
}

/** Replaces, whole, each date in which silver has changed or that was asked for, unless it fails an expectation. */
export async function computeDates(pass: Pass): Promise<PassResult> {
  const dates = await datesToCompute(pass)
  if (dates.length === 0) return 'unchanged'
  const files = Map.groupBy(pass.orders.snapshot.files, (file) => file.partitionValues.event_date)
  const bytesOn = (date: string): number => Math.max(STEP_BYTES_MAX / STEP_DATES_MAX, bytesOf(files.get(date) ?? []))
  for (const step of inBatches(dates, bytesOn, STEP_BYTES_MAX)) await gateAndReplace(pass, step)
  return { expiresAtMs: null }
}
